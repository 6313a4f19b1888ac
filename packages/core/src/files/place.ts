/** Renaming to a name that must be free. No portable system call does that, so the name is claimed first. */
import * as Effect from "effect/Effect"
import type { Driver, FileType } from "../Driver.js"
import type { FileError } from "../FileError.js"
import { parentOf } from "../fs/locate.js"
import { syncPath } from "./durability.js"
import { claimFile } from "./opened.js"
import { recover, warnOnFailure } from "./recover.js"

const placeDirectory = (driver: Driver, from: string, to: string): Effect.Effect<void, FileError> =>
  Effect.flatMap(driver.makeDirectory(to, 0o700), () =>
    Effect.catchAll(driver.rename(from, to), (error) =>
      Effect.flatMap(driver.removeDirectory(to), () =>
        // Windows renames onto no directory, not even the claim; which makes its own refusal atomic.
        driver.rules === "windows" && error.reason === "PermissionDenied"
          ? driver.rename(from, to)
          : Effect.fail(error),
      ),
    ),
  )

const placeFile = (driver: Driver, from: string, to: string): Effect.Effect<void, FileError> => {
  const orUnclaim = (finish: Effect.Effect<void, FileError>): Effect.Effect<void, FileError> =>
    Effect.onError(finish, () => warnOnFailure(driver.unlink(to)))
  return Effect.matchEffect(driver.link(from, to), {
    // Unsynced, a power cut could keep the second step without the first, and leave the file with no name.
    onSuccess: () => orUnclaim(Effect.flatMap(syncPath(driver, parentOf(to)), () => driver.unlink(from))),
    // FAT has no hard links, Linux permits none to another user's file, and a file can have too many.
    onFailure: (error) =>
      recover(Effect.fail(error), ["Unsupported", "PermissionDenied", "TooLarge"], () =>
        Effect.flatMap(claimFile(driver, to), () => orUnclaim(driver.rename(from, to))),
      ),
  })
}

/** Renames, or fails with EEXIST if `to` is taken. After a failure, both names are as they were. */
export const place = (driver: Driver, from: string, to: string, type: FileType): Effect.Effect<void, FileError> =>
  Effect.uninterruptible(type === "Directory" ? placeDirectory(driver, from, to) : placeFile(driver, from, to))
