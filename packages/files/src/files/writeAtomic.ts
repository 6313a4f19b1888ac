/** Replacing a file in one step. */
import { writeAll } from "@pathkit/driver/contents/write"
import type { Driver, Handle, Stat } from "@pathkit/driver/Driver"
import { unless, warnOnFailure } from "@pathkit/driver/errors/recover"
import { refuse, restate } from "@pathkit/driver/errors/refusal"
import { FileError } from "@pathkit/driver/FileError"
import { exclusively, thenClose, withOpened } from "@pathkit/driver/handles/opened"
import { parentOf } from "@pathkit/driver/paths/locate"
import { finalTarget } from "@pathkit/driver/paths/realPath"
import * as Batches from "@pathkit/seam/Batches"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { imitate } from "./attributes.js"
import { makeDurableDirectories, syncHandle, syncPath } from "./durability.js"
import { claimName, staging } from "./temporary.js"
import { type CreateOptions, type Piece, writePieces } from "./write.js"

/** What `writeAtomic` writes. Text is written as UTF-8. */
export type Contents<E = never, R = never> = Piece | Stream.Stream<Piece, E, R>

/** How `writeAtomic` makes a file, and how much it takes. */
export interface WriteAtomicOptions extends CreateOptions {
  /** More is `TooLarge`, as soon as it comes, and the old contents stay. For an upload. Default: no limit. */
  readonly maxBytes?: number | undefined
}

const pour = <E, R>(
  path: string,
  contents: Contents<E, R>,
  { maxBytes = Infinity }: WriteAtomicOptions = {},
  write: (bytes: Uint8Array) => Effect.Effect<void, FileError>,
): Effect.Effect<void, E | FileError, R> => {
  let size = 0
  const withinLimit = (bytes: Uint8Array): Effect.Effect<void, FileError> =>
    (size += bytes.length) > maxBytes
      ? refuse({ operation: "write", path }, "TooLarge", `the contents are over maxBytes, which is ${maxBytes}`)
      : write(bytes)
  return typeof contents === "string" || ArrayBuffer.isView(contents)
    ? writePieces(path, [contents], withinLimit)
    : Stream.runForEach(Batches.of(contents), (pieces) => writePieces(path, pieces, withinLimit))
}

const inPlace = "Files.writeText and Files.writeBytes can write it in place, without that promise"

const replace = <E, R>(
  driver: Driver,
  path: string,
  old: Stat | undefined,
  contents: Contents<E, R>,
  options: WriteAtomicOptions | undefined,
): Effect.Effect<void, E | FileError, R> =>
  Effect.uninterruptibleMask((restore) =>
    Effect.gen(function* () {
      /** A step on the temporary file. `obstacle` explains a refusal that a plain write would not have met. */
      const step = <A>(call: Effect.Effect<A, FileError>, obstacle?: string): Effect.Effect<A, FileError> =>
        Effect.mapError(call, (error) => {
          const blocked =
            old && obstacle && ["PermissionDenied", "ReadOnly", "Busy", "CrossDevice"].includes(error.reason)
          return restate(error, { operation: "write", path }, blocked ? `${obstacle}; ${inPlace}` : error.detail)
        })
      const fill = (handle: Handle): Effect.Effect<void, E | FileError, R> =>
        Effect.gen(function* () {
          yield* pour(path, contents, options, (bytes) => step(writeAll(driver, handle, bytes)))
          if (old) yield* step(imitate(driver, handle, old, { owner: true }))
          yield* step(syncHandle(driver, handle))
        })

      const target = yield* finalTarget(driver, path)
      const directory = parentOf(target)
      // Until it has the old file's owner and mode, the new one is for nobody else to read.
      const flags = exclusively(old ? 0o600 : options?.mode)
      const create = claimName(directory, staging, (name) =>
        Effect.map(driver.open(name, flags), (handle) => ({ handle, name })),
      )
      if (options?.parents) yield* makeDurableDirectories(driver, directory)
      const { handle, name } = yield* step(
        create,
        "an atomic write needs a new file in its directory, which cannot be written to",
      )
      const commit = step(
        driver.rename(name, target),
        "it cannot be replaced in one step: it is a mount point, in use, or another user's in a sticky directory",
      )
      yield* Effect.onError(
        Effect.flatMap(thenClose(driver, handle, restore(fill(handle))), () => commit),
        () => warnOnFailure(driver.unlink(name)),
      )
      // The rename lives in the directory's own data, so it survives a power cut only once that is synced.
      yield* syncPath(driver, directory)
    }),
  )

export const writeAtomic = <E = never, R = never>(
  driver: Driver,
  path: string,
  contents: Contents<E, R>,
  options?: WriteAtomicOptions,
): Effect.Effect<void, E | FileError, R> =>
  Effect.gen(function* () {
    const restated = Effect.mapError((error: FileError) => restate(error, { operation: "write", path }))
    const old = yield* restated(unless(["NotFound"], driver.stat(path)))
    if (old !== undefined && old.type !== "File") {
      // A rename would destroy a device or a pipe, and a directory is refused here as by any write.
      return yield* withOpened(driver, path, { write: true }, (handle) =>
        pour(path, contents, options, (bytes) => writeAll(driver, handle, bytes)),
      )
    }
    // A rename asks only the directory for permission, and would go past a read-only file.
    if (old !== undefined) yield* restated(driver.access(path, { write: true }))
    yield* replace(driver, path, old, contents, options)
  })
