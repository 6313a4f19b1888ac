/** Where links lead, for a path that need not exist yet. */
import * as Effect from "effect/Effect"
import type { Driver, Stat } from "../Driver.js"
import { ifPresent, recover, unless } from "../errors/recover.js"
import { FileError } from "../FileError.js"
import { originOf } from "../port/origin.js"
import { mostLinks } from "./links.js"
import { asDir, childOf, isRoot, locate, nameOf, parentOf, startingAt } from "./locate.js"

/** Whether the real path `inner` is `outer` or lies under it. */
export const holds = (outer: string, inner: string): boolean => childOf(inner, "").startsWith(childOf(outer, ""))

/** `holds`, but also where mounts show one directory at two paths. Only there does it make a call. */
export const encloses = (driver: Driver, outer: string, inner: string): Effect.Effect<boolean, FileError> =>
  Effect.gen(function* () {
    if (holds(outer, inner)) return true
    const [top, deep] = [outer, inner].map((real) => originOf(driver, real))
    if (!holds(top, deep)) return false
    // Drivers that say nothing of their origin all seem to be one disk, so the files have the last word.
    let [path, alias] = [inner, top === deep ? outer : childOf(outer, deep.slice(childOf(top, "").length))]
    for (; !isRoot(path) && !(yield* ifPresent(driver.lstat(path))); path = parentOf(path)) alias = parentOf(alias)
    const [one, other] = yield* Effect.forEach([path, alias], (each) => ifPresent(driver.lstat(each)))
    return one !== undefined && one.identity === other?.identity
  })

/** The real path of `path`, or the one that it would have once it and its parents were made. */
export const realPathToBe = (driver: Driver, path: string): Effect.Effect<string, FileError> =>
  recover(driver.realPath(path), ["NotFound"], (error) =>
    isRoot(path) || nameOf(path) === ".." ? Effect.fail(error) : realEntry(driver, path),
  )

/** The same, but a link at `path` itself is not followed. */
export const realEntry = (driver: Driver, path: string): Effect.Effect<string, FileError> =>
  Effect.map(realPathToBe(driver, parentOf(path)), (parent) => childOf(parent, nameOf(path)))

/** Where the links at a path end. */
export interface FinalTarget {
  /** The name that a plain write would fill, whether or not anything is there. */
  readonly target: string
  readonly found: Stat | undefined
  /** The number of an open file, if one of the links was the system's name for it, as `/dev/stdout` leads to. */
  readonly descriptor: string | undefined
}

/**
 * Follows the links at the last name alone, and leaves the directories to the driver. `realPath` cannot do this: it
 * fails at a dangling link, and does not tell which links it passed.
 */
export const followFinalLinks = (driver: Driver, path: string): Effect.Effect<FinalTarget, FileError> =>
  Effect.gen(function* () {
    const failure = (code: string): FileError => FileError.fromCode(code, { operation: "write", path })
    let current = path
    let descriptor: string | undefined
    for (let links = 0; links <= mostLinks; links++) {
      descriptor ??= /^\/(?:dev|proc\/[^/]+(?:\/task\/\d+)?)\/fd\/(\d+)$/.exec(current)?.[1]
      const found = yield* unless(["NotFound"], driver.lstat(current))
      if (found?.type !== "SymbolicLink") return { target: current, found, descriptor }
      const written = yield* unless(["NotFound", "InvalidArgument"], driver.readLink(current))
      // Another has removed or replaced the link since.
      if (written === undefined) continue
      const target = driver.rules === "windows" ? written.replaceAll("\\", "/") : written
      const fromLink = startingAt(driver, asDir(yield* driver.realPath(parentOf(current))))
      current = yield* Effect.mapError(fromLink(locate(driver, "write", target, "File")), (error) =>
        error instanceof FileError ? error : failure("EISDIR"),
      )
    }
    return yield* Effect.fail(failure("ELOOP"))
  })
