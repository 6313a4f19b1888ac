/** What the tests of `Walker.watch` share, on any back end. */
import * as Files from "@pathkit/files/Files"
import * as Filter from "@pathkit/walk/Filter"
import * as Walker from "@pathkit/walk/Walker"
import * as Batches from "@pathkit/seam/Batches"
import { Cause, Effect, Stream } from "effect"
import { expect } from "vitest"
import { type Random, seeded } from "./random.js"

type Options = Walker.WatchOptions<unknown, never>

/** Lets some milliseconds pass: `Effect.sleep`, or what moves a `TestClock`. */
export type Pass = (millis: number) => Effect.Effect<unknown>

export const lineOf = ({ entry, type }: Walker.Change): string => `${type} ${entry.relative}`

/** Watches `root` until the scope ends, as a program would that keeps a copy of each file. Returns with the first batch. */
export const watching = (root: string, options: Options, pass: Pass = Effect.sleep) =>
  Effect.gen(function* () {
    const batches: Array<ReadonlyArray<Walker.Change>> = []
    const copy = new Map<string, string>()
    let failure: unknown
    let taken = 0

    const describe = (entry: Walker.Entry) =>
      entry.type === "File"
        ? Effect.catchAll(Files.readText(entry.path), () => Effect.succeed("unread"))
        : Effect.succeed(entry.type)

    const apply = (batch: ReadonlyArray<Walker.Change>) =>
      Effect.gen(function* () {
        if (batches.length > 0) expect(batch).not.toEqual([])
        expect(new Set(batch.map(({ entry }) => entry.path)).size, "paths named once").toBe(batch.length)
        for (const change of batch) {
          const { entry, type } = change
          if (copy.has(entry.path) === (type === "Added")) expect.fail(`${lineOf(change)} makes no sense`)
          if (type === "Removed") copy.delete(entry.path)
          else copy.set(entry.path, yield* describe(entry))
        }
        batches.push(batch)
      })

    const until = (holds: () => boolean) =>
      Effect.gen(function* () {
        for (let tries = 0; tries < 2000 && !holds() && failure === undefined; tries++) yield* pass(10)
        if (failure !== undefined) yield* Effect.fail(failure)
      })

    /** The batch after the last that this gave, as lines. */
    const next = Effect.map(
      until(() => batches.length > taken),
      () => batches[taken++]?.map(lineOf),
    )

    /** The law: waits until the copy is what a new walk gives. */
    const agrees = (message?: string) =>
      Effect.gen(function* () {
        const { glob } = options
        const walk = glob === undefined ? Walker.walk(root, options) : Walker.glob(root, glob, options)
        const truth = new Map<string, string>()
        for (const entry of yield* Batches.collect(walk)) truth.set(entry.path, yield* describe(entry))
        yield* until(() => truth.size === copy.size && [...truth].every(([path, text]) => copy.get(path) === text))
        expect(Object.fromEntries(copy), message).toEqual(Object.fromEntries(truth))
        taken = batches.length
      })

    yield* Effect.forkScoped(
      Effect.catchAllCause(Stream.runForEach(Walker.watch(root, options), apply), (cause) =>
        Effect.sync(() => (failure = Cause.squash(cause))),
      ),
    )
    return { first: yield* next, next, agrees, batches }
  })

const names = ["a", "b", "c.ts", ".d", "w"]
const rules = ["a", "b/", "*.ts", "!c.ts", "/w", "a/b", ""]

/** One change under `root`. Many fail, as when a file is in the way, and that is as good as any other outcome. */
const disturb = (root: string, random: Random, links: boolean): Effect.Effect<unknown, unknown, Files.Files> => {
  const place = (most: number) => Array.from({ length: random.int(most + 1) }, () => `${random.pick(names)}/`).join("")
  const path = () => root + place(2) + random.pick(names)
  const write = () => Files.writeText(path(), String(random.int(10)).repeat(1 + random.int(2)), { parents: true })
  return random.pick([
    write,
    write,
    write,
    () => Files.writeAtomic(path(), String(random.int(10))),
    () => Files.makeDirectory(path()),
    () => Files.remove(path(), { recursive: true }),
    () => Files.move(root + place(1) + random.pick(names), path()),
    () => Files.writeText(`${root}${place(1)}.gitignore`, `${random.pick(rules)}\n${random.pick(rules)}\n`),
    () => (links ? Files.symlink(random.pick(["", "../"]) + random.pick(names), path()) : write()),
    () =>
      random.chance(0.2)
        ? Effect.flatMap(Files.remove(root, { recursive: true }), () => Files.makeDirectory(root))
        : write(),
  ])()
}

const optionSets: ReadonlyArray<Options> = [
  {},
  { gitignore: true },
  { glob: ["**/*.ts", "a/**", "!**/b"] },
  { ignore: "b/", hidden: false, maxDepth: 2, minDepth: 0 },
  { followLinks: true, onError: "skip" },
  { filter: Filter.size({ min: 2 }), descend: Filter.not(Filter.name("a")), order: "any" },
  { ignoreFiles: [".gitignore"], order: "post", minDepth: 2 },
]

export interface Law {
  readonly seed: number
  readonly poll?: number | undefined
  readonly pass?: Pass | undefined
  /** Whether the back end has symbolic links. Default: `true`. */
  readonly links?: boolean | undefined
  /** Default: 6. */
  readonly rounds?: number | undefined
}

/** Makes bursts of seeded changes under `parent`, and checks the law after each. Seven seeds in a row try all the options. */
export const watchLaw = (parent: string, { links = true, pass = Effect.sleep, poll, rounds = 6, seed }: Law) =>
  Effect.scoped(
    Effect.gen(function* () {
      const random = seeded(seed)
      const root = `${parent}w/`
      const burst = Effect.gen(function* () {
        for (let left = 1 + random.int(12); left > 0; left--) {
          yield* Effect.ignore(disturb(root, random, links))
          if (random.chance(0.2)) yield* pass(random.int(8))
        }
      })
      yield* Files.makeDirectory(root)
      yield* burst
      const watch = yield* watching(root, { ...optionSets[seed % optionSets.length], poll, settle: 3 }, pass)
      for (let round = 0; round < rounds; round++) {
        yield* burst
        yield* watch.agrees(`seed ${seed}, round ${round}`)
      }
    }),
  )
