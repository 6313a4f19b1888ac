import * as Clock from "effect4/Clock"
import * as Effect from "effect4/Effect"

export const provide = <A, E, R>(effect: Effect.Effect<A, E, R>, clock: Clock.Clock): Effect.Effect<A, E, R> =>
  Effect.provideService(effect, Clock.Clock, clock)
