import * as Effect from "effect4/Effect"
import * as Schema from "effect4/Schema"
import * as SchemaAST from "effect4/SchemaAST"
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

export const transform = <A, I, B, J, R = never>(
  from: Of<A, I, R>,
  to: Of<B, J>,
  steps: {
    readonly decode: (value: A) => Effect.Effect<J, string>
    readonly encode: (value: J) => Effect.Effect<A, string>
  },
): Of<B, I, R> => from.pipe(Schema.decodeTo(to, { decode: getter(steps.decode), encode: getter(steps.encode) }))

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

const partsOf = (ast: SchemaAST.AST): ReadonlyArray<SchemaAST.AST> => {
  switch (ast._tag) {
    case "Objects":
      return [...ast.propertySignatures, ...ast.indexSignatures].map(({ type }) => type)
    case "Arrays":
      return [...ast.elements, ...ast.rest]
    case "Union":
      // JSON can leave an optional key out.
      return ast.types.filter((type) => type._tag !== "Undefined" || !SchemaAST.isOptional(ast))
    case "Suspend":
      return [ast.thunk()]
    default:
      return []
  }
}

const beyondJson = ["Declaration", "BigInt", "Symbol", "UniqueSymbol", "Undefined", "Void"]

/** A schema that a function makes anew at each level has no end. */
const mostParts = 10_000

// Not for every schema: the codec would also take "NaN" for a number, and null for a key that is left out.
export const jsonCodec = <A, I, R>(schema: Of<A, I, R>): Of<A, unknown, R> | undefined => {
  const parts = new Set([SchemaAST.toEncoded(schema.ast)])
  for (const part of parts) {
    if (beyondJson.includes(part._tag) || (part._tag === "Literal" && typeof part.literal === "bigint")) {
      try {
        return Schema.toCodecJson(schema)
      } catch {
        // It throws for a key that is a symbol.
        return undefined
      }
    }
    if (parts.size < mostParts) for (const inner of partsOf(part)) parts.add(inner)
  }
  return undefined
}

export const record = <A, I, R>(value: Of<A, I, R>): Of<Readonly<Record<string, A>>, Readonly<Record<string, I>>, R> =>
  Schema.Record(Schema.String, value)

export const typeOf = <A, I, R>(schema: Of<A, I, R>): Of<A> => Schema.toType(schema)
