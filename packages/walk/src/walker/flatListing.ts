/**
 * Listing many directories from a few pages of a flat listing, where each listing would cost a request. The pages go only
 * where the caller does: of a directory that is never asked for, no more than one page is listed.
 */
import { makeTurns } from "@pathkit/driver/concurrency/turns"
import type { Child, Driver, TreeOptions, TreePage } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { childOf, nameOf, parentOf } from "@pathkit/driver/paths/locate"
import { extensionAt } from "@pathkit/driver/port/abilities"
import { extension, type Extensions } from "@pathkit/driver/port/extensions"
import { compareNames } from "@pathkit/path/path/order"
import * as Effect from "effect/Effect"

const pageSize = 1000

/** With more than this below its subdirectories, a directory is listed by itself rather than waited for. */
const mostBelow = 4 * pageSize

/** The most children that are kept for directories that have not been asked for. */
const mostKept = 100 * pageSize

/** A directory whose run of entries has begun and not ended. */
interface Unfinished {
  readonly relative: string
  /** `undefined` once it holds something that only its own listing can tell of. */
  children: Map<string, Child> | undefined
  /** The entries so far, at every depth. */
  count: number
}

/** How far the flat listing of one directory has come. It only goes forward. */
interface Cursor {
  readonly directory: string
  readonly listTree: Extensions["listTree"]
  reached: string
  /** Outermost first. */
  unfinished: Array<Unfinished>
  next?: string | undefined
}

/** `driver.listMany`, for one walk. What it gives may have been read a little earlier in that walk. */
export const flatListing = (driver: Driver): Driver["listMany"] => {
  if (extension(driver, "listTree") === undefined) return driver.listMany
  const turns = makeTurns()
  // Each by a path with a final "/".
  const cursors = new Map<string, Cursor>()
  const finished = new Map<string, ReadonlyArray<Child>>()
  /** How far its parent's pages came in a directory that they did not finish. */
  const stops = new Map<string, string>()
  let kept = 0

  const take = (directory: string): ReadonlyArray<Child> | undefined => {
    const children = finished.get(directory)
    if (finished.delete(directory)) kept -= children!.length + 1
    return children
  }

  const finishUpTo = ({ directory, unfinished }: Cursor, relative: string): void => {
    while (unfinished.length > 0 && !relative.startsWith(unfinished.at(-1)!.relative)) {
      const { children, relative: own } = unfinished.pop()!
      if (children === undefined) continue
      finished.set(directory + own, [...children.values()])
      kept += children.size + 1
    }
  }

  const absorb = (cursor: Cursor, { entries, next }: TreePage): void => {
    const { unfinished } = cursor
    for (const { relative, stat } of entries) {
      if (unfinished.some((one) => one.relative === relative)) continue
      finishUpTo(cursor, relative)
      const parent = unfinished.at(-1)
      const name = nameOf(stat.type === "Directory" ? relative.slice(0, -1) : relative)
      if (parent && (stat.type === "Unknown" || parent.children?.has(name))) parent.children = undefined
      parent?.children?.set(name, { name, type: stat.type, stat })
      if (stat.type === "Directory") unfinished.push({ relative, children: new Map(), count: 0 })
      for (const one of unfinished) one.count++
      cursor.reached = relative
    }
    for (const { relative } of unfinished) stops.set(cursor.directory + relative, cursor.reached.slice(relative.length))
    cursor.next = next
    if (next === undefined) finishUpTo(cursor, "")
    for (const oldest of finished.keys()) {
      if (kept <= mostKept) break
      take(oldest)
    }
  }

  /** The page that brings the end of the subdirectory `name` nearer, if it is worth its cost. */
  const nextPage = (cursor: Cursor, name: string, isFirst: boolean): TreeOptions | undefined => {
    const [outer, inner] = cursor.unfinished as Array<Unfinished | undefined>
    if (outer?.relative !== `${name}/`) {
      return isFirst && compareNames(name, cursor.reached) > 0 ? { after: name } : undefined
    }
    const limit = pageSize - (inner?.count ?? 0)
    const isWorthIt = outer.children && outer.count - outer.children.size < mostBelow && limit > pageSize / 2
    return isWorthIt ? { token: cursor.next, limit } : undefined
  }

  const fromPages = (directory: string): Effect.Effect<ReadonlyArray<Child> | undefined> =>
    Effect.gen(function* () {
      const bare = directory.slice(0, -1)
      const cursor = cursors.get(childOf(parentOf(bare), ""))
      for (let isFirst = true; cursor && !finished.has(directory); isFirst = false) {
        const options = nextPage(cursor, nameOf(bare), isFirst)
        if (options === undefined) break
        const page = yield* Effect.catchAll(cursor.listTree(cursor.directory, options), Effect.succeed)
        if (options.token === undefined) cursor.unfinished = []
        if (!(page instanceof FileError)) absorb(cursor, page)
        // Each directory's own listing will tell of the failure, if it is that directory's.
        else return void cursors.delete(cursor.directory)
      }
      return take(directory)
    })

  /** The subdirectories of one that was listed by itself come from its own pages, from where its parent's left off. */
  const begin = (directory: string, listing: ReadonlyArray<Child> | FileError): Effect.Effect<void> =>
    listing instanceof FileError || !listing.some((child) => child.stat?.type === "Directory")
      ? Effect.void
      : Effect.map(extensionAt(driver, "listTree", directory), (listTree) => {
          const reached = stops.get(directory) ?? ""
          if (listTree) cursors.set(directory, { directory, listTree, reached, unfinished: [] })
        })

  return (paths) =>
    Effect.gen(function* () {
      const directories = paths.map((path) => childOf(path, ""))
      const known = yield* turns.alone(Effect.forEach(directories, fromPages))
      const rest = paths.filter((_, index) => known[index] === undefined)
      const listings = rest.length === 0 ? [] : yield* driver.listMany(rest)
      yield* Effect.forEach(rest, (path, index) => begin(childOf(path, ""), listings[index]), { discard: true })
      let index = 0
      return known.map((children) => children ?? listings[index++])
    })
}
