/**
 * A commit makes the program's own calls below, in their order. So whatever was allowed then is allowed now, and no
 * renamed directory, swap or hard link needs a rule of its own.
 */
import { writeAll } from "@pathkit/driver/contents/write"
import type { Driver, Handle, Stat } from "@pathkit/driver/Driver"
import { ifPresent } from "@pathkit/driver/errors/recover"
import { FileError } from "@pathkit/driver/FileError"
import { thenClose, withOpened } from "@pathkit/driver/handles/opened"
import type { File } from "@pathkit/memory/volume/inode"
import type { Slot } from "@pathkit/memory/volume/volume"
import * as Effect from "effect/Effect"
import { piecesOf } from "./patch.js"
import { type OverlayVolume, type Step, timesOf } from "./volume.js"

type Done = Effect.Effect<unknown, FileError>

const fingerprint = (stat: Stat | undefined): string | undefined =>
  stat && `${stat.identity} ${stat.size} ${stat.mtime.getTime()}`

const requireUnchanged = (driver: Driver, path: string, assumed: Stat | undefined): Done =>
  Effect.flatMap(ifPresent(driver.lstat(path)), (stat) => {
    if (fingerprint(stat) === fingerprint(assumed)) return Effect.void
    const detail = "something else has changed it since the overlay did; use Overlay.discard, and run the program again"
    return Effect.fail(new FileError({ reason: "Busy", operation: "commit", path, detail }))
  })

const fill = (volume: OverlayVolume, file: File, handle: Handle): Done =>
  Effect.gen(function* () {
    const { driver } = volume.below
    const { contents } = file
    const patch = volume.patches.get(file)
    if (!patch || file.nlink === 0) return
    const put = (start: number, end: number): Done =>
      Effect.forEach(
        piecesOf(patch.within(start, end)),
        ([from, to]) => writeAll(driver, handle, contents.read(from, to - from), from),
        { discard: true },
      )
    let { size } = yield* driver.stat(handle)
    // Old bytes must not show through a hole.
    if (!patch.covers(patch.kept, Math.min(size, contents.size))) yield* driver.truncate(handle, (size = patch.kept))
    // The file grows first, so that a full disk stops the commit while the old contents are whole.
    yield* Effect.tapError(put(size, contents.size), () => Effect.ignore(driver.truncate(handle, size)))
    yield* put(0, size)
    yield* driver.truncate(handle, contents.size)
    if (volume.synced.has(file)) yield* driver.sync(handle)
  })

const createFile = (volume: OverlayVolume, file: File, path: string, mode: number): Done => {
  const { driver } = volume.below
  const patch = volume.patches.get(file)
  const isEmpty = !patch || (file.contents.size === 0 && !volume.synced.has(file))
  return Effect.flatMap(driver.open(path, { write: true, create: true, exclusive: true, mode }), (handle) =>
    Effect.tapError(thenClose(driver, handle, isEmpty ? Effect.void : fill(volume, file, handle)), () =>
      Effect.ignore(driver.unlink(path)),
    ),
  )
}

const callBelow = (volume: OverlayVolume, step: Step): Done => {
  const { below } = volume
  const { driver } = below
  const { inode } = step
  const at = (slot: Slot): string => below.pathAt(slot) ?? ""
  switch (step.type) {
    case "create":
      if (inode.type === "File") return createFile(volume, inode, at(step.slot), step.mode)
      if (inode.type === "SymbolicLink") return driver.symlink(inode.target, at(step.slot))
      return driver.makeDirectory(at(step.slot), step.mode)
    case "link":
      return driver.link(at(step.from), at(step.slot))
    case "remove":
      return inode.type === "Directory" ? driver.removeDirectory(at(step.slot)) : driver.unlink(at(step.slot))
    case "move":
      return driver.rename(at(step.from), at(step.slot))
  }
  const isThere = below.homesOf(inode).some((home) => below.isSame(home, step.slot))
  const path = isThere ? at(step.slot) : below.pathOf(inode)
  // The call went through a handle, to something that has no name any more.
  if (path === undefined) return Effect.void
  const follow = { followLinks: inode.type !== "SymbolicLink" }
  switch (step.type) {
    case "mode":
      return driver.chmod(path, step.mode)
    case "owner":
      return driver.chown(path, { uid: step.uid, gid: step.gid }, follow)
    case "times":
      return driver.utimes(path, timesOf(inode), follow)
    case "sync":
      return withOpened(driver, path, undefined, (handle) => driver.sync(handle))
    case "contents":
      if (inode.type !== "File" || !volume.patches.has(inode) || inode.nlink === 0) return Effect.void
      return withOpened(driver, path, { write: true, noFollow: true }, (handle) => fill(volume, inode, handle))
  }
}

/** Keeps what is known of the filesystem below true after each step, so that a commit that stops can be taken up again. */
const note = (volume: OverlayVolume, step: Step): Effect.Effect<unknown> => {
  const { below } = volume
  const { inode, slot, type } = step
  if (type === "move") below.vacate(inode, step.from)
  if (type === "move" && step.replaced) below.vacate(step.replaced, slot)
  if (type === "remove") below.vacate(inode, slot)
  if (type === "create" || type === "link" || type === "move") below.settle(inode, slot)
  if (inode.type === "File" && (type === "create" || type === "contents")) volume.queued.delete(inode)
  const path = type === "create" || type === "contents" || type === "times" ? below.pathOf(inode) : undefined
  if (path === undefined) return Effect.void
  return Effect.ignore(Effect.map(below.driver.lstat(path), (stat) => volume.identify(inode, stat)))
}

export const commit = (volume: OverlayVolume): Effect.Effect<void, FileError> =>
  Effect.gen(function* () {
    const { assumptions, below, journal } = volume
    yield* Effect.forEach(assumptions, ([path, stat]) => requireUnchanged(below.driver, path, stat), {
      concurrency: 16,
      discard: true,
    })
    assumptions.clear()
    // An open file must stay readable when its name goes.
    for (const { inode, readable } of volume.handles.values()) {
      if (readable && inode.type === "File" && volume.patches.get(inode)?.kept !== 0)
        yield* Effect.ignore(below.open(inode))
    }
    let done = 0
    const take = (step: Step): Done =>
      Effect.uninterruptible(
        Effect.flatMap(callBelow(volume, step), () => {
          done++
          return note(volume, step)
        }),
      )
    yield* Effect.ensuring(
      Effect.forEach(journal, (step) => Effect.suspend(() => take(step)), { discard: true }),
      Effect.sync(() => journal.splice(0, done)),
    )
    volume.forget()
  })
