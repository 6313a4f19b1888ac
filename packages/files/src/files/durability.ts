/** Syncing, as far as a filesystem lets one. A failure of the device itself is never passed over. */
import type { Driver, Handle } from "@pathkit/driver/Driver"
import { recover, unless } from "@pathkit/driver/errors/recover"
import type { FileError } from "@pathkit/driver/FileError"
import { withOpened } from "@pathkit/driver/handles/opened"
import { isRoot, parentOf } from "@pathkit/driver/paths/locate"
import { makeDirectories } from "@pathkit/driver/paths/makeDirectories"
import * as Effect from "effect/Effect"

/** Some network and user-space filesystems have no sync. */
export const syncHandle = (driver: Driver, handle: Handle): Effect.Effect<void, FileError> =>
  unless(["Unsupported", "InvalidArgument"], driver.sync(handle))

/** Syncs a file, or a directory's names. Windows cannot sync a directory, and nobody can one that they may not read. */
export const syncPath = (driver: Driver, path: string): Effect.Effect<void, FileError> =>
  unless(
    ["PermissionDenied", "IsADirectory", "Unsupported"],
    withOpened(driver, path, undefined, (handle) => syncHandle(driver, handle)),
  )

/** Makes `path` and its parents, and syncs each new name: a file is no safer than the directories that lead to it. */
export const makeDurableDirectories = (driver: Driver, path: string): Effect.Effect<void, FileError> =>
  recover(Effect.asVoid(driver.stat(path)), isRoot(path) ? [] : ["NotFound"], () =>
    Effect.gen(function* () {
      yield* makeDurableDirectories(driver, parentOf(path))
      yield* makeDirectories(driver, path)
      yield* syncPath(driver, parentOf(path))
    }),
  )
