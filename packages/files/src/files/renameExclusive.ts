/** Renaming to a name that must be free. No portable system call does that, so the name is claimed first. */
import type { Driver, FileType } from "@pathkit/driver/Driver"
import { recover, warnOnFailure } from "@pathkit/driver/errors/recover"
import type { FileError } from "@pathkit/driver/FileError"
import { claimFile } from "@pathkit/driver/handles/opened"
import { parentOf } from "@pathkit/driver/paths/locate"
import * as Effect from "effect/Effect"
import { syncPath } from "./durability.js"

const renameDirectory = (driver: Driver, from: string, to: string): Effect.Effect<void, FileError> =>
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

const renameFile = (driver: Driver, from: string, to: string): Effect.Effect<void, FileError> => {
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
export const renameExclusive = (
  driver: Driver,
  from: string,
  to: string,
  type: FileType,
): Effect.Effect<void, FileError> =>
  Effect.uninterruptible(type === "Directory" ? renameDirectory(driver, from, to) : renameFile(driver, from, to))
