/** Moving files and trees: by renaming on one device, and by copying between two. */
import { pooled, traverse } from "@pathkit/driver/concurrency/pool"
import type { Driver, Stat } from "@pathkit/driver/Driver"
import { ifPresent, recover, unless, warnOnFailure } from "@pathkit/driver/errors/recover"
import { restate } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { childOf, nameOf, parentOf, settle } from "@pathkit/driver/paths/locate"
import { foldName } from "@pathkit/path/path/names"
import type { Entry } from "@pathkit/walk/entry"
import * as Effect from "effect/Effect"
import { copyTree } from "./copy.js"
import { makeDurableDirectories, syncPath } from "./durability.js"
import { guardRemoval } from "./guards.js"
import { discard } from "./remove.js"
import { renameExclusive } from "./renameExclusive.js"
import { freshName, staging } from "./temporary.js"
import { checkReplaceable, inspect, onBehalfOf, taken, type Transfer, type TransferOptions } from "./transfer.js"

type Step = Effect.Effect<void, FileError>

/**
 * Whether both ends are one name in one directory, rather than two hard links. The listing decides, since a volume may
 * ignore case whatever the rules of its system are.
 */
const isOneEntry = (driver: Driver, { destination, path }: Transfer): Effect.Effect<boolean, FileError> =>
  Effect.gen(function* () {
    const identity = (at: string): Effect.Effect<string | undefined, FileError> =>
      Effect.map(ifPresent(driver.lstat(at)), (stat) => stat?.identity)
    const there = yield* identity(destination)
    if (there === undefined || there !== (yield* identity(path))) return false
    const [here, beside] = [yield* driver.stat(parentOf(path)), yield* driver.stat(parentOf(destination))]
    if (here.identity !== beside.identity) return false
    if (nameOf(path) === nameOf(destination)) return true
    const names = (yield* driver.list(parentOf(path))).map(({ name }) => name)
    return !(names.includes(nameOf(path)) && names.includes(nameOf(destination)))
  })

const crossesDevices = (driver: Driver, transfer: Transfer): Effect.Effect<boolean, FileError> =>
  Effect.map(
    Effect.forEach([transfer.path, transfer.destination], (end) => onBehalfOf(transfer, driver.stat(parentOf(end)))),
    ([here, there]) => here.dev !== there.dev,
  )

interface Mode {
  readonly overwrite: boolean | undefined
  /** Whether this puts a copy in place, which must be on the disk before its source goes. */
  readonly staged: boolean
}

/** Renames, and merges a directory into one that is there. Where that proves to cross devices, it copies instead. */
const relocate = (driver: Driver, transfer: Transfer, source: Stat, mode: Mode): Step =>
  Effect.gen(function* () {
    const { destination, path } = transfer
    const existing = yield* onBehalfOf(transfer, unless(["NotFound"], driver.lstat(destination)))
    const byCopy = (): Step => moveAcross(driver, transfer, source, mode.overwrite, parentOf(destination))
    const orCopy = (rename: Step): Step =>
      recover(onBehalfOf(transfer, rename), mode.staged ? [] : ["CrossDevice"], byCopy)
    if (!mode.overwrite) {
      if (existing) return yield* Effect.fail(taken(transfer))
      // A directory claims its new name before it renames, which is not worth doing where the rename cannot work.
      const isFar = source.type === "Directory" && !mode.staged && (yield* crossesDevices(driver, transfer))
      return yield* isFar ? byCopy() : orCopy(renameExclusive(driver, path, destination, source.type))
    }
    if (existing) yield* checkReplaceable(driver, transfer, source, existing)
    if (existing?.identity === source.identity) {
      // Renaming one hard link onto another does nothing, and would leave both.
      if (source.nlink > 1 && !(yield* isOneEntry(driver, transfer))) yield* onBehalfOf(transfer, driver.unlink(path))
    } else if (existing?.type !== "Directory") yield* orCopy(driver.rename(path, destination))
    else if (existing.dev !== source.dev && !mode.staged) yield* moveAcross(driver, transfer, source, true, destination)
    else yield* merge(driver, transfer, mode)
  })

const within = (transfer: Transfer, name: string): Transfer => ({
  operation: transfer.operation,
  path: childOf(transfer.path, name),
  destination: childOf(transfer.destination, name),
})

const merge = (driver: Driver, transfer: Transfer, mode: Mode): Step =>
  Effect.gen(function* () {
    const { destination, path } = transfer
    if (mode.staged) yield* Effect.ignore(driver.chmod(path, 0o700))
    for (const { name } of yield* onBehalfOf(transfer, driver.list(path))) {
      const child = within(transfer, name)
      yield* relocate(driver, child, yield* onBehalfOf(child, driver.lstat(child.path)), mode)
    }
    // Unsynced, a power cut could keep the removal of the directory without the renames out of it.
    yield* onBehalfOf(
      transfer,
      Effect.flatMap(syncPath(driver, destination), () => driver.removeDirectory(path)),
    )
  })

