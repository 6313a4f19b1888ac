/** From the callbacks of `node:fs` to effects. */
import { FileError } from "@pathkit/driver/FileError"
import * as Effect from "effect/Effect"

export type Done<A> = (error: unknown, value?: A) => void

/** What an error says about the call that failed. */
export interface Site {
  readonly operation: string
  readonly path: string
  readonly destination?: string
}

/** What Node throws for an argument that it will not pass on, as the errno of the same fault. */
const refusals: Readonly<Record<string, string>> = {
  ERR_INVALID_ARG_TYPE: "EINVAL",
  ERR_INVALID_ARG_VALUE: "EINVAL",
  ERR_MEMORY_ALLOCATION_FAILED: "ENOMEM",
  ERR_OUT_OF_RANGE: "EINVAL",
}

/** An error in the form of Node's own, for a call that is refused before it reaches the system. */
export const errno = (code: string): Error => Object.assign(new Error(code), { code })

export const toFileError = (cause: unknown, site: Site): FileError => {
  const { code, syscall } = cause as NodeJS.ErrnoException
  // A shortcut reports the step that failed, as its primitives would.
  const isShortcut = site.operation === "readFile" || site.operation === "writeFile"
  const fields = { ...site, operation: isShortcut ? (syscall ?? "open") : site.operation, cause }
  return typeof code === "string"
    ? FileError.fromCode(refusals[code] ?? code, fields)
    : new FileError({ ...fields, reason: "Unknown" })
}

/** Calls `start`, and reports what it throws as it would report a failure. */
export const attempt = <A>(start: (done: Done<A>) => void, done: Done<A>): void => {
  try {
    start(done)
  } catch (error) {
    done(error)
  }
}

const outcome = <A>(site: Site, error: unknown, value: A | undefined): Effect.Effect<A, FileError> =>
  error ? Effect.fail(toFileError(error, site)) : Effect.succeed(value as A)

/** A call that changes nothing and holds nothing, so that an interruption can leave it behind. */
export const query = <A>(site: Site, start: (done: Done<A>) => void): Effect.Effect<A, FileError> =>
  Effect.async((resume) => attempt(start, (error, value) => resume(outcome(site, error, value))))

/** A call that changes something. Node cannot recall it, so an interruption waits: else it would race the clean-up. */
export const change = (site: Site, start: (done: Done<unknown>) => void): Effect.Effect<void, FileError> =>
  Effect.uninterruptible(query(site, (done) => start((error) => done(error))))

/** How long, in milliseconds, a release waits for a read. A disk answers well within it; a pipe may never answer. */
export const patience = 1000

/**
 * A read that holds a descriptor. An interruption tells it to stop, through the function that `start` gives, and waits
 * until it has let go, for at most `patience`.
 */
export const holding = <A>(site: Site, start: (done: Done<A>) => () => void): Effect.Effect<A, FileError> =>
  Effect.async((resume) => {
    let stop = (): void => {}
    let ended = false
    let onEnd: Done<A> = (error, value) => resume(outcome(site, error, value))
    attempt<A>(
      (done) => (stop = start(done)),
      (error, value) => {
        ended = true
        onEnd(error, value)
      },
    )
    return Effect.async<void>((release) => {
      stop()
      if (ended) return release(Effect.void)
      const timer = setTimeout(() => release(Effect.void), patience)
      onEnd = () => {
        clearTimeout(timer)
        release(Effect.void)
      }
    })
  })
