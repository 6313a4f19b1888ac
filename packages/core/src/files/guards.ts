/** What a call that removes or replaces things refuses before it touches any. */
import * as Effect from "effect/Effect"
import type { Driver } from "../Driver.js"
import type { FileError } from "../FileError.js"
import { childOf, isRoot, nameOf, parentOf } from "../fs/locate.js"
import { ifPresent, recover } from "./recover.js"
import { refuse } from "./refusal.js"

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

const endsInDots = (driver: Driver, text: string): boolean =>
  (driver.rules === "windows" ? /(?:^|[\\/:])\.\.?$/ : /(?:^|\/)\.\.?$/).test(text.replace(/(?<![\\/])[\\/]+$/, ""))

const holdsBoundary = (driver: Driver, path: string, boundary: string): Effect.Effect<boolean, FileError> =>
  Effect.gen(function* () {
    if (childOf(path, "") === boundary) return true
    if ((yield* ifPresent(driver.lstat(path)))?.type !== "Directory") return false
    return holds(yield* driver.realPath(path), yield* driver.realPath(boundary))
  })

/**
 * Refuses a root, the driver's boundary by any spelling, and text that ends in `.` or `..`: what an empty variable or a
 * wrong join leaves behind. `written` is the caller's own text, since locating it drops a `.`.
 */
export const guardRemoval = (
  driver: Driver,
  operation: string,
  path: string,
  written: string,
): Effect.Effect<void, FileError> => {
  const refused = (detail: string): Effect.Effect<never, FileError> =>
    refuse(
      { operation, path },
      "InvalidArgument",
      `${detail}, which is too easily named by mistake; name each thing in it instead`,
    )
  if (isRoot(path)) return refused("it is a root")
  if (endsInDots(driver, written)) {
    const detail = 'it ends in "." or "..", which is too easily written by mistake; give the directory by its own name'
    return refuse({ operation, path: written }, "InvalidArgument", detail)
  }
  if (driver.boundary === undefined) return Effect.void
  return Effect.flatMap(holdsBoundary(driver, path, driver.boundary), (found) =>
    found ? refused("it is the root that this program is confined to") : Effect.void,
  )
}
