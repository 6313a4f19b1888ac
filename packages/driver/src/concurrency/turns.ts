/** Taking turns, first come first served. Effect 3's semaphore wakes every waiter at each release, which is quadratic. */
import * as Effect from "effect/Effect"

interface Waiter {
  readonly alone: boolean
  /** `undefined` once it has its turn, or has stopped waiting. */
  wake: (() => void) | undefined
  hasTurn: boolean
  next?: Waiter
}

type Around = <A, E, R>(work: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R>

/** A lock for readers and writers. Work that asks for a second turn from inside its first may wait for ever. */
export interface Turns {
  /** Runs `work` with no other. */
  readonly alone: Around
  /** Runs `work` beside other shared work, but not before those that came earlier to be alone. */
  readonly shared: Around
  /** Whether nothing runs or waits. */
  readonly isIdle: () => boolean
}

export const makeTurns = (): Turns => {
  let first: Waiter | undefined
  let last: Waiter | undefined
  /** How many share the turn, or -1 while one has it alone. */
  let running = 0

  const mayStart = (alone: boolean): boolean => (alone ? running === 0 : running >= 0)

  const startWaiters = (): void => {
    while (first !== undefined && (first.wake === undefined || mayStart(first.alone))) {
      const waiter = first
      const { wake } = waiter
      first = waiter.next
      if (wake === undefined) continue
      running = waiter.alone ? -1 : running + 1
      waiter.wake = undefined
      waiter.hasTurn = true
      // Effect 4 runs a woken fiber at once, and a long queue of short turns would overflow the stack.
      queueMicrotask(wake)
    }
  }

  const leave = Effect.sync(() => {
    running = Math.max(running - 1, 0)
    startWaiters()
  })

  const around =
    (alone: boolean): Around =>
    (work) =>
      Effect.uninterruptibleMask((restore) => {
        if (first === undefined && mayStart(alone)) {
          running = alone ? -1 : running + 1
          return Effect.ensuring(restore(work), leave)
        }
        const waiter: Waiter = { alone, wake: undefined, hasTurn: false }
        const turn = Effect.async<void>((resume) => {
          waiter.wake = () => resume(Effect.void)
          if (first === undefined) first = waiter
          else last!.next = waiter
          last = waiter
          startWaiters()
        })
        const stop = Effect.suspend(() => {
          waiter.wake = undefined
          return waiter.hasTurn ? leave : Effect.sync(startWaiters)
        })
        return Effect.ensuring(restore(Effect.flatMap(turn, () => work)), stop)
      })

  return { alone: around(true), shared: around(false), isIdle: () => running === 0 && first === undefined }
}
