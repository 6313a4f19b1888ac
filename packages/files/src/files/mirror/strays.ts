/** What `delete` removes: what the source lacks, and the options would take if it were there. */
import { pooled } from "@pathkit/driver/concurrency/pool"
import type { Child, Driver, FileType } from "@pathkit/driver/Driver"
import { ifPresent } from "@pathkit/driver/errors/recover"
import type { FileError } from "@pathkit/driver/FileError"
import type { Entry } from "@pathkit/walk/entry"
import * as Filter from "@pathkit/walk/Filter"
import { passes } from "@pathkit/walk/filter/passes"
import * as Effect from "effect/Effect"
import { isLockDirectory } from "../lock/format.js"
import { withAncestors } from "../relatives.js"
import { scan, type ScanOptions } from "../scan.js"
import { at, type End, type Run, vanished } from "./ends.js"

/** The keys that the scan of the destination has, and that of the source has not. */
export const unmatched = <E, R>({ from, to }: Run<E, R>): Array<string> => [
  ...[...to.directories.keys()].filter((key) => !from.directories.has(key)),
  ...[...to.leaves.keys()].filter((key) => !from.leaves.has(key)),
]

const typesIn = (
  driver: Driver,
  end: End,
  key: string,
  followLinks?: boolean,
): Effect.Effect<Map<string, FileType> | undefined, FileError> =>
  Effect.gen(function* () {
    const children = yield* ifPresent(driver.list(at(end, key)))
    if (children === undefined) return undefined
    const types = new Map<string, FileType>()
    for (const { name, type: listed } of children) {
      const path = end.root + key + name
      const type = listed ?? (yield* ifPresent(driver.lstat(path)))?.type
      const target = followLinks && type === "SymbolicLink" ? yield* ifPresent(driver.stat(path)) : undefined
      if (type) types.set(name, target?.type ?? type)
    }
    return types
  })

/**
 * The keys to remove, each directory after what it holds. A directory may also hold what must stay.
 *
 * The ignore files that count are the source's, with those above it. So the source is walked once more, through a
 * driver whose listings also show the names that only the destination has. Those listings are new ones: what the first
 * walk missed, for whatever reason, is not taken to be gone.
 */
export const findStrays = <E, R>(
  run: Run<E, R>,
  options: ScanOptions<E, R>,
): Effect.Effect<Array<string>, E | FileError, R> =>
  Effect.gen(function* () {
    const { driver, from, to } = run
    const { descend, filter, followLinks, gitignore, sameDevice } = options
    const toEnter = withAncestors(unmatched(run))
    if (toEnter.size === 0) return []
    const lacking = new Set<string>()

    const listBoth = (key: string): Effect.Effect<ReadonlyArray<Child>, FileError> =>
      Effect.gen(function* () {
        const sources = lacking.has(key) ? new Map<string, FileType>() : yield* typesIn(driver, from, key, followLinks)
        if (sources === undefined) return (vanished(run, key), [])
        for (const [name, type] of (yield* typesIn(driver, to, key)) ?? []) {
          const child = key + name + (type === "Directory" ? "/" : "")
          if (type === "Directory" && key !== "" && !from.directories.has(key)) toEnter.add(child)
          // The destination's own repository would end the rules of the source's.
          if (gitignore && name === ".git") continue
          // Its holder may be the very caller.
          if (isLockDirectory(name)) continue
          if (sources.has(name) && !(type === "Directory" && from.leaves.has(key + name))) continue
          // What was copied a moment ago, and has gone since, is for the next run.
          if (from.leaves.has(child) || from.directories.has(child)) vanished(run, child)
          sources.set(name, type)
          lacking.add(child)
        }
        return Array.from(sources, ([name, type]) => ({ name, type }))
      })
    const listMany: Driver["listMany"] = (paths) =>
      pooled(paths, (path) => Effect.catchAll(listBoth(path.slice(from.root.length)), Effect.succeed))

    const keyOf = ({ path }: Entry): string => path.slice(from.root.length)
    /** A filter is asked about the thing that is really there. */
    const real = (entry: Entry): Entry =>
      lacking.has(keyOf(entry)) ? ({ ...entry, path: to.root + keyOf(entry) } as Entry) : entry
    const enters = (entry: Entry): Effect.Effect<boolean, E | FileError, R> =>
      Effect.gen(function* () {
        const key = keyOf(entry)
        if (!toEnter.has(key) || (descend && !(yield* passes(driver, descend, real(entry))))) return false
        const isOnDevice = (end: End): Effect.Effect<boolean, FileError> =>
          Effect.map(ifPresent(driver.stat(at(end, key))), (stat) => !stat || stat.dev === end.directories.get("")?.dev)
        return !sameDevice || ((yield* isOnDevice(from)) && (yield* isOnDevice(to)))
      })
    const isStray = (entry: Entry): Effect.Effect<boolean, E | FileError, R> =>
      lacking.has(keyOf(entry)) && filter
        ? passes(driver, filter, real(entry))
        : Effect.succeed(lacking.has(keyOf(entry)))

    const again: ScanOptions<E | FileError, R> = {
      ...options,
      descend: Filter.effect(enters),
      filter: Filter.effect(isStray),
      followLinks: false,
      onError: run.report,
      sameDevice: false,
      stat: false,
    }
    const strays: Array<string> = []
    yield* scan({ ...driver, listMany }, from.root, again, (entry) => strays.push(keyOf(entry)))
    return [...withAncestors(strays)].filter((key) => lacking.has(key)).reverse()
  })
