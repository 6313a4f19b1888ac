/** What a call that removes or replaces things refuses before it touches any. */
import type { Driver, Stat } from "@pathkit/driver/Driver"
import { ifPresent, unless } from "@pathkit/driver/errors/recover"
import { refuse } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { childOf, isRoot } from "@pathkit/driver/paths/locate"
import { holds } from "@pathkit/driver/paths/realPath"
import * as Effect from "effect/Effect"
import { ifAnswered } from "./unchanged.js"

/** Whether the caller's own text can only name a directory, which locating it no longer shows. */
export const endsInSeparator = (driver: Driver, written: string): boolean =>
  (driver.rules === "windows" ? /[\\/]\.?$/ : /\/\.?$/).test(written)

/** Whether what is at `path` may go by a directory's name: it is one, or a link that leads to nothing else. */
export const passesAsDirectory = (driver: Driver, path: string, { type }: Stat): Effect.Effect<boolean, FileError> =>
  type === "SymbolicLink"
    ? Effect.map(
        ifAnswered(unless(["NotFound", "NotADirectory", "Loop", "PermissionDenied", "Escape"], driver.stat(path))),
        (target) => target === undefined || target.type === "Directory",
      )
    : Effect.succeed(type === "Directory")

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
