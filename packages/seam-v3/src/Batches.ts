/** Streams, an array at a time. Effect 3 carries `Chunk`s where Effect 4 carries arrays. */
import * as Channel from "effect/Channel"
import * as Chunk from "effect/Chunk"
import * as Effect from "effect/Effect"
import * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"

/** Runs `next` each time the consumer wants more, until it gives `undefined`. A batch may be empty, and is not copied. */
export const stream = <A, E, R>(next: Effect.Effect<ReadonlyArray<A> | undefined, E, R>): Stream.Stream<A, E, R> => {
  const loop: Channel.Channel<Chunk.Chunk<A>, unknown, E, unknown, void, unknown, R> = Channel.flatMap(
    Channel.fromEffect(next),
    (batch) => (batch ? Channel.flatMap(Channel.write(Chunk.unsafeFromArray(batch)), () => loop) : Channel.void),
  )
  return Stream.fromChannel(loop)
}

/** `Stream.unwrap`. That of Effect 3 is a `flatMap`, which every batch has to pass through. */
export const unwrap = <A, E, R, E2, R2>(
  make: Effect.Effect<Stream.Stream<A, E, R>, E2, R2>,
): Stream.Stream<A, E | E2, R | R2> => Stream.fromChannel(Channel.unwrap(Effect.map(make, Stream.toChannel)))

/** The stream that `make` gives, with a scope that closes when it ends. */
export const withScope = <A, E, R>(make: (scope: Scope.Scope) => Stream.Stream<A, E, R>): Stream.Stream<A, E, R> =>
  unwrap(Effect.map(Scope.make(), (scope) => Stream.ensuringWith(make(scope), (exit) => Scope.close(scope, exit))))

/** The batches of a stream, as its elements. */
export const of = <A, E, R>(self: Stream.Stream<A, E, R>): Stream.Stream<ReadonlyArray<A>, E, R> =>
  Stream.map(Stream.chunks(self), Chunk.toReadonlyArray)

/** The inverse of `of`. */
export const flatten = <A, E, R>(self: Stream.Stream<ReadonlyArray<A>, E, R>): Stream.Stream<A, E, R> =>
  Stream.flattenChunks(Stream.map(self, Chunk.unsafeFromArray))

export const collect = <A, E, R>(self: Stream.Stream<A, E, R>): Effect.Effect<ReadonlyArray<A>, E, R> =>
  Effect.map(Stream.runCollect(self), Chunk.toReadonlyArray)
