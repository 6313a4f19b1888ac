/** Copying one file or link. */
import { writeAll } from "@pathkit/driver/contents/write"
import type { Driver, Handle, Stat } from "@pathkit/driver/Driver"
import { unless, warnOnFailure } from "@pathkit/driver/errors/recover"
import type { FileError } from "@pathkit/driver/FileError"
import { withCreated, withOpened } from "@pathkit/driver/handles/opened"
import { parentOf } from "@pathkit/driver/paths/locate"
import * as Effect from "effect/Effect"
import { imitate, type Kept, setIdBits } from "./attributes.js"
import { syncHandle, syncPath } from "./durability.js"
import { claimName, staging } from "./temporary.js"

/** How closely a copy follows its source, and whether it is synced. */
export interface Fidelity extends Kept {
  readonly durable?: boolean | undefined
}

const chunkSize = 1024 * 1024

/** Writes the rest of `source` to `target`. `size` is a hint. */
export const pump = (driver: Driver, source: Handle, target: Handle, size: number): Effect.Effect<void, FileError> =>
  Effect.flatMap(driver.read(source, Math.min(Math.max(size, 16 * 1024), chunkSize)), (chunk) =>
    chunk.length === 0
      ? Effect.void
      : Effect.flatMap(writeAll(driver, target, chunk), () => pump(driver, source, target, size)),
  )

/** Runs `create`, which makes `path`, and then `finish`. Unless both succeed, `path` is gone again. */
const allOrNothing = (
  driver: Driver,
  path: string,
  create: Effect.Effect<void, FileError>,
  finish: Effect.Effect<unknown, FileError>,
): Effect.Effect<void, FileError> =>
  Effect.uninterruptible(
    Effect.flatMap(create, () => Effect.onError(Effect.asVoid(finish), () => warnOnFailure(driver.unlink(path)))),
  )

/** Copies to a name that must be free. A failure leaves nothing there. */
export const copyLeaf = (
  driver: Driver,
  from: string,
  to: string,
  source: Stat,
  fidelity: Fidelity,
): Effect.Effect<void, FileError> => {
  if (source.type === "SymbolicLink") {
    return Effect.flatMap(driver.readLink(from), (target) =>
      allOrNothing(driver, to, driver.symlink(target, to), imitate(driver, to, source, fidelity)),
    )
  }
  // The kernel's copy gives the same file, unless the size lies, as in /proc, or the mode depends on the owner.
  if (driver.copyFile && source.size > 0 && (source.mode & setIdBits) === 0 && !fidelity.owner) {
    if (!fidelity.times && !fidelity.durable) return driver.copyFile(from, to)
    const finish = Effect.gen(function* () {
      if (fidelity.times)
        yield* unless(["Unsupported"], driver.utimes(to, { atime: source.atime, mtime: source.mtime }))
      if (fidelity.durable) yield* syncPath(driver, to)
    })
    return allOrNothing(driver, to, driver.copyFile(from, to), finish)
  }
  return withCreated(driver, to, (target) =>
    Effect.gen(function* () {
      yield* withOpened(driver, from, undefined, (handle) => pump(driver, handle, target, source.size))
      yield* imitate(driver, target, source, fidelity)
      if (fidelity.durable) yield* syncHandle(driver, target)
    }),
  )
}

/** Copies beside `to`, and renames. So `to` is old or new, whole, and a link there is replaced, never written through. */
export const replaceLeaf = (
  driver: Driver,
  from: string,
  to: string,
  source: Stat,
  fidelity: Fidelity,
): Effect.Effect<void, FileError> =>
  claimName(parentOf(to), staging, (name) =>
    Effect.onError(
      Effect.flatMap(copyLeaf(driver, from, name, source, { ...fidelity, durable: true }), () =>
        driver.rename(name, to),
      ),
      () => Effect.ignore(driver.unlink(name)),
    ),
  )
