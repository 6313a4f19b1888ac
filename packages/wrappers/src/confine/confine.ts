import type { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import type { TextError } from "@pathkit/driver/paths/input"
import * as Effect from "effect/Effect"
import { guard } from "./guard.js"
import { type Lock, makeLock } from "./lock.js"
import { readOnly } from "./readOnly.js"
import { findRoot } from "./root.js"
import { serialize } from "./serialize.js"
import { guardWatch } from "./watch.js"

const locks = new WeakMap<Driver | Driver["user"], Lock>()

/**
 * Confinements of one filesystem can move each other's names, so they take one lock. A wrapper hands on the very `user`
 * effect of the driver below it, which therefore stands for the filesystem.
 */
const lockOf = (driver: Driver): Lock => {
  if (!locks.has(driver.user)) locks.set(driver.user, makeLock())
  return locks.get(driver) ?? locks.get(driver.user)!
}

export const confine = <Input extends string>(
  below: Driver,
  input: Input,
  isReadOnly: boolean,
): Effect.Effect<Driver, FileError | TextError<Input>> =>
  Effect.map(findRoot(below, input), (root) => {
    const lock = lockOf(below)
    const guarded: Driver = {
      ...guard(below, root),
      watch: guardWatch(below, root, lock),
      // A new effect, so that a confinement beyond a wrapper of this one gets another lock. That wrapper may have a
      // lock too, as an overlay has, and two fibers must never take the two in opposite orders.
      user: Effect.suspend(() => below.user),
    }
    const confined = serialize(isReadOnly ? readOnly(guarded) : guarded, lock)
    locks.set(confined, lock)
    return confined
  })
