/** Replacing a file in one step. */
import { writeAll } from "@pathkit/driver/contents/write"
import type { Driver, Handle, Stat } from "@pathkit/driver/Driver"
import { ifPresent, unless, warnOnFailure } from "@pathkit/driver/errors/recover"
import { refuse, restate } from "@pathkit/driver/errors/refusal"
import { FileError } from "@pathkit/driver/FileError"
import { exclusively, thenClose, withOpened } from "@pathkit/driver/handles/opened"
import { withAnyOpened } from "@pathkit/driver/handles/scoped"
import { childOf, nameOf, parentOf } from "@pathkit/driver/paths/locate"
import { namingParents } from "@pathkit/driver/paths/makeDirectories"
import { followFinalLinks } from "@pathkit/driver/paths/realPath"
import * as Effect from "effect/Effect"
import { imitate } from "./attributes.js"
import { makeDurableDirectories, syncHandle, syncPath } from "./durability.js"
import { checkContents, type Contents, writeContents } from "./pieces.js"
import { renameExclusive } from "./renameExclusive.js"
import { claimName, staging } from "./temporary.js"
import { type Source, uploadTo } from "./upload.js"
import type { CreateOptions } from "./write.js"

export type { Contents }

/** How `writeAtomic` makes a file, and how much it takes. */
export interface WriteAtomicOptions extends CreateOptions {
  /** Fail with `AlreadyExists` if the name is taken, even by a dangling link. It is atomic. Default: `false`. */
  readonly exclusive?: boolean | undefined
  /** More is `TooLarge`, as soon as it comes, and the old contents stay. For an upload. Default: no limit. */
  readonly maxBytes?: number | undefined
}

type Write = (bytes: Uint8Array) => Effect.Effect<void, FileError>

/** `write`, until it has been given more than `maxBytes` in all. */
export const withinLimit = (path: string, maxBytes: number = Infinity, write: Write): Write => {
  let size = 0
  return (bytes) =>
    (size += bytes.length) > maxBytes
      ? refuse({ operation: "write", path }, "TooLarge", `the contents are over maxBytes, which is ${maxBytes}`)
      : write(bytes)
}

interface Replacement extends WriteAtomicOptions {
  /** Where the links of the path end. */
  readonly target: string
  readonly old: Stat | undefined
  /** A directory through which the new file must go, so that whoever removes that stops it. */
  readonly fence: string | undefined
}

const inPlace = "Files.writeText and Files.writeBytes can write it in place, without that promise"

const replace = <E, R>(
  driver: Driver,
  path: string,
  source: Source<E, R>,
  { exclusive, fence, mode, old, parents, target }: Replacement,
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
          yield* source((bytes) => step(writeAll(driver, handle, bytes)))
          if (old) yield* step(imitate(driver, handle, old, { owner: true }))
          yield* step(syncHandle(driver, handle))
        })

      const directory = parentOf(target)
      // Until it has the old file's owner and mode, the new one is for nobody else to read.
      const flags = exclusively(old ? 0o600 : mode)
      // Windows removes no directory with an open file in it, so there the file enters the fence once it is closed.
      const entersLate = fence !== undefined && driver.rules === "windows"
      const create = claimName(entersLate ? directory : (fence ?? directory), staging, (name) =>
        Effect.map(driver.open(name, flags), (handle) => ({ handle, name })),
      )
      if (parents) yield* makeDurableDirectories(driver, directory)
      const { handle, name } = yield* step(
        Effect.mapError(create, namingParents),
        "an atomic write needs a new file in its directory, which cannot be written to",
      )
      const last = entersLate ? childOf(fence, nameOf(name)) : name
      const commit = Effect.gen(function* () {
        if (entersLate) yield* step(driver.rename(name, last))
        yield* step(
          exclusive ? renameExclusive(driver, last, target, "File") : driver.rename(last, target),
          "it cannot be replaced in one step: it is a mount point, in use, or another user's in a sticky directory",
        )
      })
      yield* Effect.onError(
        Effect.flatMap(thenClose(driver, handle, restore(fill(handle))), () => commit),
        () => warnOnFailure(ifPresent(driver.unlink(name))),
      )
      // The rename lives in the directory's own data, so it survives a power cut only once that is synced. Where another
      // has moved or removed the directory since, the file has still been written.
      yield* ifPresent(syncPath(driver, directory))
    }),
  )

/** `fence` is for a caller that holds a lock, and removes that directory afterwards. */
export const writeAtomic = <E = never, R = never>(
  driver: Driver,
  path: string,
  contents: Contents<E, R>,
  given?: WriteAtomicOptions,
  fence?: string,
): Effect.Effect<void, E | FileError, R> =>
  Effect.gen(function* () {
    const options = given ?? {}
    const subject = { operation: "write", path }
    if ("append" in options && options.append === true) {
      const detail = "an atomic write replaces all of a file; to append, use Files.writeText or Files.modify"
      return yield* refuse(subject, "InvalidArgument", detail)
    }
    const checked = yield* checkContents(path, contents)
    const source: Source<E | FileError, R> = (write) =>
      writeContents(path, checked, withinLimit(path, options.maxBytes, write))
    const { exclusive, parents } = options
    const upload = yield* uploadTo(driver, path)
    if (upload) return yield* upload({ exclusive, parents }, source)

    const restated = Effect.mapError((error: FileError) => restate(error, subject))
    if (exclusive) {
      // The last step decides. This only spares a stream that would be read for nothing.
      if (yield* restated(unless(["NotFound"], driver.lstat(path))))
        return yield* Effect.fail(FileError.fromCode("EEXIST", subject))
      return yield* replace(driver, path, source, { ...options, target: path, old: undefined, fence })
    }

    const directly = (append?: true): Effect.Effect<void, E | FileError, R> =>
      withAnyOpened(driver, path, { write: true, ...(append && { append }) }, (handle) =>
        source((bytes) => writeAll(driver, handle, bytes)),
      )
    let old = yield* restated(unless(["NotFound"], driver.stat(path)))
    if (old?.type === "Directory") {
      // It is refused as by any write, unless another has removed or replaced it since.
      yield* unless(
        ["NotFound"],
        withOpened(driver, path, { write: true }, () => Effect.void),
      )
      old = yield* restated(unless(["NotFound"], driver.stat(path)))
    } else if (old !== undefined && old.type !== "File") {
      // A rename would destroy a device or a pipe.
      return yield* directly()
    }
    // A rename asks only the directory for permission, and would go past a read-only file.
    if (old) old = yield* restated(unless(["NotFound"], Effect.as(driver.access(path, { write: true }), old)))
    const { descriptor, target } = yield* followFinalLinks(driver, path)
    // The process goes on writing to the file that it has open, whatever takes that file's name.
    if (descriptor === "1" || descriptor === "2") return yield* directly(true)
    yield* replace(driver, path, source, { ...options, target, old, fence })
  })
