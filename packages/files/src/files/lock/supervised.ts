import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"

/**
 * Runs `work`, but interrupts it and fails if `alarm` does. Unlike a race in Effect 3, it never returns before `work`
 * has cleaned up, even when it is interrupted itself: a lock is released next.
 */
export const supervised = <A, E, R, E2>(
  work: Effect.Effect<A, E, R>,
  alarm: Effect.Effect<never, E2>,
): Effect.Effect<A, E | E2, R> =>
  Effect.uninterruptibleMask((restore) =>
    Effect.gen(function* () {
      let raised = undefined as Effect.Effect<never, E2> | undefined
      const worker = yield* Effect.fork(restore(work))
      const stop = Fiber.interrupt(worker)
      const watching = Effect.catchAll(alarm, (error) => {
        raised = Effect.fail(error)
        return stop
      })
      const watcher = yield* Effect.fork(Effect.interruptible(watching))
      const stopBoth = Effect.flatMap(stop, () => Fiber.interrupt(watcher))
      const exit = yield* Effect.ensuring(restore(Fiber.await(worker)), stopBoth)
      return yield* raised ?? exit
    }),
  )
