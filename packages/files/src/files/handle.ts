/** Files that stay open for as long as a scope. */
import { writeAll } from "@pathkit/driver/contents/write"
import type { Driver, Handle, OpenOptions, Stat } from "@pathkit/driver/Driver"
import { refuse } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { openScoped } from "@pathkit/driver/handles/scoped"
import { asFile, settle } from "@pathkit/driver/paths/locate"
import type * as Path from "@pathkit/path/Path"
import { concatenate } from "@pathkit/text/concatenate"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { checked } from "./checks.js"
import { bytesOf, type Piece } from "./pieces.js"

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

/** Flags that systems take without a word, and then do something else than was meant. */
const clashIn = ({ append, create, exclusive, truncate, write }: OpenOptions): string | undefined => {
  if (exclusive && !create) return "exclusive needs create"
  return truncate && !write && !append ? "truncate needs write or append" : undefined
}

export const openFile = (
  driver: Driver,
  located: string,
  options: OpenOptions | undefined,
): Effect.Effect<OpenFile, FileError, Scope.Scope> =>
  Effect.gen(function* () {
    const clash = clashIn(options ?? {})
    if (clash) return yield* refuse({ operation: "open", path: located }, "InvalidArgument", clash)
    const { close, handle } = yield* openScoped(driver, located, driver.open(located, options))
    const path = asFile(yield* settle(driver, located))
    return {
      path,
      read: (length, position) =>
        checked("read", path, { length, position }, () => readFully(driver, handle, length, position)),
      write: (contents, position) =>
        checked("write", path, { position }, () =>
          Effect.flatMap(bytesOf(path, contents), (bytes) => writeAll(driver, handle, bytes, position)),
        ),
      truncate: (size) => checked("truncate", path, { size }, () => driver.truncate(handle, size)),
      sync: Effect.suspend(() => driver.sync(handle)),
      stat: Effect.suspend(() => driver.stat(handle)),
      close,
    }
  })
