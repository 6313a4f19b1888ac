import * as Config from "effect4/Config"
import * as Effect from "effect4/Effect"
import * as Schema from "effect4/Schema"
import * as Schemas from "./Schemas.js"

export const optionalString = (name: string): Effect.Effect<string | undefined> =>
  Effect.match(Config.String(name), { onFailure: () => undefined, onSuccess: (text) => text || undefined })

export const parsed = <A>(
  name: string | undefined,
  parse: (text: string) => Effect.Effect<A, string>,
): Config.Config<A> =>
  Config.schema(
    Schemas.transform(Schema.String, Schema.Unknown as Schemas.Of<unknown> as Schemas.Of<A>, {
      decode: parse,
      encode: () => Effect.fail("a setting is only read"),
    }),
    name,
  )
