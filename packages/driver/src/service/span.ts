import * as Tracing from "@pathkit/seam/Tracing"
import * as Effect from "effect/Effect"

/** One span for one call of a service, such as `Files.copy`. */
export const traced = <A, E, R>(name: string, path: string, call: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.withSpan(call, name, { attributes: { "file.path": path }, captureStackTrace: false })

/**
 * `traced`, for a call that costs less than a span and runs none of its caller's code. Under the default tracer, which
 * keeps nothing, and outside any other span, nobody could see this one, so it is not made.
 */
export const tracedIfSeen: typeof traced = (name, path, call) =>
  Tracing.ask((isTracing) => (isTracing ? traced(name, path, call) : call))
