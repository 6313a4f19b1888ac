/** Making a directory and its parents. */
import type { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { makeDirectories, withParents } from "@pathkit/driver/paths/makeDirectories"
import type * as Effect from "effect/Effect"

/** The mode of what `makeDirectory` makes, and whether it may be there already. */
export interface DirectoryOptions {
  /** Before the umask. Default: `0o777`, which missing parents always get. A directory that is there keeps its own. */
  readonly mode?: number | undefined
  /** Fail with `AlreadyExists` if the name is taken, even by a directory. It is atomic. Default: `false`. */
  readonly exclusive?: boolean | undefined
}

export const makeDirectory = (
  driver: Driver,
  path: string,
  options?: DirectoryOptions,
): Effect.Effect<void, FileError> =>
  options?.exclusive
    ? withParents(driver, path, { parents: true }, driver.makeDirectory(path, options.mode))
    : makeDirectories(driver, path, options?.mode)
