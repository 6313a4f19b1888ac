/** A driver's handles, on the scoped `File`s of a standard `FileSystem`. */
import type * as FileSystem from "@effect/platform/FileSystem"
import type { Driver, Handle, OpenOptions, Stat } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import type * as Platform from "@pathkit/seam/Platform"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Option from "effect/Option"
import * as Scope from "effect/Scope"
import { call, toFileError } from "./errors.js"
import { type Inspection, isLink, toStat } from "./inspect.js"

export interface Handles extends Pick<Driver, "open" | "close" | "read" | "write" | "truncate" | "sync"> {
  readonly stat: (handle: Handle) => Effect.Effect<Stat, FileError>
}

interface Opened {
  readonly file: FileSystem.File
  readonly close: Effect.Effect<void>
  readonly options: OpenOptions
  /** A read or a write at a position is a seek and then the call, which nothing may come between. */
  readonly inTurn: <A, E>(call: Effect.Effect<A, E>) => Effect.Effect<A, E>
  cursor: number
}

const writes = (options: OpenOptions): boolean => Boolean(options.write || options.append)

/** The standard flag that means just what `options` do, where there is one. */
export const flagFor = (options: OpenOptions): FileSystem.OpenFlag | undefined => {
  const { append, create, exclusive, read, truncate } = options
  if (!writes(options)) return create || truncate ? undefined : "r"
  if (!create) return append || truncate ? undefined : "r+"
  const plus = read ? "+" : ""
  if (exclusive) return append ? `ax${plus}` : `wx${plus}`
  if (Boolean(append) === Boolean(truncate)) return undefined
  return append ? `a${plus}` : `w${plus}`
}

export const makeHandles = (fs: FileSystem.FileSystem, inspection: Inspection): Handles => {
  const opened = new Map<number, Opened>()
  let lastId = 0

  const openFile = (path: string, options: OpenOptions): Effect.Effect<FileSystem.File, FileError, Scope.Scope> =>
    Effect.gen(function* () {
      const { append, create, exclusive, mode = 0o666, noFollow, read, truncate } = options
      const open = (flag: FileSystem.OpenFlag) => call("open", path, () => fs.open(path, { flag, mode }))
      if (noFollow && !(create && exclusive) && (yield* isLink(inspection, path))) {
        return yield* Effect.fail(FileError.fromCode("ELOOP", { operation: "open", path }))
      }
      const exact = flagFor(options)
      if (exact !== undefined) return yield* open(exact)

      // The rest take several steps: make the file or see that it is there, open it, and empty it.
      if (create && exclusive) yield* Effect.scoped(open("ax"))
      else if (!create) yield* inspection.stat(path)
      const reopen = open(append ? (read ? "a+" : "a") : writes(options) ? "r+" : "r")
      const file = yield* Effect.catchAll(reopen, (error) =>
        create && error.reason === "NotFound"
          ? Effect.flatMap(Effect.scoped(open("a")), () => reopen)
          : Effect.fail(error),
      )
      if (truncate) yield* call("open", path, () => fs.truncate(path))
      return file
    })

  const using = <A>(
    operation: string,
    { id, path }: Handle,
    run: (entry: Opened) => Effect.Effect<A, Platform.PlatformError>,
    allows: (options: OpenOptions) => boolean = () => true,
  ): Effect.Effect<A, FileError> =>
    Effect.suspend(() => {
      const entry = opened.get(id)
      return entry && allows(entry.options)
        ? Effect.mapError(entry.inTurn(run(entry)), (error) => toFileError(error, operation, path))
        : Effect.fail(FileError.fromCode("EBADF", { operation, path }))
    })

  const seek = (entry: Opened, position: number | undefined) =>
    Effect.suspend(() => entry.file.seek(BigInt(position ?? entry.cursor), "start"))

  const checkPosition = <A>(operation: string, { path }: Handle, position = 0, then: Effect.Effect<A, FileError>) =>
    Number.isSafeInteger(position) && position >= 0
      ? then
      : Effect.fail(FileError.fromCode("EINVAL", { operation, path }))

  return {
    open: (path, options = {}) =>
      Effect.uninterruptible(
        Effect.gen(function* () {
          const scope = yield* Scope.make()
          const close = Scope.close(scope, Exit.void)
          const file = yield* Effect.onError(Scope.extend(openFile(path, options), scope), () => close)
          const inTurn = Effect.unsafeMakeSemaphore(1).withPermits(1)
          opened.set(++lastId, { file, close, options, inTurn, cursor: 0 })
          return { id: lastId, path }
        }),
      ),

    close: (handle) =>
      Effect.uninterruptible(
        // A standard `File` has no way to report a failed close but as a defect of its scope.
        Effect.catchAllDefect(
          using("close", handle, ({ close }) => {
            opened.delete(handle.id)
            return close
          }),
          (defect) => Effect.fail(toFileError(defect as Platform.PlatformError, "close", handle.path)),
        ),
      ),

    read: (handle, length, position) =>
      checkPosition(
        "read",
        handle,
        position,
        using(
          "read",
          handle,
          (entry) =>
            Effect.gen(function* () {
              yield* seek(entry, position)
              const bytes = new Uint8Array(Option.getOrElse(yield* entry.file.readAlloc(length), () => []))
              if (position === undefined) entry.cursor += bytes.length
              return bytes
            }),
          (options) => Boolean(options.read) || !writes(options),
        ),
      ),

    write: (handle, bytes, position) =>
      checkPosition(
        "write",
        handle,
        position,
        using(
          "write",
          handle,
          (entry) =>
            Effect.uninterruptible(
              Effect.gen(function* () {
                const { file, options } = entry
                yield* seek(entry, position)
                const count = Number(yield* file.write(bytes))
                if (position !== undefined || count === 0) return count
                entry.cursor = options.append && options.read ? Number((yield* file.stat).size) : entry.cursor + count
                return count
              }),
            ),
          writes,
        ),
      ),

    truncate: (handle, size) =>
      checkPosition(
        "truncate",
        handle,
        size,
        using("truncate", handle, ({ file }) => Effect.uninterruptible(file.truncate(size))),
      ),
    sync: (handle) => using("sync", handle, ({ file }) => file.sync),
    stat: (handle) => using("stat", handle, ({ file }) => Effect.map(file.stat, (info) => toStat(info, handle.path))),
  }
}
