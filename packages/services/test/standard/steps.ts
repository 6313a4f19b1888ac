/** Random calls of the standard `FileSystem`, as data, and what any implementation makes of them. */
/* eslint-disable @typescript-eslint/no-explicit-any -- a step calls a method by name, on either version of Effect */
import type { Model, Side } from "@pathkit/harness/model/differential"
import type { Random } from "@pathkit/harness/random"
import { type FileSystem, version } from "@pathkit/harness/version/standard"
import * as Batches from "@pathkit/seam/Batches"
import * as Platform from "@pathkit/seam/Platform"
import { Effect, Option, Stream } from "effect"

/** A method and its arguments, in which `$` stands for the root. */
export type Step = readonly [method: string, ...args: Array<any>]

const start: ReadonlyArray<Step> = [
  ["makeDirectory", "$/a/b", { recursive: true }],
  ["writeFileString", "$/a/c", "0123456789"],
  ["writeFileString", "$/b", "abc"],
]

const flags = ["r", "r+", "w", "wx", "w+", "wx+", "a", "ax", "a+", "ax+"]

// Every link leads to a name under the root and `..` always follows a name, so no step can leave the root.
const randomStep = ({ chance, int, pick }: Random): Step => {
  const name = () => pick(["a", "a", "b", "c", "d"])
  const relative = () => Array.from({ length: pick([1, 1, 1, 2, 2, 3]) }, name).join("/")
  const plain = () => `$/${relative()}`
  const path = () =>
    chance(0.8)
      ? plain()
      : pick([`${plain()}/`, `${plain()}/.`, `${plain()}/../${name()}`, `$//./${name()}`, "", "$/\0"])
  const text = () => pick(["", "x", "hello", "é€😀"])
  const mode = () => pick([0o700, 0o755, 0o764, 0o100750])
  const opening = () => ({ flag: pick(flags), ...(chance(0.3) && { mode: mode() }) })
  const onFile = (): Step =>
    pick<Step>([
      ["read", int(6)],
      ["readAlloc", int(6)],
      ["write", text()],
      ["writeAll", text()],
      ["seek", int(12), pick(["start", "current"])],
      ["truncate", pick([undefined, 0, 2, 20])],
      ["stat"],
      ["sync"],
      ...(version === 4 ? [["readAlloc", 3, int(8) - 1] as const, ["seek", -3, "current"] as const] : []),
    ])
  return pick<() => Step>([
    () => ["access", path(), { readable: chance(0.5), writable: chance(0.5) }],
    () => ["exists", path()],
    () => ["stat", path()],
    () => ["chmod", path(), chance(0.9) ? mode() : -1],
    () => ["chown", path(), pick(["owner", -1, -2]), -1],
    () => ["copy", plain(), plain(), { overwrite: chance(0.5), preserveTimestamps: chance(0.5) }],
    () => ["copyFile", path(), path()],
    () => ["link", path(), path()],
    () => ["symlink", chance(0.7) ? relative() : plain(), path()],
    () => ["readLink", path()],
    () => ["realPath", chance(0.9) ? `${plain()}${pick(["", "/", "/../a"])}` : "$/\0"],
    () => ["makeDirectory", path(), { recursive: chance(0.5), ...(chance(0.3) && { mode: mode() }) }],
    () => ["makeDirectory", plain(), { recursive: true }],
    () => ["readDirectory", chance(0.3) ? "$" : path()],
    () => ["readDirectory", chance(0.5) ? "$" : plain(), { recursive: true }],
    () => ["readFileString", path()],
    () => ["writeFileString", path(), text()],
    () => ["writeFileString", path(), `${text()}.`, opening()],
    () => ["remove", plain(), { recursive: chance(0.5), force: chance(0.5) }],
    () => ["remove", path(), { force: chance(0.5) }],
    () => ["rename", path(), path()],
    () => ["truncate", path(), pick([undefined, 0, 2, 20, -1, 1.5])],
    () => ["utimes", path(), pick([5, new Date(7000)]), pick([1.5, new Date(9000)])],
    () => ["stream", path(), { chunkSize: 1 + int(5), offset: int(4), ...(chance(0.5) && { bytesToRead: int(8) }) }],
    () => ["sink", path(), [text(), text()], opening()],
    () => [
      "open",
      plain(),
      { ...opening(), noFollow: version === 4 && chance(0.3) },
      Array.from({ length: 6 }, onFile),
    ],
    () => ["open", pick(["$/b", "$/a/c"]), { flag: pick(["r+", "w+", "a+"]) }, Array.from({ length: 8 }, onFile)],
    () => [
      "temporary",
      pick(["makeTempDirectoryScoped", "makeTempFileScoped"]),
      { directory: plain(), prefix: "p-", suffix: ".x" },
    ],
    ...(version === 4
      ? [
          (): Step => ["lstat", path()],
          (): Step => ["readDirectoryEntries", path()],
          (): Step => ["glob", pick(["**", "*/c", "a/**/{b,c}"]), { root: pick(["$", plain()]) }],
        ]
      : []),
  ])()
}

