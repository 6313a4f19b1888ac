/** `fs.watch`, which says only that a name was touched, as a stream of what happened to it. */
import type { Driver, FileType, Stat, WatchEvent } from "@pathkit/driver/Driver"
import { ifPresent } from "@pathkit/driver/errors/recover"
import type { FileError } from "@pathkit/driver/FileError"
import { childOf, nameOf, parentOf } from "@pathkit/driver/paths/locate"
import * as Batches from "@pathkit/seam/Batches"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import type { Host } from "../host.js"
import { listen } from "./listen.js"
import type { Spelling } from "./spelling.js"

type Reader = Pick<Driver, "stat" | "lstat" | "list" | "realPath">

type Events = Effect.Effect<Array<WatchEvent>, FileError>

let running = 0

/**
 * The milliseconds between two checks that the path still leads to what is watched, of which no event may tell. It grows
 * with the number of watches, so that thousands of them cost an idle process no more than a few.
 */
const checkInterval = (): number => Math.max(250, 10 * running)

interface Notice {
  readonly directory: string
  /** Left out if the directory itself came or went, or if events were lost. */
  readonly name: string | undefined
  /** The name came or went, as against a change to what it holds. */
  readonly renamed: boolean | undefined
}

/** The system's watchers, one for each directory, and the notices that they have given and nobody has taken yet. */
interface Watchers {
  readonly add: (directory: string, recursive: boolean) => Effect.Effect<void, FileError>
  /** Closes that of `directory` and those under it: by default, all. */
  readonly close: (directory?: string) => void
  /** Waits for notices, but no longer than `checkInterval`. */
  readonly take: Effect.Effect<ReadonlyArray<Notice>>
}

const makeWatchers = (host: Host, spelling: Spelling): Watchers => {
  const open = new Map<string, () => void>()
  /** The watched directories in each, so that closing one costs no look at all the others. */
  const children = new Map<string, Set<string>>()
  const notices: Array<Notice> = []
  let wake: (() => void) | undefined

  const arrival = Effect.async<void>((resume) => {
    if (notices.length > 0) return resume(Effect.void)
    const timer = setTimeout(() => wake?.(), checkInterval())
    wake = () => {
      clearTimeout(timer)
      wake = undefined
      resume(Effect.void)
    }
    return Effect.sync(() => clearTimeout(timer))
  })

  return {
    add: (directory, recursive) => {
      const listening = listen(
        host,
        spelling,
        recursive,
      )(directory, (name, renamed) => {
        notices.push({ directory, name, renamed })
        wake?.()
      })
      return Effect.uninterruptible(
        Effect.map(listening, (stop) => {
          open.get(directory)?.()
          open.set(directory, stop)
          const parent = parentOf(directory)
          children.set(parent, (children.get(parent) ?? new Set<string>()).add(directory))
        }),
      )
    },
    close: (directory) => {
      const closing = new Set(directory === undefined ? open.keys() : [directory])
      for (const path of closing) {
        open.get(path)?.()
        open.delete(path)
        for (const child of children.get(path) ?? []) closing.add(child)
        children.delete(path)
        children.get(parentOf(path))?.delete(path)
      }
    },
    take: Effect.map(arrival, () => notices.splice(0)),
  }
}

/** Where a path leads. A file is watched through its directory, since a watcher of its own is lost when it is replaced. */
interface Target {
  readonly real: string
  readonly isDirectory: boolean
  /** Of the directory that is watched. */
  readonly stat: Stat
}

