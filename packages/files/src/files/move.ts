/** Moving files and trees: by renaming on one device, and by copying between two. */
import { traverse } from "@pathkit/driver/concurrency/pool"
import type { Driver, Stat } from "@pathkit/driver/Driver"
import { ifPresent, recover, unless } from "@pathkit/driver/errors/recover"
import type { FileError } from "@pathkit/driver/FileError"
import { childOf, nameOf, parentOf, settle } from "@pathkit/driver/paths/locate"
import { extensionAt } from "@pathkit/driver/port/abilities"
import { isSameFile } from "@pathkit/driver/port/identity"
import { foldName } from "@pathkit/path/path/names"
import * as Effect from "effect/Effect"
import { makeDurableDirectories, syncPath } from "./durability.js"
import { guardRemoval } from "./guards.js"
import { moveAcross } from "./moveAcross.js"
import { removeIf } from "./removeIf.js"
import { rename } from "./rename.js"
import { renameExclusive } from "./renameExclusive.js"
import {
  checkReplaceable,
  checkSpelling,
  inspect,
  isOneEntry,
  onBehalfOf,
  taken,
  type Transfer,
  type TransferOptions,
  type Written,
} from "./transfer.js"
import { isUnchanged } from "./unchanged.js"

type Step = Effect.Effect<void, FileError>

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

/** Renaming one hard link onto another does nothing, and would leave both. */
const dropSecondName = (driver: Driver, transfer: Transfer, source: Stat): Step =>
  Effect.gen(function* () {
    if (source.nlink < 2 || (yield* isOneEntry(driver, transfer))) return
    const hasOtherName = (stat: Stat): Effect.Effect<boolean, FileError> =>
      Effect.map(ifPresent(driver.lstat(transfer.destination)), (there) => !!there && isUnchanged(source, stat))
    yield* onBehalfOf(transfer, ifPresent(removeIf(driver, transfer.path, hasOtherName)))
  })

/** Renames, and merges a directory into one that is there. Where that proves to cross devices, it copies instead. */
const relocate = (driver: Driver, transfer: Transfer, source: Stat, mode: Mode): Step =>
  Effect.gen(function* () {
    const { destination, path } = transfer
    const { overwrite, staged } = mode
    const existing = yield* onBehalfOf(transfer, unless(["NotFound"], driver.lstat(destination)))
    const publish = (name: string, stat: Stat): Step =>
      relocate(driver, { ...transfer, path: name }, stat, { overwrite, staged: true })
    const byCopy = (stage = parentOf(destination)): Step =>
      moveAcross(driver, transfer, source, { overwrite, publish, stage })
    const orCopy = (rename: Step): Step =>
      recover(onBehalfOf(transfer, rename), staged ? [] : ["CrossDevice"], () => byCopy())

    if (existing && !overwrite) return yield* Effect.fail(taken(transfer))
    if (existing) yield* checkReplaceable(driver, transfer, source, existing)
    if (isSameFile(existing, source)) return yield* dropSecondName(driver, transfer, source)
    // A store's rename is a copy too, but one that can neither refuse a taken name nor spare a new write.
    if (!staged && (yield* extensionAt(driver, "startUpload", destination))) {
      return yield* existing && (yield* isOneEntry(driver, transfer)) ? Effect.void : byCopy()
    }
    if (!overwrite) {
      // A directory claims its new name before it renames, which is not worth doing where the rename cannot work.
      const isFar = source.type === "Directory" && !staged && (yield* crossesDevices(driver, transfer))
      yield* isFar
        ? byCopy()
        : orCopy(renameExclusive(driver, path, destination, source.type, staged ? undefined : source))
    } else if (existing?.type === "Directory") {
      yield* existing.dev !== source.dev && !staged ? byCopy(destination) : merge(driver, transfer, mode)
    } else {
      yield* orCopy(driver.rename(path, destination))
      // Identities are unknown here, so the two may have been one file.
      if (existing?.identity === source.identity) yield* dropSecondName(driver, transfer, source)
    }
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
      const source = yield* onBehalfOf(child, unless(mode.staged ? [] : ["NotFound"], driver.lstat(child.path)))
      if (source) yield* relocate(driver, child, source, mode)
    }
    // Unsynced, a power cut could keep the removal of the directory without the renames out of it.
    yield* onBehalfOf(
      transfer,
      Effect.flatMap(syncPath(driver, destination), () => driver.removeDirectory(path)),
    )
  })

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

export const move = (
  driver: Driver,
  from: string,
  to: string,
  options: TransferOptions | undefined,
  written: Written,
): Step =>
  Effect.gen(function* () {
    yield* guardRemoval(driver, "move", from, written.from)
    // A `..` after a directory that is about to move would lead nowhere.
    const transfer: Transfer = {
      operation: "move",
      path: yield* settle(driver, from),
      destination: yield* settle(driver, to),
    }
    // Where case is ignored, the new spelling of a name seems taken, by the very thing that is to get it.
    const mayRespell =
      nameOf(from) !== nameOf(to) && foldName(nameOf(from), "darwin") === foldName(nameOf(to), "darwin")
    if (mayRespell && (yield* isOneEntry(driver, transfer))) return yield* rename(driver, from, to, written)
    const source = yield* inspect(driver, transfer, options?.overwrite)
    yield* checkSpelling(driver, transfer, source, written)
    if (options?.overwrite && source.type === "Directory") yield* checkMerge(driver, transfer)
    if (options?.parents) yield* makeDurableDirectories(driver, parentOf(transfer.destination))
    yield* relocate(driver, transfer, source, { overwrite: options?.overwrite, staged: false })
  })
