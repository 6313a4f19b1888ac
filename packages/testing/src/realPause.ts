import * as Effect from "effect/Effect"

/** Waits in real time, even where a test has stopped the `Clock`. */
export const realPause = (millis: number): Effect.Effect<void> =>
  Effect.async((resume) => {
    const timer = setTimeout(() => resume(Effect.void), millis)
    return Effect.sync(() => clearTimeout(timer))
  })
