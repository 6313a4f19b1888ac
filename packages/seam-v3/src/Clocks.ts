import type * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"

export const provide = <A, E, R>(effect: Effect.Effect<A, E, R>, clock: Clock.Clock): Effect.Effect<A, E, R> =>
  Effect.withClock(effect, clock)