const encode = (text: string) => new TextEncoder().encode(text)

const describeInfo = ({ mode, nlink, size, type }: FileSystem.File.Info) =>
  type === "File" ? { type, mode, size, nlink } : type === "Directory" ? { type, mode } : { type }

const outcome = (call: Effect.Effect<unknown, any>) =>
  Effect.match(call, {
    onSuccess: (value) => ({ value }),
    onFailure: (error) => {
      const { method, pathOrDescriptor } = version === 4 ? error.reason : error
      return {
        reason: Platform.reasonOf(error),
        method,
        path: typeof pathOrDescriptor === "string" && pathOrDescriptor,
      }
    },
  })

const useFile = (file: any, [method, first, second]: Step): Effect.Effect<unknown, unknown> => {
  const buffer = new Uint8Array(method === "read" ? first : 0)
  switch (method) {
    case "stat":
      return Effect.map(file.stat, describeInfo)
    case "sync":
      return Effect.asVoid(file.sync)
    case "seek":
      return file.seek(BigInt(first), second)
    case "read":
      return Effect.map(file.read(buffer), (count) => [count, ...buffer])
    case "readAlloc":
      return Effect.map(
        file.readAlloc(first, second === undefined ? undefined : { position: BigInt(second) }),
        (bytes: Option.Option<Uint8Array>) => (Option.isSome(bytes) ? [...bytes.value] : "none"),
      )
    default:
      return file[method](method === "truncate" ? first : encode(first))
  }
}

/** Every name under `directory`, with what it holds. */
const snapshot = (fs: FileSystem.FileSystem, directory: string): Effect.Effect<Array<any>, unknown> =>
  Effect.gen(function* () {
    const found = []
    for (const name of yield* fs.readDirectory(directory)) {
      const path = `${directory}/${name}`
      const link = yield* Effect.catchAll(fs.readLink(path), () => Effect.succeed(undefined))
      const info = link === undefined ? yield* fs.stat(path) : undefined
      found.push(info ? { path, ...describeInfo(info) } : { path, link })
      if (info?.type === "File") found.push(yield* fs.readFileString(path))
      if (info?.type === "Directory") found.push(...(yield* snapshot(fs, path)))
    }
    return found
  })

