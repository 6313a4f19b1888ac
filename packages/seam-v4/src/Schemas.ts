import * as Effect from "effect4/Effect"
import * as Schema from "effect4/Schema"
import * as SchemaGetter from "effect4/SchemaGetter"
import * as SchemaIssue from "effect4/SchemaIssue"

export type Of<A, I = A, R = never> = Schema.Codec<A, I, R, R>

export const decodeUnknown = <A, I, R>(schema: Of<A, I, R>, input: unknown): Effect.Effect<A, string, R> =>
  Effect.mapError(Schema.decodeUnknownEffect(schema)(input), (error) => error.message)

export const encode = <A, I, R>(schema: Of<A, I, R>, value: A): Effect.Effect<I, string, R> =>
  Effect.mapError(Schema.encodeEffect(schema)(value), (error) => error.message)

const getter = <A, B>(step: (value: A) => Effect.Effect<B, string>): SchemaGetter.Getter<B, A> =>
  SchemaGetter.transformEffect((value: A) =>
    Effect.mapError(step(value), (message) => new SchemaIssue.InvalidValue({ message }, value)),
  )

export const transform = <A, I, B, J>(
  from: Of<A, I>,
  to: Of<B, J>,
  steps: {
    readonly decode: (value: A) => Effect.Effect<J, string>
    readonly encode: (value: J) => Effect.Effect<A, string>
  },
): Of<B, I> => from.pipe(Schema.decodeTo(to, { decode: getter(steps.decode), encode: getter(steps.encode) }))

export const text = (title: string, description: string): Of<string> => Schema.String.annotate({ title, description })

export const refined = <A extends string>(
  title: string,
  fault: (text: string) => string | undefined,
  samples: RegExp,
): Of<A, string> =>
  Schema.String.check(
    Schema.makeFilter(fault, { title, arbitraryConstraint: { patterns: [samples] } }),
  ) as Of<string> as Of<A, string>

export const literals = <A extends string>(values: ReadonlyArray<A>): Of<A> => Schema.Literals(values)
