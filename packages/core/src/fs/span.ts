import * as Effect from "effect/Effect"

/** One span for one call of a service, such as `Files.readText`. */
export const traced = <A, E, R>(name: string, path: string, call: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.withSpan(call, name, { attributes: { "file.path": path }, captureStackTrace: false })
