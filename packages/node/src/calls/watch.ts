/** `fs.watch`, which says only that a name was touched, as a stream of what happened to it. */
import type { Driver, FileType, WatchEvent } from "@pathkit/driver/Driver"
import { ifPresent } from "@pathkit/driver/errors/recover"
import type { FileError } from "@pathkit/driver/FileError"
import { childOf, nameOf, parentOf } from "@pathkit/driver/paths/locate"
import * as Batches from "@pathkit/seam/Batches"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import type { FSWatcher } from "node:fs"
import type { Host } from "../host.js"
import { toFileError } from "./call.js"
import type { Spelling } from "./spelling.js"

type Reader = Pick<Driver, "stat" | "lstat" | "list" | "realPath">

interface Notice {
  readonly directory: string
  readonly name: string
  /** The name came or went, as against a change to what it holds. */
  readonly renamed: boolean
}

/** The system's watchers, one for each directory, and the notices that they have given and nobody has taken yet. */
interface Watchers {
  readonly add: (directory: string, recursive: boolean) => Effect.Effect<void, FileError>
  readonly has: (directory: string) => boolean
  /** Closes those that `chosen` accepts. */
  readonly close: (chosen: (directory: string) => boolean) => void
  readonly take: Effect.Effect<ReadonlyArray<Notice>, FileError>
}

const makeWatchers = ({ fs }: Host, { fromNative, toNative }: Spelling): Watchers => {
  const open = new Map<string, FSWatcher>()
  const notices: Array<Notice> = []
  let failure: FileError | undefined
  let wake = (): void => {}
  const failed = (path: string) => (cause: unknown) => toFileError(cause, { operation: "watch", path })

  const take: Watchers["take"] = Effect.suspend(() => {
    if (notices.length > 0) return Effect.succeed(notices.splice(0))
    if (failure) return Effect.fail(failure)
    return Effect.async((resume) => {
      wake = () => resume(take)
      if (notices.length > 0 || failure) wake()
    })
  })

  const add = (directory: string, recursive: boolean): void => {
    const watcher = fs.watch(toNative(directory), { encoding: "buffer", recursive }, (event, name) => {
      if (name) notices.push({ directory, name: fromNative(name), renamed: event === "rename" })
      wake()
    })
    watcher.on("error", (cause) => {
      failure = failed(directory)(cause)
      wake()
    })
    open.get(directory)?.close()
    open.set(directory, watcher)
  }

  return {
    add: (directory, recursive) => Effect.try({ try: () => add(directory, recursive), catch: failed(directory) }),
    has: (directory) => open.has(directory),
    close: (chosen) =>
      open.forEach((watcher, directory) => {
        if (!chosen(directory)) return
        watcher.close()
        open.delete(directory)
      }),
    take,
  }
}

export const watch = (host: Host, spelling: Spelling, reader: Reader): Driver["watch"] => {
  const typeAt = (path: string): Effect.Effect<FileType | undefined, FileError> =>
    Effect.map(ifPresent(reader.lstat(path)), (stat) => stat?.type)

  type Read = (notice: Notice) => Effect.Effect<ReadonlyArray<WatchEvent>, FileError>

  /** A file is watched through its directory, since a watcher of the file itself is lost when it is replaced. */
  const watchFile = (path: string, watchers: Watchers): Effect.Effect<Read, FileError> =>
    Effect.gen(function* () {
      const real = yield* reader.realPath(path)
      yield* watchers.add(parentOf(real), false)
      return ({ name, renamed }) => {
        if (name !== nameOf(real)) return Effect.succeed([])
        if (!renamed) return Effect.succeed([{ type: "Update", path }])
        return Effect.map(typeAt(real), (type) => [{ type: type ? "Create" : "Remove", path }])
      }
    })

  const watchDirectory = (root: string, recursive: boolean, watchers: Watchers): Effect.Effect<Read, FileError> => {
    // Linux watches one directory at a time, and Node's imitation of the rest follows links and misses changes.
    const descends = recursive && host.platform === "linux"
    // Linux reports a change to a watched directory as one to a child of the same name. These children are real.
    const namesakes = new Set<string>()

    /** Starts to watch `directory`, and adds to `found` what it held before that. */
    const enter = (directory: string, found: Array<WatchEvent>): Effect.Effect<void, FileError> =>
      Effect.gen(function* () {
        yield* watchers.add(directory, recursive && !descends)
        for (const child of yield* reader.list(directory)) {
          const path = childOf(directory, child.name)
          found.push({ type: "Create", path })
          if (child.name === nameOf(directory)) namesakes.add(path)
          if (descends && (child.type ?? (yield* typeAt(path))) === "Directory") yield* ifPresent(enter(path, found))
        }
      })

    const read: Read = ({ directory, name, renamed }) =>
      Effect.gen(function* () {
        const path = childOf(directory, name)
        const isNamesake = name === nameOf(directory)
        if (!renamed && !isNamesake) return [{ type: "Update", path }]
        const type = yield* typeAt(path)
        if (type === undefined) {
          if (watchers.has(path)) watchers.close((watched) => watched === path || watched.startsWith(`${path}/`))
          if (!isNamesake || namesakes.delete(path)) return [{ type: "Remove", path }]
          if (directory !== root || !watchers.has(root) || (yield* typeAt(root))) return []
          watchers.close(() => true)
          return [{ type: "Remove", path: root }]
        }
        if (isNamesake) namesakes.add(path)
        const events: Array<WatchEvent> = [{ type: renamed ? "Create" : "Update", path }]
        if (renamed && descends && type === "Directory") yield* ifPresent(enter(path, events))
        return events
      })

    return Effect.as(enter(root, []), read)
  }

  return (path, options) =>
    Stream.unwrapScoped(
      Effect.gen(function* () {
        const watchers = yield* Effect.acquireRelease(
          Effect.sync(() => makeWatchers(host, spelling)),
          (watchers) => Effect.sync(() => watchers.close(() => true)),
        )
        const { type } = yield* reader.stat(path)
        const read = yield* type === "Directory"
          ? watchDirectory(path, options?.recursive === true, watchers)
          : watchFile(path, watchers)
        options?.onReady?.()
        return Batches.stream(
          Effect.flatMap(watchers.take, (notices) =>
            Effect.map(Effect.forEach(notices, read), (events) => events.flat()),
          ),
        )
      }),
    )
}
