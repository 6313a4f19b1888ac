/** Files that stay open for as long as a scope. */
import type * as Path from "@pathkit/path/Path"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { Driver, Handle, OpenOptions, Stat } from "../Driver.js"
import type { FileError } from "../FileError.js"
import { asFile, settle } from "../fs/locate.js"
import { checked } from "./checks.js"
import { concatenate } from "./read.js"
import { warnOnFailure } from "./recover.js"
import { type Piece, writeAll, writePieces } from "./write.js"

/** A handle, and its one closing: a second run of `close` does nothing. */
export interface Held {
  readonly handle: Handle
  readonly close: Effect.Effect<void, FileError>
}

export const hold = (driver: Driver, handle: Handle): Held => {
  let closed = false
  const close = Effect.suspend(() => {
    if (closed) return Effect.void
    closed = true
    return driver.close(handle)
  })
  return { handle, close: Effect.uninterruptible(close) }
}

/** The scope closes the handle if its user has not. Only a user who runs `close` can get a failure as an error. */
export const holdScoped = (
  driver: Driver,
  open: Effect.Effect<Handle, FileError>,
): Effect.Effect<Held, FileError, Scope.Scope> =>
  Effect.acquireRelease(
    Effect.map(open, (handle) => hold(driver, handle)),
    ({ close }) => warnOnFailure(close),
  )

/** A file that `Files.open` has opened. Without a `position`, a call works at the handle's cursor and moves it. */
export interface OpenFile {
  /** The path that was opened. The file may have moved since. */
  readonly path: Path.AbsFile
  /** `length` bytes, or fewer only where the file ends. */
  readonly read: (length: number, position?: number) => Effect.Effect<Uint8Array, FileError>
  /** Writes all of the bytes, or of the text as UTF-8. A file that was opened to append takes them at its end. */
  readonly write: (contents: Piece, position?: number) => Effect.Effect<void, FileError>
  /** Cuts the file to `size` bytes, or extends it with zeros. */
  readonly truncate: (size: number) => Effect.Effect<void, FileError>
  /** Makes what was written survive a power cut. */
  readonly sync: Effect.Effect<void, FileError>
  readonly stat: Effect.Effect<Stat, FileError>
  /** Closes it before its scope does. A failure is then an error, where the scope could only log it. */
  readonly close: Effect.Effect<void, FileError>
}

/** A driver may set aside all that it is asked for, however little the file holds. */
const largestStep = 16 * 1024 * 1024

const readFully = (
  driver: Driver,
  handle: Handle,
  length: number,
  position?: number,
): Effect.Effect<Uint8Array, FileError> =>
  Effect.gen(function* () {
    const chunks: Array<Uint8Array> = []
    for (let total = 0; total < length;) {
      const at = position === undefined ? undefined : position + total
      const chunk = yield* driver.read(handle, Math.min(length - total, largestStep), at)
      if (chunk.length === 0) break
      chunks.push(chunk)
      total += chunk.length
    }
    return concatenate(chunks)
  })

export const openFile = (
  driver: Driver,
  located: string,
  options: OpenOptions | undefined,
): Effect.Effect<OpenFile, FileError, Scope.Scope> =>
  Effect.gen(function* () {
    const { close, handle } = yield* holdScoped(driver, driver.open(located, options))
    const path = asFile(yield* settle(driver, located))
    return {
      path,
      read: (length, position) =>
        checked("read", path, { length, position }, () => readFully(driver, handle, length, position)),
      write: (contents, position) =>
        checked("write", path, { position }, () =>
          writePieces(path, [contents], (bytes) => writeAll(driver, handle, bytes, position)),
        ),
      truncate: (size) => checked("truncate", path, { size }, () => driver.truncate(handle, size)),
      sync: Effect.suspend(() => driver.sync(handle)),
      stat: Effect.suspend(() => driver.stat(handle)),
      close,
    }
  })
