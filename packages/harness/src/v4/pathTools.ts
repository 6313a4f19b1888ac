import * as Arbitrary from "effect4/Arbitrary"
import * as ConfigProvider from "effect4/ConfigProvider"
import * as Effect from "effect4/Effect"
import * as Schema from "effect4/Schema"

export const withEnvironment = (variables: Record<string, string>) =>
  Effect.provideService(ConfigProvider.ConfigProvider, ConfigProvider.fromEnvRecord(variables))

export const jsonSchemaOf = <A, I>(schema: Schema.Codec<A, I>): unknown => Schema.toJsonSchemaDocument(schema).schema

export const samplesOf = <A, I>(schema: Schema.Codec<A, I>, count: number): Effect.Effect<ReadonlyArray<A>> =>
  Effect.orDie(Arbitrary.sampleEffect(Arbitrary.schema(schema), { count, seed: 1 }))
