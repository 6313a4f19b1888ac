/** Moving by a copy, where no rename can do it. */
import { pooled } from "@pathkit/driver/concurrency/pool"
import type { Driver, Stat } from "@pathkit/driver/Driver"
import { ifPresent, recover, unless, warnOnFailure } from "@pathkit/driver/errors/recover"
import { refuse, restate } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { parentOf } from "@pathkit/driver/paths/locate"
import { extensionAt } from "@pathkit/driver/port/abilities"
import { identityOf } from "@pathkit/driver/port/identity"
import type { Entry } from "@pathkit/walk/entry"
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { copyTree } from "./copy/tree.js"
import { syncPath } from "./durability.js"
import { discard } from "./remove.js"
import { removeIf, removeInPlaceIf, removeOwn } from "./removeIf.js"
import { freshName, staging } from "./temporary.js"
import { onBehalfOf, type Transfer } from "./transfer.js"
import { isUnchanged, sameContents, tickOf } from "./unchanged.js"

type Step = Effect.Effect<void, FileError>

/** An entry of the source, as it was just before it was copied. */
interface Copied {
  readonly entry: Entry
  readonly seen: Stat
}

/** Whether the file at `path` is gone, as it may be only if `copy` holds what it does. `began` is when the move did. */
const removeLeaf = (
  driver: Driver,
  path: string,
  seen: Stat,
  copy: string,
  began: number,
): Effect.Effect<boolean, FileError> =>
  Effect.gen(function* () {
    // A store's version settles it, and its rename is a copy.
    if (seen.version) return yield* removeInPlaceIf(driver, path, (now) => Effect.succeed(isUnchanged(seen, now)))
    const before = yield* driver.lstat(path)
    if (!isUnchanged(seen, before)) return false
    const timesTell =
      seen.mtime.getTime() + tickOf(seen.mtime) < began &&
      seen.ctime.getTime() === before.ctime.getTime() &&
      identityOf(seen) !== undefined
    return yield* removeIf(driver, path, (now, at) =>
      isUnchanged(seen, now) && !timesTell
        ? Effect.map(ifPresent(sameContents(driver, at, copy, seen)), Boolean)
        : Effect.succeed(isUnchanged(seen, now)),
    )
  })

/**
 * Removes what was copied and no more: what is new or changed in the source stays, and so does its directory. What has
 * gone by itself is no failure, unless it `mustFind` it.
 */
const removeCopied = (
  driver: Driver,
  transfer: Transfer,
  copied: ReadonlyArray<Copied>,
  began: number,
  mustFind: boolean,
): Step =>
  Effect.gen(function* () {
    const directories = copied.filter(({ entry }) => entry.type === "Directory")
    const locked = directories.filter(({ seen }) => (seen.mode & 0o700) !== 0o700)
    const leaves = copied.filter(({ entry }) => entry.type !== "Directory")
    yield* pooled(locked, ({ entry, seen }) => Effect.ignore(driver.chmod(entry.path, seen.mode | 0o700)))
    const gone = yield* pooled(leaves, ({ entry: { path }, seen }) =>
      unless(
        mustFind ? [] : ["NotFound"],
        removeLeaf(driver, path, seen, transfer.destination + path.slice(transfer.path.length), began),
      ),
    )
    const changed = leaves[gone.indexOf(false)]?.entry.path
    for (const { entry } of directories) {
      yield* unless(changed ? ["NotFound", "NotEmpty"] : ["NotFound"], driver.removeDirectory(entry.path.slice(0, -1)))
    }
    if (changed)
      yield* refuse(
        { operation: "remove", path: changed },
        "Busy",
        "it no longer matches its copy, for another writer has changed one of them",
      )
  })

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

export interface Crossing {
  readonly overwrite: boolean | undefined
  /** The directory on the destination's device in which the copy is prepared. */
  readonly stage: string
  /** Renames the finished copy to the destination. */
  readonly publish: (staged: string, stat: Stat) => Step
}

/** Copies to a hidden name, syncs, renames that into place, and only then removes the source. */
export const moveAcross = (
  driver: Driver,
  transfer: Transfer,
  source: Stat,
  { overwrite, publish, stage }: Crossing,
): Step =>
  Effect.uninterruptibleMask((restore) =>
    Effect.gen(function* () {
      const { destination, path } = transfer
      // On a store each file appears whole by itself, with nothing to sync, and a rename would copy it once more.
      const isStore = (yield* extensionAt(driver, "startUpload", destination)) !== undefined
      let copied: Array<Copied> = []
      /** The copy of a single file that has replaced nothing, which can be taken back: of two moves of it, one wins. */
      let own: Stat | undefined
      const copyTo = (destination: string, overwrite: boolean | undefined): Step => {
        copied = []
        const onCopied = (entry: Entry, seen: Stat): Step => Effect.sync(() => void copied.push({ entry, seen }))
        const plan = { durable: !isStore, onCopied, overwrite, owner: !isStore, times: true }
        return restore(copyTree(driver, { ...transfer, destination }, source, plan))
      }
      const throughStage = (name: string): Step =>
        Effect.gen(function* () {
          yield* copyTo(name, false)
          // The copy's own name must be on the disk before it is renamed.
          yield* syncPath(driver, stage)
          const stat = yield* driver.lstat(name)
          yield* publish(name, stat)
          if (!overwrite && stat.type !== "Directory") own = stat
        }).pipe(
          Effect.onError(() => warnOnFailure(discard(driver, name))),
          Effect.mapError((error) => inRealNames(error, name, transfer)),
        )

      yield* onBehalfOf(transfer, driver.access(parentOf(path), { write: true }))
      const began = yield* Clock.currentTimeMillis
      if (isStore) {
        yield* copyTo(destination, overwrite)
        if (!overwrite && source.type !== "Directory")
          own = yield* onBehalfOf(transfer, ifPresent(driver.lstat(destination)))
      } else {
        // A union filesystem may refuse even the rename within one directory, and the destination may hold a mount.
        yield* recover(throughStage(freshName(stage, staging)), ["CrossDevice"], () => copyTo(destination, overwrite))
      }

      const finish = Effect.flatMap(isStore ? Effect.void : syncPath(driver, stage), () =>
        removeCopied(driver, transfer, copied, began, own !== undefined),
      )
      yield* Effect.catchAll(finish, (error) => {
        const undone = Effect.gen(function* () {
          const now = error.reason === "NotFound" ? undefined : yield* driver.lstat(path)
          // The two differ, and the source does not show it: it may be the copy that has been written to.
          const isInDoubt = error.reason === "Busy" && error.code === undefined && isUnchanged(source, now)
          yield* own && !isInDoubt ? removeOwn(driver, destination, own) : Effect.fail(error)
        })
        const kept = "the destination is complete, but the source is not removed, or not all of it"
        return Effect.matchEffect(undone, {
          onSuccess: () => Effect.fail(restate(error, transfer)),
          onFailure: () => Effect.fail(restate(error, transfer, `${kept}: ${error.message.replace(/ \(\w+\)$/, "")}`)),
        })
      })
    }),
  )