/** Whether the step meets one of the differences that the manual lists. */
const differsOnPurpose = (fs: FileSystem.FileSystem, root: string, [method, first, second]: Step) =>
  Effect.gen(function* () {
    const typeOf = (path: string) => Effect.match(fs.stat(path), { onFailure: () => "", onSuccess: ({ type }) => type })
    if (method.startsWith("readDirectory") && first.includes("\0")) return true
    if (["copy", "copyFile", "link", "rename"].includes(method) && (method === "copy" || second === "")) {
      // Both paths are wrong, and either may be reported.
      const [one, other] = yield* Effect.forEach([first, second], (path) => outcome(fs.stat(path)))
      if ("reason" in one && "reason" in other && one.reason !== other.reason) return true
    }
    if (method === "copyFile") return (yield* typeOf(first)) === "Directory"
    if (method !== "copy" && !(method === "readDirectory" && second?.recursive)) return false
    const links = (yield* snapshot(fs, root)).filter((entry) => entry.link !== undefined)
    if (method === "copy") {
      const isLink = yield* Effect.match(fs.readLink(second), { onFailure: () => false, onSuccess: () => true })
      return links.length > 0 && (isLink || (yield* typeOf(second)) === "Directory")
    }
    const directoryLinks = yield* Effect.filter(links, ({ path }) => Effect.map(typeOf(path), (t) => t === "Directory"))
    return directoryLinks.some(({ link }) => link.startsWith("/"))
  })

const perform = (fs: any, [method, ...args]: Step): Effect.Effect<unknown, unknown> => {
  const [first, second, third] = args
  switch (method) {
    case "stat":
    case "lstat":
      return Effect.map(fs[method](first), describeInfo)
    case "chown":
      return Effect.flatMap(Effect.option(fs.stat(first)), (info: Option.Option<any>) => {
        const owner = Option.flatMap(info, ({ uid }) => uid)
        return fs.chown(first, second === "owner" ? Option.getOrElse(owner, () => 0) : second, third)
      })
    case "makeDirectory":
      return Effect.asVoid(fs.makeDirectory(first, second))
    case "utimes":
      return Effect.flatMap(fs.utimes(...args), () =>
        Effect.map(fs.stat(first), ({ atime, mtime }: any) => [Option.getOrNull(atime), Option.getOrNull(mtime)]),
      )
    case "stream":
      return Effect.map(Batches.collect<Uint8Array, unknown, never>(fs.stream(first, second)), (chunks) =>
        chunks.map((chunk) => [...chunk]),
      )
    case "sink":
      return Stream.run(Stream.fromIterable(second.map(encode)), fs.sink(first, third))
    case "open":
      return Effect.scoped(
        Effect.flatMap(fs.open(first, second), (file) =>
          Effect.forEach(third, (step: Step) => outcome(useFile(file, step))),
        ),
      )
    case "temporary":
      return Effect.scoped(
        Effect.flatMap(fs[first](second), (path: string) =>
          Effect.map(fs.stat(path), (info: any) => [path.replace(/p-\w+(\/\w+)?/, "?"), describeInfo(info)]),
        ),
      ).pipe(Effect.catchAll((error: any) => Effect.succeed(Platform.reasonOf(error))))
    default:
      return fs[method](...args)
  }
}

const show = (value: unknown, root: string): string =>
  JSON.stringify(value, (_, part) => (typeof part === "bigint" ? `${part}n` : (part ?? undefined))).replaceAll(
    root,
    "$",
  )

export const side = (fs: FileSystem.FileSystem, root: string): Side<Step> => {
  const place = (arg: any): any =>
    typeof arg === "string"
      ? arg.replace(/^\$/, root)
      : arg?.directory
        ? { ...arg, directory: place(arg.directory) }
        : arg
  return {
    apply: (step) =>
      Effect.gen(function* () {
        const placed = step.map(place) as unknown as Step
        if (yield* differsOnPurpose(fs, root, placed)) return "skipped"
        const result = yield* outcome(perform(fs, placed))
        // How much a failed merge has copied depends on the order in which the disk lists.
        if (step[0] === "copy" && "reason" in result) yield* Effect.ignore(fs.remove(placed[2], { recursive: true }))
        return show(result, root)
      }),
    finish: Effect.map(
      Effect.suspend(() => snapshot(fs, root)),
      (tree) => tree.map((entry) => show(entry, root)),
    ),
  }
}

export const generate: Model<Step>["generate"] = (random) => {
  const first = [...start]
  return () => first.shift() ?? randomStep(random)
}
