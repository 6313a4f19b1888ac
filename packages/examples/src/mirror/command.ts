/** The command line of the mirror: from arguments to printed lines and an exit code. */
import { Effect, type Layer, Stream } from "effect"
import { type Driver, type FileError, Files, Mount, Path, type PathError, Walker } from "effect-pathkit"

export interface World {
  readonly print: (line: string) => Effect.Effect<void>
  readonly warn: (line: string) => Effect.Effect<void>
  readonly progress: (soFar: Files.MirrorProgress) => Effect.Effect<void>
  readonly bucket: (name: string) => Layer.Layer<Driver.Driver, FileError>
}

const usage = "Usage: npm run mirror -- FROM TO [--watch] [--delete] [--dry-run]    a side may be s3://bucket/prefix"
const flags = ["--watch", "--delete", "--dry-run"]
const url = /^s3:\/\/(\w[\w.-]*)(?:\/(.*))?$/s

/** The whole bucket is mounted: a mount point is always there, so a mistyped prefix would pass for an empty source. */
const mountPoint = (bucket: string): string => `/.s3/${bucket}`

const directoryOf = (side: string): Effect.Effect<Path.AbsDir, FileError | PathError, Files.Files> => {
  const [, bucket, prefix = ""] = url.exec(side) ?? []
  return bucket ? Path.parseAbsDir(`${mountPoint(bucket)}/${prefix}`) : Files.resolveDir(side)
}

const linesOf = ({ added, bytes, changed, removed, unchanged }: Files.MirrorReport, dryRun: boolean): Array<string> => [
  ...Object.entries({ "+": added, "~": changed, "-": removed }).flatMap(([sign, paths]) =>
    paths.map((path) => `${sign} ${Path.display(path).text}`),
  ),
  `${dryRun ? "Dry run: " : ""}${added.length} added, ${changed.length} changed, ${removed.length} removed, ` +
    `${unchanged} unchanged; ${bytes.toLocaleString("en-US")} bytes`,
]

/** Gives the exit code: 1 for a failure, and 2 for wrong arguments. With `--watch` it runs until it is interrupted. */
export const command = (args: ReadonlyArray<string>, world: World): Effect.Effect<number, never, Driver.Driver> => {
  if (args.includes("--help")) return Effect.as(world.print(usage), 0)
  const sides = args.filter((arg) => !flags.includes(arg))
  const isWrong = (side: string): boolean => side.startsWith("--") || (/^\w+:\/\//.test(side) && !url.test(side))
  if (sides.length !== 2 || sides.some(isWrong)) return Effect.as(world.warn(usage), 2)

  const buckets = new Set(sides.flatMap((side) => url.exec(side)?.[1] ?? []))
  const mounts = Object.fromEntries([...buckets].map((name) => [mountPoint(name), world.bucket(name)]))
  const options = { delete: args.includes("--delete"), dryRun: args.includes("--dry-run"), onProgress: world.progress }
  const complain = (error: FileError | PathError): Effect.Effect<number> =>
    Effect.as(world.warn(error.message.replaceAll(mountPoint(""), "s3://")), 1)

  return Effect.gen(function* () {
    const [from, to] = yield* Effect.forEach(sides, directoryOf)
    const once = Effect.flatMap(Files.mirror(from, to, options), (report) =>
      Effect.forEach(linesOf(report, options.dryRun), world.print),
    )
    if (!args.includes("--watch")) return yield* once
    // The first run waits for the first batch, after which no change is missed. A later failure may pass by the next.
    return yield* Stream.runForEach(Stream.zipWithIndex(Walker.watch(from)), ([, index]) =>
      index === 0 ? once : Effect.catchAll(once, complain),
    )
  }).pipe(Effect.as(0), Effect.provide(Mount.layer(mounts)), Effect.catchAll(complain))
}
