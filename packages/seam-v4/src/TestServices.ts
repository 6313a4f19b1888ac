import * as Effect from "effect4/Effect"
import * as TestClock from "effect4/testing/TestClock"

export const provide = <A, E, R>(test: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.provide(test, TestClock.layer())
