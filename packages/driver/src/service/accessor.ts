import type * as Service from "@pathkit/seam/Service"
import * as Effect from "effect/Effect"

/**
 * Makes the functions of a service's module: each asks for the service and calls its method `name`. Where that gives a
 * stream or a sink and not an effect, `unwrap` is that module's own.
 */
export const accessors =
  <S, Api extends Record<keyof S, unknown>>(tag: Service.Tag<S>) =>
  <Name extends keyof S>(name: Name, unwrap?: (result: never) => unknown): Api[Name] =>
    ((...args: Array<never>) => {
      const call = (service: S): never => (service[name] as (...args: Array<never>) => never)(...args)
      return unwrap ? unwrap(Effect.map(tag, call) as never) : Effect.flatMap(tag, call)
    }) as Api[Name]
