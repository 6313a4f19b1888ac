import * as Context from "effect/Context"
import * as Effect from "effect/Effect"

/** The key of a service whose interface is also its name in the requirements of an effect. */
export type Tag<Service> = Context.Tag<Service, Service>

export const tag = <Service>(key: string): Tag<Service> => Context.GenericTag<Service>(key)

/** A value that an effect inherits from its surroundings. It has a default, so it is never a requirement. */
export interface Setting<A> {
  readonly get: Effect.Effect<A>
  readonly locally: (value: A) => <B, E, R>(effect: Effect.Effect<B, E, R>) => Effect.Effect<B, E, R>
  readonly context: (value: A) => Context.Context<never>
}

export const setting = <A>(key: string, defaultValue: () => A): Setting<A> => {
  const reference = Context.Reference<never>()(key, { defaultValue })
  return {
    get: reference,
    locally: (value) => Effect.provideService(reference, value),
    context: (value) => Context.make(reference, value),
  }
}
