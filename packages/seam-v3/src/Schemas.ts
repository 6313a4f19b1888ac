/** What differs in `Schema`. Here a failure is readable text. */
import * as Effect from "effect/Effect"
import * as ParseResult from "effect/ParseResult"
import * as Schema from "effect/Schema"
import type * as SchemaAST from "effect/SchemaAST"

/** A schema of `A`, encoded as `I`, that needs `R`. */
export type Of<A, I = A, R = never> = Schema.Schema<A, I, R>

export const decodeUnknown = <A, I, R>(schema: Of<A, I, R>, input: unknown): Effect.Effect<A, string, R> =>
  Effect.mapError(Schema.decodeUnknown(schema)(input), (error) => error.message)

export const encode = <A, I, R>(schema: Of<A, I, R>, value: A): Effect.Effect<I, string, R> =>
  Effect.mapError(Schema.encode(schema)(value), (error) => error.message)

/** `from` and then `to`, with a step between them that can fail with a message. */
export const transform = <A, I, B, J, R = never>(
  from: Of<A, I, R>,
  to: Of<B, J>,
  steps: {
    readonly decode: (value: A) => Effect.Effect<J, string>
    readonly encode: (value: J) => Effect.Effect<A, string>
  },
): Of<B, I, R> =>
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

/** A codec to JSON, for a schema that is encoded as something else, such as a `Date`. Effect 3 derives none. */
export const jsonCodec = <A, I, R>(_schema: Of<A, I, R>): Of<A, unknown, R> | undefined => undefined

/** A record whose keys are strings. Effect 3 would drop `__proto__` without a word, so that one is refused. */
export const record = <A, I, R>(
  value: Of<A, I, R>,
): Of<Readonly<Record<string, A>>, Readonly<Record<string, I>>, R> => {
  const plain = Schema.Record({ key: Schema.String, value })
  const check = <B>(
    kept: B,
    _: unknown,
    ast: SchemaAST.AST,
    given: object,
  ): Effect.Effect<B, ParseResult.ParseIssue> =>
    Object.hasOwn(given, "__proto__")
      ? Effect.fail(new ParseResult.Type(ast, given, 'a record of Effect 3 cannot hold the key "__proto__"'))
      : Effect.succeed(kept)
  return Schema.transformOrFail(plain, Schema.typeSchema(plain), { decode: check, encode: check })
}

/** The decoded side of a schema. */
export const typeOf = <A, I, R>(schema: Of<A, I, R>): Of<A> => Schema.typeSchema(schema)
