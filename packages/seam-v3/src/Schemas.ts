/** What differs in `Schema`. Here a failure is readable text. */
import * as Effect from "effect/Effect"
import * as ParseResult from "effect/ParseResult"
import * as Schema from "effect/Schema"

/** A schema of `A`, encoded as `I`, that needs `R`. */
export type Of<A, I = A, R = never> = Schema.Schema<A, I, R>

export const decodeUnknown = <A, I, R>(schema: Of<A, I, R>, input: unknown): Effect.Effect<A, string, R> =>
  Effect.mapError(Schema.decodeUnknown(schema)(input), (error) => error.message)

export const encode = <A, I, R>(schema: Of<A, I, R>, value: A): Effect.Effect<I, string, R> =>
  Effect.mapError(Schema.encode(schema)(value), (error) => error.message)

/** `from` and then `to`, with a step between them that can fail with a message. */
export const transform = <A, I, B, J>(
  from: Of<A, I>,
  to: Of<B, J>,
  steps: {
    readonly decode: (value: A) => Effect.Effect<J, string>
    readonly encode: (value: J) => Effect.Effect<A, string>
  },
): Of<B, I> =>
  Schema.transformOrFail(from, to, {
    decode: (value, _, ast) => Effect.mapError(steps.decode(value), (why) => new ParseResult.Type(ast, value, why)),
    encode: (value, _, ast) => Effect.mapError(steps.encode(value), (why) => new ParseResult.Type(ast, value, why)),
  })

/** Any string, with a title and a description for JSON Schema. */
export const text = (title: string, description: string): Of<string> =>
  Schema.String.annotations({ title, description })

/** The strings in which `fault` finds none. Arbitrary ones are drawn from `samples`. */
export const refined = <A extends string>(
  title: string,
  fault: (text: string) => string | undefined,
  samples: RegExp,
): Of<A, string> =>
  Schema.String.pipe(
    Schema.filter(fault, { title, jsonSchema: {}, arbitrary: () => (fc) => fc.stringMatching(samples) }),
  ) as Of<string> as unknown as Of<A, string>

export const literals = <A extends string>(values: ReadonlyArray<A>): Of<A> => Schema.Literal(...values)
