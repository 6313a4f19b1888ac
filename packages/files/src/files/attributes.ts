/** Giving a new file the owner, mode and times of the one that it stands for. */
import type { Driver, Handle, Stat } from "@pathkit/driver/Driver"
import { unless } from "@pathkit/driver/errors/recover"
import type { FileError } from "@pathkit/driver/FileError"
import * as Effect from "effect/Effect"

/** What is carried over besides the mode. */
export interface Kept {
  readonly owner?: boolean | undefined
  readonly times?: boolean | undefined
}

export const setIdBits = 0o6000

/** Whether `call` worked. Only root gives files away, a container may not know an id, and FAT has no owners or modes. */
const ifPermitted = (call: Effect.Effect<void, FileError>): Effect.Effect<boolean | undefined, FileError> =>
  unless(["PermissionDenied", "InvalidArgument", "Unsupported"], Effect.as(call, true))

/** The mode of `model`, less what would grant more under another owner or group than it did there. */
const safeMode = (
  driver: Driver,
  target: string | Handle,
  model: Stat,
  keepOwner: boolean,
): Effect.Effect<number, FileError> =>
  Effect.gen(function* () {
    let { gid, uid } = yield* driver.stat(target)
    if (keepOwner && uid !== model.uid && (yield* ifPermitted(driver.chown(target, { uid: model.uid }))))
      uid = model.uid
    if (keepOwner && gid !== model.gid && (yield* ifPermitted(driver.chown(target, { gid: model.gid }))))
      gid = model.gid
    let mode = model.mode
    if (uid !== model.uid && model.type === "File") mode &= ~0o4000
    if (gid !== model.gid && model.type === "File") mode &= ~0o2000
    if (gid !== model.gid && keepOwner) mode &= ~0o070 | ((mode & 0o007) << 3)
    return mode
  })

/** The owner is set first, because that clears the set-id bits. */
export const imitate = (
  driver: Driver,
  target: string | Handle,
  model: Stat,
  kept: Kept,
): Effect.Effect<void, FileError> =>
  Effect.gen(function* () {
    const times = { atime: model.atime, mtime: model.mtime }
    if (model.type === "SymbolicLink") {
      const itself = { followLinks: false }
      if (kept.owner) yield* ifPermitted(driver.chown(target, { uid: model.uid, gid: model.gid }, itself))
      if (kept.times) yield* ifPermitted(driver.utimes(target, times, itself))
      return
    }
    const mayDiffer = kept.owner || (model.mode & setIdBits) !== 0
    const mode = mayDiffer ? yield* safeMode(driver, target, model, kept.owner === true) : model.mode
    yield* Effect.catchAll(driver.chmod(target, mode), (error) =>
      error.reason === "Unsupported" || error.code === "EPERM" ? Effect.void : Effect.fail(error),
    )
    if (kept.times) yield* unless(["Unsupported"], driver.utimes(target, times))
  })
