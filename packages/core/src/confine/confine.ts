import * as Effect from "effect/Effect"
import type { Driver } from "../Driver.js"
import type { FileError } from "../FileError.js"
import type { TextError } from "../fs/input.js"
import { guard } from "./guard.js"
import { type Lock, makeLock } from "./lock.js"
import { readOnly } from "./readOnly.js"
import { findRoot } from "./root.js"
import { serialize } from "./serialize.js"
import { guardWatch } from "./watch.js"

interface Sharing {
  readonly lock: Lock
  /** The driver to call while holding `lock`. */
  readonly unlocked: Driver
}

// Confinements of one driver, side by side or nested, can move each other's names, so they take one lock.
const sharings = /* @__PURE__ */ new WeakMap<Driver, Sharing>()

export const confine = <Input extends string>(
  driver: Driver,
  input: Input,
  isReadOnly: boolean,
): Effect.Effect<Driver, FileError | TextError<Input>> =>
  Effect.map(findRoot(driver, input), (root) => {
    const { lock, unlocked: below } = sharings.get(driver) ?? { lock: makeLock(), unlocked: driver }
    sharings.set(driver, { lock, unlocked: below })
    const guarded: Driver = { ...guard(below, root), watch: guardWatch(below, root, lock) }
    const unlocked = isReadOnly ? readOnly(guarded) : guarded
    const confined = serialize(unlocked, lock)
    sharings.set(confined, { lock, unlocked })
    return confined
  })
