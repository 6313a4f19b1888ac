import * as Effect from "effect/Effect"

/** Waits in real time, even where a test has stopped the `Clock`. */
export const realPause = (millis: number): Effect.Effect<void> =>
  Effect.async((resume) => {
    const timer = setTimeout(() => resume(Effect.void), millis)
    return Effect.sync(() => clearTimeout(timer))
  })

/** Parts rivals that have collided `tries` times in a row. A test's `Clock` and `Random` would keep them in step. */
export const backOff = (tries: number, mostMillis: number): Effect.Effect<void> =>
  Effect.suspend(() => realPause(Math.random() * Math.min(2 ** tries, mostMillis)))
