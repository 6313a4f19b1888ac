/** One `modify` at a time for each file. */
import { refuse, type Subject } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import * as Service from "@pathkit/seam/Service"
import * as Effect from "effect/Effect"

interface Lock {
  readonly semaphore: Effect.Semaphore
  /** How many hold it or wait for it. At 0 it is forgotten. */
  users: number
  holder?: object | undefined
}

// Not kept in the service: two fibers that each provide a layer of their own still share one disk.
const locks = new Map<string, Lock>()

/** The turns that the running effect is inside of. */
const turns = Service.setting<ReadonlyArray<object>>("effect-pathkit/turns", () => [])

/** Runs `effect` once no other holds `key`. Asking for it again from inside would wait for ever, and is `Busy`. */
export const exclusive = <A, E, R>(
  key: string,
  subject: Subject,
  effect: Effect.Effect<A, E, R>,
): Effect.Effect<A, E | FileError, R> =>
  Effect.flatMap(turns.get, (outer): Effect.Effect<A, E | FileError, R> => {
    const holder = locks.get(key)?.holder
    if (holder !== undefined && outer.includes(holder)) {
      return refuse(
        subject,
        "Busy",
        "it is already being modified by the call around this one; make both changes in that call",
      )
    }
    const turn = {}
    return Effect.acquireUseRelease(
      Effect.sync(() => {
        const lock = locks.get(key) ?? { semaphore: Effect.unsafeMakeSemaphore(1), users: 0 }
        locks.set(key, lock)
        lock.users++
        return lock
      }),
      (lock) =>
        lock.semaphore.withPermits(1)(
          Effect.suspend(() => {
            lock.holder = turn
            return turns.locally([...outer, turn])(effect)
          }),
        ),
      (lock) =>
        Effect.sync(() => {
          if (lock.holder === turn) lock.holder = undefined
          if (--lock.users === 0) locks.delete(key)
        }),
    )
  })