/** Removes what was copied and no more: what has come into the source meanwhile stays, and so does its directory. */
const removeCopied = (driver: Driver, copied: ReadonlyArray<readonly [Entry, Stat]>): Step =>
  Effect.gen(function* () {
    const directories = copied.filter(([entry]) => entry.type === "Directory")
    const locked = directories.filter(([, stat]) => (stat.mode & 0o700) !== 0o700)
    const leaves = copied.filter(([entry]) => entry.type !== "Directory")
    yield* pooled(locked, ([{ path }, { mode }]) => Effect.ignore(driver.chmod(path, mode | 0o700)))
    yield* pooled(leaves, ([{ path }]) => unless(["NotFound"], driver.unlink(path)))
    for (const [{ path }] of directories) yield* driver.removeDirectory(path.slice(0, -1))
  })

/** Copies to a hidden name in `stage`, syncs, renames that into place, and only then removes the source. */
const moveAcross = (
  driver: Driver,
  transfer: Transfer,
  source: Stat,
  overwrite: boolean | undefined,
  stage: string,
): Step =>
  Effect.uninterruptibleMask((restore) =>
    Effect.gen(function* () {
      let copied: Array<readonly [Entry, Stat]> = []
      const copyTo = (destination: string, overwrite: boolean | undefined): Step => {
        copied = []
        const onCopied = (entry: Entry, stat: Stat): Step => Effect.sync(() => void copied.push([entry, stat]))
        const plan = { durable: true, onCopied, overwrite, owner: true, times: true }
        return restore(copyTree(driver, { ...transfer, destination }, source, plan))
      }
      const throughStage = (name: string): Step =>
        Effect.gen(function* () {
          yield* copyTo(name, false)
          // The copy's own name must be on the disk before it is renamed.
          yield* syncPath(driver, stage)
          yield* relocate(driver, { ...transfer, path: name }, yield* driver.lstat(name), { overwrite, staged: true })
        }).pipe(
          Effect.onError(() => warnOnFailure(discard(driver, name))),
          Effect.mapError((error) => inRealNames(error, name, transfer)),
        )

      yield* onBehalfOf(transfer, driver.access(parentOf(transfer.path), { write: true }))
      // A union filesystem may refuse even the rename within one directory, and the destination may hold a mount.
      yield* recover(throughStage(freshName(stage, staging)), ["CrossDevice"], () =>
        copyTo(transfer.destination, overwrite),
      )
      const kept = "the destination is complete, but the source is not removed, or not all of it"
      yield* Effect.mapError(
        Effect.flatMap(syncPath(driver, stage), () => removeCopied(driver, copied)),
        (error) => restate(error, transfer, `${kept}: ${error.message.replace(/ \(\w+\)$/, "")}`),
      )
    }),
  )

/** `error` without the hidden name `staged`, which stands for the destination as a target and for the source as an origin. */
const inRealNames = (error: FileError, staged: string, transfer: Transfer): FileError => {
  const swap = (path: string, real: string): string =>
    path.startsWith(staged) ? real + path.slice(staged.length) : path
  if (error.destination === undefined) return restate(error, transfer)
  return restate(error, {
    ...transfer,
    path: swap(error.path, transfer.path),
    destination: swap(error.destination, transfer.destination),
  })
}

/** Looks through a merge for what would stop it, so that it does not stop halfway. */
const checkMerge = (driver: Driver, top: Transfer): Step =>
  traverse([top], (transfer) =>
    Effect.gen(function* () {
      const existing = yield* unless(["NotFound"], driver.lstat(transfer.destination))
      if (existing === undefined) return undefined
      yield* checkReplaceable(driver, transfer, yield* driver.lstat(transfer.path), existing)
      if (existing.type !== "Directory") return undefined
      return { children: (yield* driver.list(transfer.path)).map(({ name }) => within(transfer, name)) }
    }),
  )

/** `written` is the source as the caller gave it. */
export const move = (
  driver: Driver,
  from: string,
  to: string,
  options: TransferOptions | undefined,
  written: string,
): Step =>
  Effect.gen(function* () {
    yield* guardRemoval(driver, "move", from, written)
    // A `..` after a directory that is about to move would lead nowhere.
    const transfer: Transfer = {
      operation: "move",
      path: yield* settle(driver, from),
      destination: yield* settle(driver, to),
    }
    // Where case is ignored, the new spelling of a name seems taken, by the very thing that is to get it.
    const mayRespell =
      nameOf(from) !== nameOf(to) && foldName(nameOf(from), "darwin") === foldName(nameOf(to), "darwin")
    if (mayRespell && (yield* isOneEntry(driver, transfer))) return yield* driver.rename(from, to)
    const source = yield* inspect(driver, transfer, options?.overwrite)
    if (options?.overwrite && source.type === "Directory") yield* checkMerge(driver, transfer)
    if (options?.parents) yield* makeDurableDirectories(driver, parentOf(transfer.destination))
    yield* relocate(driver, transfer, source, { overwrite: options?.overwrite, staged: false })
  })
