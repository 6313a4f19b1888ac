/** Removing one file, and never what another writer has put in its place. */
import type { Driver, Stat } from "@pathkit/driver/Driver"
import { ifPresent, recover, unless, warnOnFailure } from "@pathkit/driver/errors/recover"
import { refuse, restate } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { parentOf } from "@pathkit/driver/paths/locate"
import * as Effect from "effect/Effect"
import { freshName, staging } from "./temporary.js"
import { isUnchanged } from "./unchanged.js"

/** Whether the file that is now at `at` may go. */
type Judge = (stat: Stat, at: string) => Effect.Effect<boolean, FileError>

/** With a moment between the look and the removal, in which a write is lost. */
export const removeInPlaceIf = (driver: Driver, path: string, mayGo: Judge): Effect.Effect<boolean, FileError> =>
  Effect.tap(
    Effect.flatMap(driver.lstat(path), (stat) => mayGo(stat, path)),
    (goes) => (goes ? driver.unlink(path) : Effect.void),
  )

/** By a link where there are links, which cannot replace a still newer file. */
const putBack = (driver: Driver, aside: string, path: string): Effect.Effect<void, FileError> =>
  Effect.matchEffect(driver.link(aside, path), {
    onSuccess: () => warnOnFailure(driver.unlink(aside)),
    onFailure: () =>
      Effect.flatMap(ifPresent(driver.lstat(path)), (newer) =>
        newer
          ? refuse({ operation: "remove", path }, "Busy", "another writer has taken the name")
          : driver.rename(aside, path),
      ),
  }).pipe(
    Effect.mapError((error) =>
      restate(error, { operation: "remove", path }, `what was here could not be put back, and is now ${aside}`),
    ),
  )

/**
 * Removes the file at `path` if `mayGo`, and says whether it did. No system call removes a name on a condition, so the
 * file is first renamed to where no writer knows of it, and judged there.
 */
export const removeIf = (driver: Driver, path: string, mayGo: Judge): Effect.Effect<boolean, FileError> =>
  Effect.gen(function* () {
    const aside = freshName(parentOf(path), staging)
    // A full disk may have no room for the new name, and a union filesystem may refuse every rename.
    const isAside = yield* unless(
      ["NoSpace", "InvalidName", "CrossDevice", "Unsupported"],
      Effect.as(driver.rename(path, aside), true),
    )
    if (!isAside) return yield* removeInPlaceIf(driver, path, mayGo)
    // Whoever removes the whole directory meanwhile takes this name too.
    const removal = recover(removeInPlaceIf(driver, aside, mayGo), ["NotFound"], (error) =>
      error.path === aside ? Effect.succeed(true) : Effect.fail(error),
    )
    return yield* Effect.matchEffect(removal, {
      onSuccess: (gone) => (gone ? Effect.succeed(true) : Effect.as(putBack(driver, aside, path), false)),
      onFailure: (error) => Effect.flatMap(putBack(driver, aside, path), () => Effect.fail(error)),
    })
  }).pipe(Effect.uninterruptible)

/** Takes back a file that this call made, unless another writer has changed or replaced it. */
export const removeOwn = (driver: Driver, path: string, made: Stat): Effect.Effect<void, FileError> =>
  Effect.gen(function* () {
    const isOwn: Judge = (now) => Effect.succeed(isUnchanged(made, now))
    const inPlace = (): Effect.Effect<unknown, FileError> => ifPresent(removeInPlaceIf(driver, path, isOwn))
    // A store's rename is a copy. And renaming may be just what made the call fail.
    if (made.version) yield* inPlace()
    else if (isUnchanged(made, yield* ifPresent(driver.lstat(path))))
      yield* Effect.catchAll(removeIf(driver, path, isOwn), inPlace)
  })