export const watch = (host: Host, spelling: Spelling, reader: Reader): Driver["watch"] => {
  const typeAt = (path: string): Effect.Effect<FileType | undefined, FileError> =>
    Effect.map(ifPresent(reader.lstat(path)), (stat) => stat?.type)

  const targetOf = (path: string): Effect.Effect<Target, FileError> =>
    Effect.gen(function* () {
      const stat = yield* reader.stat(path)
      const real = yield* reader.realPath(path)
      const isDirectory = stat.type === "Directory"
      return { real, isDirectory, stat: isDirectory ? stat : yield* reader.stat(parentOf(real)) }
    })

  const follow = (root: string, recursive: boolean, watchers: Watchers): Effect.Effect<Events, FileError> => {
    // Linux watches one directory at a time, and Node's imitation of the rest follows links and misses changes.
    const descends = recursive && host.platform === "linux"
    // Linux reports a change to a watched directory as one to a child of the same name. These children are real.
    const namesakes = new Set<string>()
    let target: Target | undefined
    let checked = 0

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

    const start = (next: Target, found: Array<WatchEvent>): Effect.Effect<void, FileError> =>
      Effect.map(next.isDirectory ? enter(root, found) : watchers.add(parentOf(next.real), false), () => {
        target = next
      })

    const readChild = ({ directory, name, renamed }: Notice): Events =>
      Effect.gen(function* () {
        if (name === undefined) return []
        const path = childOf(directory, name)
        const isNamesake = name === nameOf(directory)
        if (!renamed && !isNamesake) return [{ type: "Update", path }]
        const type = yield* typeAt(path)
        if (type === undefined) {
          watchers.close(path)
          return !isNamesake || namesakes.delete(path) ? [{ type: "Remove", path }] : []
        }
        if (isNamesake) namesakes.add(path)
        const events: Array<WatchEvent> = [{ type: renamed ? "Create" : "Update", path }]
        if (renamed && descends && type === "Directory") yield* ifPresent(enter(path, events))
        return events
      })

    /** The events of the path itself, if it no longer leads where it did or events were lost. It is then watched anew. */
    const check = (notices: ReadonlyArray<Notice>): Events =>
      Effect.gen(function* () {
        checked = performance.now()
        const last = target
        const next = yield* ifPresent(targetOf(root))
        if (next === undefined) {
          target = undefined
          if (last?.isDirectory) watchers.close()
          return last ? [{ type: "Remove", path: root }] : []
        }
        const own = notices.filter(({ directory, name }) => !name && (directory === root || !next.isDirectory))
        // A new directory may get the inode of the old one. Some systems give the time of a change as that of birth.
        const isReborn = own.some(({ renamed }) => renamed) && +next.stat.birthtime !== +(last ?? next).stat.birthtime
        if (last?.real !== next.real || last.stat.identity !== next.stat.identity || isReborn) {
          const events: Array<WatchEvent> = [{ type: "Create", path: root }]
          target = undefined
          watchers.close()
          yield* ifPresent(start(next, events))
          return events
        }
        const isLost = notices.some(({ name, renamed }) => name === undefined && !renamed)
        if (isLost || own.length > 0) yield* ifPresent(start(next, []))
        return isLost ? [{ type: "Update", path: root }] : []
      })

    const read = (notices: ReadonlyArray<Notice>): Events =>
      Effect.gen(function* () {
        const isDue =
          notices.length === 0 || performance.now() >= checked + checkInterval() || notices.some(({ name }) => !name)
        if (target?.isDirectory) {
          const events = (yield* Effect.forEach(notices, readChild)).flat()
          return isDue ? events.concat(yield* check(notices)) : events
        }
        const own = target && nameOf(target.real)
        const touches = notices.filter(({ name }) => name === own)
        const events = isDue || !target || touches.some(({ renamed }) => renamed) ? yield* check(notices) : []
        if (events.length > 0 || target === undefined) return events
        return touches.map(({ renamed }) => ({ type: renamed ? "Create" : "Update", path: root }))
      })

    return Effect.as(
      Effect.flatMap(targetOf(root), (first) => start(first, [])),
      Effect.flatMap(watchers.take, read),
    )
  }

  return (path, options) =>
    Stream.unwrapScoped(
      Effect.gen(function* () {
        const watchers = yield* Effect.acquireRelease(
          Effect.sync(() => (running++, makeWatchers(host, spelling))),
          (watchers) => Effect.sync(() => (running--, watchers.close())),
        )
        const next = yield* follow(path, options?.recursive === true, watchers)
        options?.onReady?.()
        return Batches.stream(next)
      }),
    )
}
