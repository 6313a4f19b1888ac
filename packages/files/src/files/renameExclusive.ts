/** Renaming to a name that must be free. No portable system call does that, so the name is claimed first. */
import type { Driver, FileType, Stat } from "@pathkit/driver/Driver"
import { ifPresent, recover, unless, warnOnFailure } from "@pathkit/driver/errors/recover"
import { FileError } from "@pathkit/driver/FileError"
import { claimFile } from "@pathkit/driver/handles/opened"
import { parentOf } from "@pathkit/driver/paths/locate"
import { identityOf, isSameFile } from "@pathkit/driver/port/identity"
import * as Effect from "effect/Effect"
import { syncPath } from "./durability.js"
import { removeIf, removeInPlaceIf } from "./removeIf.js"
import { isUnchanged } from "./unchanged.js"

type Step = Effect.Effect<void, FileError>

const lost = (path: string): Step => Effect.fail(FileError.fromCode("EEXIST", { operation: "move", path }))

const renameDirectory = (driver: Driver, from: string, to: string): Step =>
  Effect.flatMap(driver.makeDirectory(to, 0o700), () =>
    Effect.catchAll(driver.rename(from, to), (error) =>
      Effect.flatMap(
        recover(unless(["NotFound"], driver.removeDirectory(to)), ["NotEmpty", "NotADirectory"], () => lost(to)),
        () =>
          // Windows renames onto no directory, not even the claim; which makes its own refusal atomic.
          driver.rules === "windows" && error.reason === "PermissionDenied"
            ? driver.rename(from, to)
            : Effect.fail(error),
      ),
    ),
  )

/** Runs `finish`. If that fails, `to` is removed again, unless it is another writer's by now. */
const orUnclaim = (
  driver: Driver,
  to: string,
  finish: Step,
  isOwn: (stat: Stat) => Effect.Effect<boolean, FileError>,
): Step => Effect.onError(finish, () => warnOnFailure(Effect.asVoid(ifPresent(removeInPlaceIf(driver, to, isOwn)))))

const overEmptyFile = (driver: Driver, from: string, to: string): Step =>
  Effect.flatMap(claimFile(driver, to), () =>
    orUnclaim(driver, to, driver.rename(from, to), ({ size }) => Effect.succeed(size === 0)),
  )

/** What a writer has put at `from` since the link was made stays there, as if it had come just after the move. */
const dropOldName = (driver: Driver, from: string, to: string, source: Stat | undefined): Step =>
  Effect.gen(function* () {
    const linked = source && ((yield* ifPresent(driver.lstat(to))) ?? source)
    // Unsynced, a power cut could keep the second step without the first, and leave the file with no name.
    yield* syncPath(driver, parentOf(to))
    if (!source) return yield* driver.unlink(from)
    if (yield* removeIf(driver, from, (stat) => Effect.succeed(isSameFile(stat, linked)))) return
    const isOvertaken = !isSameFile(linked, source) && isUnchanged(source, yield* ifPresent(driver.lstat(from)))
    if (isOvertaken) yield* lost(to)
  })

const byLink = (driver: Driver, from: string, to: string, source: Stat | undefined): Step =>
  Effect.matchEffect(driver.link(from, to), {
    onSuccess: () =>
      orUnclaim(driver, to, dropOldName(driver, from, to, source), (stat) =>
        Effect.map(
          ifPresent(driver.lstat(from)),
          (now) => isSameFile(stat, now) || (!!source && isUnchanged(source, stat)),
        ),
      ),
    // FAT has no hard links, Linux permits none to another user's file, and a file can have too many.
    onFailure: (error) =>
      recover(Effect.fail(error), ["Unsupported", "PermissionDenied", "TooLarge"], () =>
        overEmptyFile(driver, from, to),
      ),
  })

/**
 * Renames, or fails with EEXIST if `to` is taken. After a failure, both names are as they were. `source` is what was
 * seen at `from`, if that is a name which other writers know.
 */
export const renameExclusive = (driver: Driver, from: string, to: string, type: FileType, source?: Stat): Step => {
  if (type === "Directory") return Effect.uninterruptible(renameDirectory(driver, from, to))
  // Windows cannot take back a link to a file that another program holds.
  const mayLink = !source || (driver.rules !== "windows" && identityOf(source) !== undefined)
  return Effect.uninterruptible(mayLink ? byLink(driver, from, to, source) : overEmptyFile(driver, from, to))
}
