import * as Context from "effect/Context"
import * as DefaultServices from "effect/DefaultServices"
import * as Effect from "effect/Effect"
import * as Tracer from "effect/Tracer"

const silent = Context.get(DefaultServices.liveServices, Tracer.Tracer)

/** Tells `choose` whether the running fiber is inside a span, or has a tracer that is not the default. */
export const ask = <A, E, R>(choose: (isTracing: boolean) => Effect.Effect<A, E, R>): Effect.Effect<A, E, R> =>
  Effect.withFiberRuntime((fiber) => choose(fiber.currentTracer !== silent || fiber.currentSpan !== undefined))
