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
export const errno = (code: string, syscall?: string): Error => Object.assign(new Error(code), { code, syscall })

export const toFileError = (cause: unknown, site: Site): FileError => {
  const { code, syscall } = cause as NodeJS.ErrnoException
  // A shortcut reports the step that failed, as its primitives would.
  const isShortcut = site.operation === "readFile" || site.operation === "writeFile"
  const fields = {
    ...site,
    path: String(site.path),
    operation: isShortcut ? (syscall ?? "open") : site.operation,
    cause,
  }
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

/** How a call of several steps learns that it is no longer wanted. */
export class Progress {
  stopped = false
  /** For a step that would not look by itself. */
  onStop: (() => void) | undefined = undefined
  /** The last wait for a pipe, in milliseconds. */
  pause = 0
}

type Start<A> = (done: Done<A>, progress: Progress) => void

/** A call that has been started. On the calling thread, it has mostly ended too. */
class Started<A> extends Progress {
  result: Effect.Effect<A, FileError> | undefined = undefined
  private onEnd: ((result: Effect.Effect<A, FileError>) => void) | undefined = undefined

  constructor(site: Site, start: Start<A>) {
    super()
    const done: Done<A> = (error, value) => {
      this.result = error ? Effect.fail(toFileError(error, site)) : Effect.succeed(value as A)
      this.onEnd?.(this.result)
    }
    try {
      start(done, this)
    } catch (error) {
      done(error)
    }
  }

  whenEnded(onEnd: (result: Effect.Effect<A, FileError>) => void): void {
    this.onEnd = onEnd
    if (this.result) onEnd(this.result)
  }

  /** Tells it to stop, and waits until it has let go, for at most as many milliseconds as `wait` then says. */
  stop(wait: () => number): Effect.Effect<void> {
    return Effect.async<void>((release) => {
      this.stopped = true
      this.onStop?.()
      const longest = this.result ? Infinity : wait()
      const timer = longest === Infinity ? undefined : setTimeout(() => release(Effect.void), longest)
      this.whenEnded(() => {
        clearTimeout(timer)
        release(Effect.void)
      })
    })
  }
}

/** A call that changes nothing and holds nothing, so that an interruption can leave it behind. */
export const query = <A>(site: Site, start: (done: Done<A>) => void): Effect.Effect<A, FileError> =>
  Effect.suspend(() => {
    const call = new Started(site, start)
    return call.result ?? Effect.async((resume) => call.whenEnded(resume))
  })

/** A call that changes something. Node cannot recall it, so an interruption waits: else it would race the clean-up. */
export const change = (site: Site, start: (done: Done<unknown>) => void): Effect.Effect<void, FileError> =>
  Effect.uninterruptible(query(site, (done) => start((error) => done(error))))

/** How long, in milliseconds, a release waits for a read. A disk answers well within it; a pipe may never answer. */
export const patience = 1000

const patiently = (): number => patience

/** A call that holds a descriptor. An interruption stops it, and waits for it for as many milliseconds as `wait` says. */
export const holding = <A>(site: Site, start: Start<A>, wait: () => number = patiently): Effect.Effect<A, FileError> =>
  Effect.async((resume) => {
    const call = new Started(site, start)
    call.whenEnded(resume)
    return call.stop(wait)
  })

/**
 * `holding`, for a read that closes its own descriptor. Where that ends at once, it spares Effect 3's way of handling an
 * interruption, which costs as much as the read. One that comes just before the wait begins leaves it to end by itself.
 */
export const reading = <A>(site: Site, start: Start<A>): Effect.Effect<A, FileError> =>
  Effect.suspend(() => {
    const call = new Started(site, start)
    return call.result ?? Effect.async((resume) => (call.whenEnded(resume), call.stop(patiently)))
  })

/** For `holding` a call that changes something: else it would race the clean-up. */
export const toItsEnd = (): number => Infinity

/** A call for each of `paths`, `width` at a time. A failure takes its result's place. A stop leaves the rest unmade. */
export const forEachPath = <A>(
  operation: string,
  paths: ReadonlyArray<string>,
  width: number,
  progress: Progress,
  call: (path: string, done: Done<A>) => void,
  done: Done<ReadonlyArray<A | FileError>>,
): void => {
  const results = new Array<A | FileError>(paths.length)
  let started = 0
  let ended = 0
  let starting = false
  const start = (index: number): void => {
    const settle: Done<A> = (error, value) => {
      results[index] = error ? toFileError(error, { operation, path: paths[index] }) : (value as A)
      ended++
      if (!starting) fill()
    }
    try {
      call(paths[index], settle)
    } catch (error) {
      settle(error)
    }
  }
  const fill = (): void => {
    starting = true
    while (started < paths.length && started - ended < width && !progress.stopped) start(started++)
    starting = false
    if (ended === started) done(null, results)
  }
  fill()
}

/** `query` for each of `paths`, `width` at a time, for the price of one effect. */
export const queryEach = <A>(
  operation: string,
  paths: ReadonlyArray<string>,
  width: number,
  call: (path: string, done: Done<A>) => void,
): Effect.Effect<ReadonlyArray<A | FileError>> =>
  Effect.async((resume) =>
    forEachPath(operation, paths, width, new Progress(), call, (_, results) => resume(Effect.succeed(results!))),
  )
