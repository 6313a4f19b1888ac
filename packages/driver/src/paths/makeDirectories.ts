import * as Effect from "effect/Effect"
import type { Driver } from "../Driver.js"
import { recover } from "../errors/recover.js"
import { restate } from "../errors/refusal.js"
import type { FileError } from "../FileError.js"
import { isRoot, parentOf } from "./locate.js"

// Systems differ in what they say of a directory that is already there: EEXIST, but also EROFS, EACCES or EISDIR.
const ensure = (driver: Driver, path: string, mode: number | undefined): Effect.Effect<void, FileError> =>
  Effect.catchAll(driver.makeDirectory(path, mode), (error) =>
    error.reason === "NotFound"
      ? Effect.fail(error)
      : Effect.matchEffect(driver.stat(path), {
          onFailure: () => Effect.fail(error),
          onSuccess: ({ type }) => (type === "Directory" ? Effect.void : Effect.fail(error)),
        }),
  )

/** Makes `path` with `mode`, and its missing parents with `parentMode`. One that is there is left as it is. */
export const makeDirectories = (
  driver: Driver,
  path: string,
  mode?: number,
  parentMode?: number,
): Effect.Effect<void, FileError> =>
  recover(ensure(driver, path, mode), ["NotFound"], (error) =>
    isRoot(path)
      ? Effect.fail(error)
      : Effect.flatMap(makeDirectories(driver, parentOf(path), parentMode, parentMode), () =>
          ensure(driver, path, mode),
        ),
  )

/** Whether a call makes the directories that lead to its new path. */
export interface ParentsOptions {
  /** Make the missing directories above it. Default: `false`, and a missing one is `NotFound`. */
  readonly parents?: boolean | undefined
}

/** The failure of a call that makes a new name, with the way out if its directory is missing. */
export const namingParents = (error: FileError): FileError =>
  error.reason === "NotFound" && error.detail === undefined
    ? restate(
        error,
        { operation: error.operation, path: error.path },
        "its directory is missing; set parents to make it",
      )
    : error

/** Runs `create`. If `options` ask for it and the directory of `path` proves missing, makes that and runs it again. */
export const withParents = <A>(
  driver: Driver,
  path: string,
  options: ParentsOptions | undefined,
  create: Effect.Effect<A, FileError>,
): Effect.Effect<A, FileError> =>
  options?.parents
    ? recover(create, ["NotFound"], () => Effect.flatMap(makeDirectories(driver, parentOf(path)), () => create))
    : Effect.mapError(create, namingParents)
