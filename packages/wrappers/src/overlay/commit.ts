/**
 * A commit makes the program's own calls below, in their order. So whatever was allowed then is allowed now, and no
 * renamed directory, swap or hard link needs a rule of its own.
 */
import { writeAll } from "@pathkit/driver/contents/write"
import type { Handle } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { thenClose, withOpened } from "@pathkit/driver/handles/opened"
import type { File, Inode } from "@pathkit/memory/volume/inode"
import type { Slot } from "@pathkit/memory/volume/volume"
import * as Effect from "effect/Effect"
import { assumptionsOf, verify } from "./conflicts.js"
import { withoutDrafts } from "./drafts.js"
import { piecesOf } from "./patch.js"
import { type OverlayVolume, type Step, timesOf } from "./volume.js"

type Done = Effect.Effect<unknown, FileError>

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

/** Keeps the names that are known below true after each step, so that a commit that stops can be taken up again. */
const note = (volume: OverlayVolume, step: Step): void => {
  const { below } = volume
  const { inode, slot, type } = step
  if (type === "move") below.vacate(inode, step.from)
  if (type === "move" && step.replaced) below.vacate(step.replaced, slot)
  if (type === "remove") below.vacate(inode, slot)
  if (type === "create" || type === "link" || type === "move") below.settle(inode, slot)
  if (inode.type === "File" && (type === "create" || type === "contents")) volume.queued.delete(inode)
}

export const commit = (volume: OverlayVolume): Effect.Effect<void, FileError> =>
  Effect.gen(function* () {
    const { below } = volume
    const journal = (volume.journal = withoutDrafts(volume))
    const assumptions = assumptionsOf(volume)
    yield* Effect.forEach(assumptions.flat(), (each) => verify(volume, each), { concurrency: 16, discard: true })
    // An open file must stay readable when its name goes.
    for (const { inode, readable } of volume.handles.values()) {
      if (readable && inode.type === "File" && volume.patches.get(inode)?.kept !== 0)
        yield* Effect.ignore(below.open(inode))
    }

    /** What this commit has changed since it last looked at it. A store gives what is renamed a new identity and time. */
    const disturbed = new Set<Inode>()
    const isDisturbed = (inode: Inode | undefined): boolean =>
      inode !== undefined && (disturbed.has(inode) || isDisturbed(below.homesOf(inode).at(-1)?.directory))
    const look = (inode: Inode): Effect.Effect<unknown> => {
      const path = below.pathOf(inode)
      if (path === undefined) return Effect.void
      return Effect.ignore(
        Effect.map(below.driver.lstat(path), (stat) => {
          volume.identify(inode, stat)
          if (inode.type !== "Directory") disturbed.delete(inode)
        }),
      )
    }

    let done = 0
    const take = (step: Step, index: number): Done =>
      Effect.gen(function* () {
        const { inode, slot, type } = step
        // A long commit leaves others time to write, so a step that destroys contents looks once more.
        for (const assumed of type === "remove" || type === "move" || type === "contents" ? assumptions[index] : []) {
          const isTarget = type !== "move" || assumed.slot === slot
          if (isTarget && !isDisturbed(assumed.inode)) yield* verify(volume, assumed)
        }
        const writes = type === "create" || type === "contents" || type === "times"
        if (type === "move" || (writes && inode.type !== "Directory")) disturbed.add(inode)
        yield* callBelow(volume, step)
        done++
        note(volume, step)
        if (writes) yield* look(inode)
      })
    // The next commit must not take the work of this one for that of another.
    const stop = Effect.suspend(() => {
      journal.splice(0, done)
      const needed = assumptionsOf(volume).flatMap((each) => each.flatMap(({ inode }) => inode ?? []))
      return Effect.forEach(needed.filter(isDisturbed), look, { discard: true })
    })
    yield* Effect.ensuring(
      Effect.forEach(journal, (step, index) => Effect.uninterruptible(take(step, index)), { discard: true }),
      stop,
    )
    volume.forget()
  })
