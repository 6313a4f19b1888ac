import type { Driver } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import type { TextError } from "@pathkit/driver/paths/input"
import { childOf } from "@pathkit/driver/paths/locate"
import * as Calls from "@pathkit/driver/port/calls"
import { originOf, withOrigin } from "@pathkit/driver/port/origin"
import * as Effect from "effect/Effect"
import { findRoot } from "../redirect/root.js"
import { guard } from "./guard.js"
import { type Lock, makeLock } from "./lock.js"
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

/** Refuses every change before it is looked at. */
const readOnly =
  (answer: Calls.Answer): Calls.Answer =>
  (call) => {
    const detail = "this program is confined with readOnly, so it can change nothing"
    const refusal = () => Effect.fail(FileError.fromCode("EROFS", { ...Calls.subjectOf(call), detail }))
    if (call.operation === "access" && call.args[1]?.write) return Effect.flatMap(answer(call), refusal)
    return Calls.changes(call) ? refusal() : answer(call)
  }

/** Holds `lock` from the check of a call's paths to its end, so that no link comes into a path that had none. */
const serialize =
  (answer: Calls.Answer, { exclusive, shared }: Lock): Calls.Answer =>
  (call) => {
    if (Calls.descriptions[call.operation].placesLinks) return exclusive(answer(call))
    return typeof call.args[0] === "string" || Array.isArray(call.args[0]) ? shared(answer(call)) : answer(call)
  }

export const confine = <Input extends string>(
  below: Driver,
  input: Input,
  isReadOnly: boolean,
): Effect.Effect<Driver, FileError | TextError<Input>> =>
  Effect.map(findRoot(below, input), (root) => {
    const lock = lockOf(below)
    const watch = guardWatch(below, root, lock)
    const guarded = serialize(guard(below, root), lock)
    const answer = isReadOnly ? readOnly(guarded) : guarded
    const traits = {
      ...Calls.traitsOf(below),
      cwd: Effect.succeed(root.spelled),
      temporary: Effect.succeed(root.spelled),
      boundary: root.spelled,
      // A new effect, so that a confinement beyond a wrapper of this one gets another lock. That wrapper may have a
      // lock too, as an overlay has, and two fibers must never take the two in opposite orders.
      user: Effect.suspend(() => below.user),
    }
    const isOfUse = (name: Calls.Name): boolean =>
      !isReadOnly || Calls.isPrimitive(name) || Calls.descriptions[name].changes !== true
    const confined = withOrigin(
      Calls.answering(traits, Calls.offeredBy(below).filter(isOfUse), (call) =>
        call.operation === "watch" ? Effect.succeed(watch(...call.args)) : answer(call),
      ),
      (real) => originOf(below, childOf(root.real, real.slice(root.spelled.length))),
    )
    locks.set(confined, lock)
    return confined
  })
