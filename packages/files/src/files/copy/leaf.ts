/** Copying one file or link. */
import type { Driver, Handle, Stat } from "@pathkit/driver/Driver"
import { recover, unless, warnOnFailure } from "@pathkit/driver/errors/recover"
import type { FileError } from "@pathkit/driver/FileError"
import { thenClose, withCreated, withOpened } from "@pathkit/driver/handles/opened"
import { parentOf } from "@pathkit/driver/paths/locate"
import { extensionAt } from "@pathkit/driver/port/abilities"
import { extension } from "@pathkit/driver/port/extensions"
import * as Effect from "effect/Effect"
import { imitate, type Kept, setIdBits } from "../attributes.js"
import { syncHandle, syncPath } from "../durability.js"
import { claimName, staging } from "../temporary.js"
import { ifAnswered } from "../unchanged.js"
import { largestChunk, pump } from "./pump.js"

/** How closely a copy follows its source, and whether it is synced. */
export interface Fidelity extends Kept {
  readonly durable?: boolean | undefined
}

/** One file or link to copy. */
export interface Leaf {
  readonly from: string
  readonly to: string
  readonly source: Stat
  /** Is shown the new file, so that it can later be told from another writer's. */
  readonly onMade?: ((made: Stat) => void) | undefined
}

type Step = Effect.Effect<void, FileError>

const fill = (driver: Driver, { from, source: { size } }: Leaf, target: Handle, holes: boolean): Step =>
  withOpened(driver, from, undefined, (handle) =>
    Effect.asVoid(
      pump(driver, handle, target, { chunkSize: Math.min(Math.max(size, 16 * 1024), largestChunk), holes }),
    ),
  )

const show = ({ onMade }: Leaf, look: () => Effect.Effect<Stat, FileError>): Step =>
  onMade ? Effect.map(ifAnswered(unless(["NotFound"], look())), (made) => made && onMade(made)) : Effect.void

/** Runs `create`, which makes the leaf, and then `finish`. Unless both succeed, it is gone again. */
const allOrNothing = (driver: Driver, leaf: Leaf, create: Step, finish: Step): Step => {
  const rest = Effect.flatMap(finish, () => show(leaf, () => driver.lstat(leaf.to)))
  return Effect.uninterruptible(
    Effect.flatMap(create, () => Effect.onError(rest, () => warnOnFailure(driver.unlink(leaf.to)))),
  )
}

/** The copy as one step of a store, which keeps no attributes; or `undefined` if that is not where it goes. */
const upload = (driver: Driver, leaf: Leaf, exclusive: boolean): Effect.Effect<Step | undefined> =>
  Effect.map(extensionAt(driver, "startUpload", leaf.to), (start) => {
    const { from, source, to } = leaf
    if (!start || source.type !== "File") return undefined
    const [finish, copyWhole] = [extension(driver, "finishUpload")!, extension(driver, "copyWhole")]
    const thenShow = (step: Effect.Effect<unknown, FileError>): Step =>
      allOrNothing(driver, leaf, Effect.asVoid(step), Effect.void)
    const streamed = Effect.uninterruptibleMask((restore) =>
      Effect.flatMap(start(to, { exclusive }), (handle) =>
        thenClose(
          driver,
          handle,
          Effect.flatMap(restore(fill(driver, leaf, handle, false)), () => thenShow(finish(handle))),
        ),
      ),
    )
    return copyWhole && source.version
      ? recover(thenShow(copyWhole(from, to, { exclusive })), ["CrossDevice", "Unsupported"], () => streamed)
      : streamed
  })

const create = (driver: Driver, leaf: Leaf, fidelity: Fidelity): Step => {
  const { from, source, to } = leaf
  if (source.type === "SymbolicLink") {
    return Effect.flatMap(driver.readLink(from), (target) =>
      allOrNothing(driver, leaf, driver.symlink(target, to), imitate(driver, to, source, fidelity)),
    )
  }
  const stepByStep = (): Step =>
    withCreated(driver, to, (target) =>
      Effect.gen(function* () {
        yield* fill(driver, leaf, target, source.size > largestChunk)
        yield* imitate(driver, target, source, fidelity)
        if (fidelity.durable) yield* syncHandle(driver, target)
        yield* show(leaf, () => driver.stat(target))
      }),
    )
  // The kernel's copy gives the same file, unless the size lies, as in /proc, or the mode depends on the owner.
  if (!driver.copyFile || source.size === 0 || (source.mode & setIdBits) !== 0 || fidelity.owner) return stepByStep()
  const finish = Effect.gen(function* () {
    if (fidelity.times) yield* unless(["Unsupported"], driver.utimes(to, { atime: source.atime, mtime: source.mtime }))
    if (fidelity.durable) yield* syncPath(driver, to)
  })
  return recover(
    allOrNothing(driver, leaf, driver.copyFile(from, to), finish),
    ["CrossDevice", "Unsupported"],
    stepByStep,
  )
}

/** Copies to a name that must be free. A failure leaves nothing there. */
export const copyLeaf = (driver: Driver, leaf: Leaf, fidelity: Fidelity): Step =>
  Effect.flatMap(upload(driver, leaf, true), (step) => step ?? create(driver, leaf, fidelity))

/** Copies beside `to`, and renames. So `to` is old or new, whole, and a link there is replaced, never written through. */
export const replaceLeaf = (driver: Driver, { from, source, to }: Leaf, fidelity: Fidelity): Step =>
  Effect.flatMap(
    upload(driver, { from, source, to }, false),
    (step) =>
      step ??
      claimName(parentOf(to), staging, (name) =>
        Effect.onError(
          Effect.flatMap(create(driver, { from, source, to: name }, fidelity), () => driver.rename(name, to)),
          () => Effect.ignore(driver.unlink(name)),
        ),
      ),
  )
