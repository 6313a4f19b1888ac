import * as Effect from "effect/Effect"
import type { Driver, Handle, OpenOptions } from "../Driver.js"
import type { FileError } from "../FileError.js"

/**
 * Runs `use`, then closes `handle` whatever happened. A network filesystem may report a lost write only on close, so
 * that failure counts, unless `use` has one of its own. Call it where interruption is masked.
 */
export const thenClose = <A, E, R>(
  driver: Driver,
  handle: Handle,
  use: Effect.Effect<A, E, R>,
): Effect.Effect<A, E | FileError, R> =>
  Effect.matchCauseEffect(use, {
    onFailure: (cause) => Effect.flatMap(Effect.ignore(driver.close(handle)), () => Effect.failCause(cause)),
    onSuccess: (value) => Effect.as(driver.close(handle), value),
  })

/** Opens `path` for as long as `use` runs. */
export const withOpened = <A, E, R>(
  driver: Driver,
  path: string,
  options: OpenOptions | undefined,
  use: (handle: Handle) => Effect.Effect<A, E, R>,
): Effect.Effect<A, E | FileError, R> =>
  Effect.uninterruptibleMask((restore) =>
    Effect.flatMap(driver.open(path, options), (handle) =>
      thenClose(driver, handle, restore(Effect.suspend(() => use(handle)))),
    ),
  )
