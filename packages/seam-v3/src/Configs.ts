/** What differs in `Config`. */
import * as Config from "effect/Config"
import * as ConfigError from "effect/ConfigError"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Option from "effect/Option"

/** The text of a setting, or `undefined` if it is missing, empty or cannot be read. */
export const optionalString = (name: string): Effect.Effect<string | undefined> =>
  Effect.match(Config.string(name), { onFailure: () => undefined, onSuccess: (text) => text || undefined })

/** A setting read by `parse`, which is synchronous, sees the context of the reader and can fail with a message. */
export const parsed = <A>(
  name: string | undefined,
  parse: (text: string) => Effect.Effect<A, string>,
): Config.Config<A> =>
  Config.mapOrFail(Config.string(name), (text) => {
    // A `Config` cannot run an effect, but it is always read on a fiber, whose context can be lent to one.
    const context = Option.match(Fiber.getCurrentFiber(), {
      onNone: Context.empty,
      onSome: (fiber) => fiber.currentContext,
    })
    const result = Effect.mapError(parse(text), (why) => ConfigError.InvalidData([], name ? `${name}: ${why}` : why))
    return Effect.runSync(Effect.either(Effect.provide(result, context)))
  })
