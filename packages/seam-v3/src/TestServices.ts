import * as Effect from "effect/Effect"
import * as TestContext from "effect/TestContext"

/** Provides what `it.effect` does: a `TestClock` that starts at zero. */
export const provide = <A, E, R>(test: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.provide(test, TestContext.TestContext)
