import * as Array from "effect4/Array"
import * as Cause from "effect4/Cause"
import * as Effect from "effect4/Effect"
import type * as Scope from "effect4/Scope"
import * as Stream from "effect4/Stream"

export const stream = <A, E, R>(next: Effect.Effect<ReadonlyArray<A> | undefined, E, R>): Stream.Stream<A, E, R> => {
  const pull: Effect.Effect<Array.NonEmptyReadonlyArray<A>, E | Cause.Done, R> = Effect.flatMap(next, (batch) =>
    batch === undefined ? Cause.done() : Array.isReadonlyArrayNonEmpty(batch) ? Effect.succeed(batch) : pull,
  )
  return Stream.fromPull(Effect.succeed(pull)) as Stream.Stream<A, E, R>
}

export const unwrap = <A, E, R, E2, R2>(
  make: Effect.Effect<Stream.Stream<A, E, R>, E2, R2>,
): Stream.Stream<A, E | E2, R | R2> => Stream.unwrap(make)

export const withScope = <A, E, R>(make: (scope: Scope.Scope) => Stream.Stream<A, E, R>): Stream.Stream<A, E, R> =>
  Stream.unwrap(Effect.map(Effect.scope, make))

export const of: <A, E, R>(self: Stream.Stream<A, E, R>) => Stream.Stream<ReadonlyArray<A>, E, R> = Stream.chunks

export const flatten: <A, E, R>(self: Stream.Stream<ReadonlyArray<A>, E, R>) => Stream.Stream<A, E, R> =
  Stream.flattenIterable

export const collect: <A, E, R>(self: Stream.Stream<A, E, R>) => Effect.Effect<ReadonlyArray<A>, E, R> =
  Stream.runCollect
