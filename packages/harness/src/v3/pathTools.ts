/** What the tests of `PathSchema` and `PathConfig` need, and each version of Effect spells in its own way. */
import { Arbitrary, ConfigProvider, Effect, FastCheck, JSONSchema, type Schema } from "effect"

export const withEnvironment = (variables: Record<string, string>) =>
  Effect.withConfigProvider(ConfigProvider.fromMap(new Map(Object.entries(variables))))

export const jsonSchemaOf = <A, I>(schema: Schema.Schema<A, I>): unknown => JSONSchema.make(schema)

export const samplesOf = <A, I>(schema: Schema.Schema<A, I>, count: number): Effect.Effect<ReadonlyArray<A>> =>
  Effect.sync(() => FastCheck.sample(Arbitrary.make(schema), { numRuns: count, seed: 1 }))
