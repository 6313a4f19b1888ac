/** Streams, an array at a time. Effect 3 carries `Chunk`s where Effect 4 carries arrays. */
import * as Chunk from "effect/Chunk"
import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"

/** Runs `next` each time the consumer wants more, until it gives `undefined`. A batch may be empty, and is not copied. */
export const stream = <A, E, R>(next: Effect.Effect<ReadonlyArray<A> | undefined, E, R>): Stream.Stream<A, E, R> =>
  Stream.repeatEffectChunkOption(
    Effect.matchEffect(next, {
      onFailure: (error) => Effect.fail(Option.some(error)),
      onSuccess: (batch) => (batch ? Effect.succeed(Chunk.unsafeFromArray(batch)) : Effect.fail(Option.none())),
    }),
  )

/** The batches of a stream, as its elements. */
export const of = <A, E, R>(self: Stream.Stream<A, E, R>): Stream.Stream<ReadonlyArray<A>, E, R> =>
  Stream.map(Stream.chunks(self), Chunk.toReadonlyArray)

/** The inverse of `of`. */
export const flatten = <A, E, R>(self: Stream.Stream<ReadonlyArray<A>, E, R>): Stream.Stream<A, E, R> =>
  Stream.flattenChunks(Stream.map(self, Chunk.unsafeFromArray))

export const collect = <A, E, R>(self: Stream.Stream<A, E, R>): Effect.Effect<ReadonlyArray<A>, E, R> =>
  Effect.map(Stream.runCollect(self), Chunk.toReadonlyArray)
