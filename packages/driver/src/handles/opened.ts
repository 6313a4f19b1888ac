import * as Effect from "effect/Effect"
import type { Driver, Handle, OpenOptions } from "../Driver.js"
import { warnOnFailure } from "../errors/recover.js"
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

/** The flags that make a new file, or fail with EEXIST. */
export const exclusively = (mode: number | undefined): OpenOptions => ({
  write: true,
  create: true,
  exclusive: true,
  mode,
})

/**
 * Makes a private file that was not there, and lets `fill` write it. Unless all of that succeeds, it is removed again,
 * if the name is still its own.
 */
export const withCreated = <A>(
  driver: Driver,
  path: string,
  fill: (handle: Handle) => Effect.Effect<A, FileError>,
): Effect.Effect<A, FileError> =>
  Effect.uninterruptibleMask((restore) =>
    Effect.flatMap(driver.open(path, exclusively(0o600)), (handle) => {
      let replaced = false
      // While the file is open, no other can be given its identity.
      const look = (): Effect.Effect<void, FileError> =>
        Effect.map(Effect.all([driver.stat(handle), driver.lstat(path)]), ([own, there]) => {
          replaced = own.identity !== there.identity
        })
      const filling = Effect.onError(restore(fill(handle)), () => Effect.ignore(look()))
      return Effect.onError(thenClose(driver, handle, filling), () =>
        replaced ? Effect.void : warnOnFailure(driver.unlink(path)),
      )
    }),
  )

/** Takes a name, with an empty file. */
export const claimFile = (driver: Driver, path: string): Effect.Effect<void, FileError> =>
  withCreated(driver, path, () => Effect.void)
