/** Handles that a scope holds. */
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Scope from "effect/Scope"
import type { Driver, Handle, OpenOptions } from "../Driver.js"
import { warnOnFailure } from "../errors/recover.js"
import type { FileError } from "../FileError.js"
import { thenClose } from "./opened.js"

/** A handle, and its one closing: a second run of `close` does nothing. */
export interface Closable {
  readonly handle: Handle
  readonly close: Effect.Effect<void, FileError>
}

// Not `Effect.cached`: in Effect 3 that hands the interruption of the fiber that ran it on to the next.
export const closable = (driver: Driver, handle: Handle): Closable => {
  let closed = false
  const close = Effect.suspend(() => {
    if (closed) return Effect.void
    closed = true
    return driver.close(handle)
  })
  return { handle, close: Effect.uninterruptible(close) }
}

/** Runs `work` to its end in a fiber that nothing waits for. */
const detach = <A, E>(work: Effect.Effect<A, E>): Effect.Effect<Fiber.Fiber<A, E>> =>
  Effect.flatMap(Scope.make(), (neverClosed) => Effect.forkIn(work, neverClosed))

/** An interruption waits for `opening` and closes its handle. That of a pipe is stopped: its other end may never come. */
const abandon = (driver: Driver, path: string, opening: Fiber.Fiber<Closable, FileError>): Effect.Effect<unknown> => {
  const release = Effect.ignore(Effect.flatMap(Fiber.join(opening), ({ close }) => close))
  return Effect.matchEffect(driver.stat(path), {
    onFailure: () => release,
    onSuccess: ({ type }): Effect.Effect<unknown> =>
      type === "FIFO" ? detach(Effect.flatMap(Fiber.interrupt(opening), () => release)) : release,
  })
}

type Restore = <A, E, R>(effect: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R>

/** Call it where interruption is masked. Only the wait is interrupted: a wrapper could lose a handle on its way up. */
export const awaitOpen = (
  driver: Driver,
  path: string,
  open: Effect.Effect<Handle, FileError>,
  restore: Restore,
): Effect.Effect<Closable, FileError> =>
  Effect.flatMap(detach(Effect.map(Effect.interruptible(open), (handle) => closable(driver, handle))), (opening) =>
    Effect.onInterrupt(restore(Fiber.join(opening)), () => abandon(driver, path, opening)),
  )

/** `withOpened` for a path that may be a pipe, whose opening can be interrupted. It costs a fiber. */
export const withAnyOpened = <A, E, R>(
  driver: Driver,
  path: string,
  options: OpenOptions | undefined,
  use: (handle: Handle) => Effect.Effect<A, E, R>,
): Effect.Effect<A, E | FileError, R> =>
  Effect.uninterruptibleMask((restore) =>
    Effect.flatMap(awaitOpen(driver, path, driver.open(path, options), restore), ({ handle }) =>
      thenClose(driver, handle, restore(Effect.suspend(() => use(handle)))),
    ),
  )

/**
 * Runs `open`, which opens `path`. The scope closes the handle if its user has not. Only a user who runs `close` can get
 * a failure as an error.
 */
export const openScoped = (
  driver: Driver,
  path: string,
  open: Effect.Effect<Handle, FileError>,
  release: (opened: Closable) => Effect.Effect<void> = ({ close }) => warnOnFailure(close),
): Effect.Effect<Closable, FileError, Scope.Scope> =>
  Effect.uninterruptibleMask((restore) =>
    Effect.tap(awaitOpen(driver, path, open, restore), (opened) => Effect.addFinalizer(() => release(opened))),
  )
