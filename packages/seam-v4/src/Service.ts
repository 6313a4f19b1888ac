import * as Context from "effect4/Context"
import * as Effect from "effect4/Effect"

export type Tag<Service> = Context.Service<Service, Service>

export const tag = <Service>(key: string): Tag<Service> => Context.Service<Service>(key)

export interface Setting<A> {
  readonly get: Effect.Effect<A>
  readonly locally: (value: A) => <B, E, R>(effect: Effect.Effect<B, E, R>) => Effect.Effect<B, E, R>
  readonly context: (value: A) => Context.Context<never>
}

export const setting = <A>(key: string, defaultValue: () => A): Setting<A> => {
  const reference = Context.Reference(key, { defaultValue })
  return {
    get: Effect.service(reference),
    locally: (value) => Effect.provideService(reference, value),
    context: (value) => Context.make(reference, value),
  }
}
