/** Going on after the failures that a step expects. */
import * as Effect from "effect/Effect"
import type { FileError, Reason } from "../FileError.js"

/** `call`, or `fallback` if it fails for one of `reasons`. */
export const recover = <A, B, E>(
  call: Effect.Effect<A, FileError>,
  reasons: ReadonlyArray<Reason>,
  fallback: (error: FileError) => Effect.Effect<B, E>,
): Effect.Effect<A | B, FileError | E> =>
  Effect.catchAll(call, (error): Effect.Effect<B, FileError | E> =>
    reasons.includes(error.reason) ? fallback(error) : Effect.fail(error),
  )

/** `call`, or `undefined` if it fails for one of `reasons`. */
export const unless = <A>(
  reasons: ReadonlyArray<Reason>,
  call: Effect.Effect<A, FileError>,
): Effect.Effect<A | undefined, FileError> => recover(call, reasons, () => Effect.succeed(undefined))

/** `call`, or `undefined` if nothing is at its path. A path that leads through a file names nothing. */
export const ifPresent = <A>(call: Effect.Effect<A, FileError>): Effect.Effect<A | undefined, FileError> =>
  unless(["NotFound", "NotADirectory"], call)

/** For clean-up in a finalizer, which has no way to fail: the failure goes to the log. */
export const warnOnFailure = (cleanUp: Effect.Effect<void, FileError>): Effect.Effect<void> =>
  Effect.catchAll(cleanUp, (error) => Effect.logWarning(error.message))
