import * as Effect from "effect4/Effect"

export const ask = <A, E, R>(choose: (isTracing: boolean) => Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.withFiber(({ cache }) => choose(cache.tracer !== undefined || cache.span !== undefined))
