import * as Chunk from "effect/Chunk"
import type * as Effect from "effect/Effect"
import * as Predicate from "effect/Predicate"
import * as Sink from "effect/Sink"
import * as Stream from "effect/Stream"

/** Whether a sink could be fed with it. */
export const isStream = (value: unknown): boolean => Predicate.hasProperty(value, Stream.StreamTypeId)

/** A sink that runs `consume` on its input, an array at a time. */
export const forEachBatch = <In, E, R>(
  consume: (batch: ReadonlyArray<In>) => Effect.Effect<void, E, R>,
): Sink.Sink<void, In, never, E, R> =>
  Sink.forEachChunk((chunk: Chunk.Chunk<In>) => consume(Chunk.toReadonlyArray(chunk)))
