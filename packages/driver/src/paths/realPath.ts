/** Where links lead, for a path that need not exist yet. */
import * as Effect from "effect/Effect"
import type { Driver } from "../Driver.js"
import { recover, unless } from "../errors/recover.js"
import { FileError } from "../FileError.js"
import { mostLinks } from "./links.js"
import { asDir, childOf, isRoot, locate, nameOf, parentOf, startingAt } from "./locate.js"

/** Whether the real path `inner` is `outer` or lies under it. */
export const holds = (outer: string, inner: string): boolean => childOf(inner, "").startsWith(childOf(outer, ""))

/** The real path of `path`, or the one that it would have once it and its parents were made. */
export const realPathToBe = (driver: Driver, path: string): Effect.Effect<string, FileError> =>
  recover(driver.realPath(path), ["NotFound"], (error) =>
    isRoot(path) || nameOf(path) === ".." ? Effect.fail(error) : realEntry(driver, path),
  )

/** The same, but a link at `path` itself is not followed. */
export const realEntry = (driver: Driver, path: string): Effect.Effect<string, FileError> =>
  Effect.map(realPathToBe(driver, parentOf(path)), (parent) => childOf(parent, nameOf(path)))

/** The name that a plain write to `path` would fill: where its links end, whether or not anything is there. */
export const finalTarget = (driver: Driver, path: string): Effect.Effect<string, FileError> =>
  Effect.gen(function* () {
    const failure = (code: string): FileError => FileError.fromCode(code, { operation: "write", path })
    let current = path
    for (let links = 0; links <= mostLinks; links++) {
      if ((yield* unless(["NotFound"], driver.lstat(current)))?.type !== "SymbolicLink") return current
      const written = yield* driver.readLink(current)
      const target = driver.rules === "windows" ? written.replaceAll("\\", "/") : written
      const fromLink = startingAt(driver, asDir(yield* driver.realPath(parentOf(current))))
      current = yield* Effect.mapError(fromLink(locate(driver, "write", target, "File")), (error) =>
        error instanceof FileError ? error : failure("EISDIR"),
      )
    }
    return yield* Effect.fail(failure("ELOOP"))
  })
