/** Keeps the program's own fibers from changing what a path means between its check and its use. */
import { makeTurns } from "@pathkit/driver/concurrency/turns"
import * as Service from "@pathkit/seam/Service"
import * as Effect from "effect/Effect"

type Around = <A, E>(call: Effect.Effect<A, E>) => Effect.Effect<A, E>

export interface Lock {
  /** For a call that puts no link at any name. Any number of them run together. */
  readonly shared: Around
  /** For a call that may put a link at a name. It runs alone. */
  readonly exclusive: Around
  /** Run at the end of each exclusive call, before any other call begins. */
  readonly inspectors: Set<Effect.Effect<void>>
}

const heldLocks = Service.setting<ReadonlyArray<Lock>>("effect-pathkit/Confine/heldLocks", () => [])

/** A call that holds the lock passes it freely, as it must to go through a confinement below. */
export const makeLock = (): Lock => {
  const turns = makeTurns()
  const inspectors = new Set<Effect.Effect<void>>()
  const inspect = Effect.suspend(() => Effect.all([...inspectors], { discard: true }))
  const unlessHeld =
    (take: Around): Around =>
    (call) =>
      Effect.flatMap(heldLocks.get, (locks) =>
        locks.includes(lock) ? call : heldLocks.locally([...locks, lock])(take(call)),
      )
  const lock: Lock = {
    shared: unlessHeld(turns.shared),
    exclusive: unlessHeld((call) => turns.alone(Effect.ensuring(call, inspect))),
    inspectors,
  }
  return lock
}
