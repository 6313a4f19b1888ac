/** The standard `FileSystem` and `Path`: where their shapes, and the habits of their Node versions, differ. */
import { BadArgument, type PlatformError, SystemError, type SystemErrorReason } from "@effect/platform/Error"
import * as FileSystem from "@effect/platform/FileSystem"
import * as Path from "@effect/platform/Path"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"

export { BadArgument, type PlatformError }

export type Reason = SystemErrorReason

export const habits: Readonly<
  Record<"copiesLinksAsWritten" | "removesEmptyDirectories" | "seekCanFail" | "writesAllOfNothing", boolean>
> = { copiesLinksAsWritten: false, removesEmptyDirectories: false, seekCanFail: false, writesAllOfNothing: false }

/** The errnos that have a reason in this version alone. */
export const furtherReasons: Readonly<Record<string, Reason>> = {}

export const systemError = (
  reason: Reason,
  fields: { method: string; pathOrDescriptor: string | number; description: string; syscall?: string; cause?: unknown },
): PlatformError => new SystemError({ ...fields, module: "FileSystem", reason })

export const badArgument = (method: string, description: string): PlatformError =>
  new BadArgument({ module: "FileSystem", method, description })

export const reasonOf = (error: PlatformError): string => (error._tag === "SystemError" ? error.reason : error._tag)

/** A file's size, a count of bytes read or written, and a number of `stat` that may take 64 bits. */
export const size = (bytes: number): FileSystem.Size => FileSystem.Size(bytes)
export const count = (bytes: number): FileSystem.Size => FileSystem.Size(bytes)
export const wide = (value: number): number => value

export const watchEvent = (type: FileSystem.WatchEvent["_tag"], path: string): FileSystem.WatchEvent =>
  ({ Create: FileSystem.WatchEventCreate, Update: FileSystem.WatchEventUpdate, Remove: FileSystem.WatchEventRemove })[
    type
  ]({ path })

type Seek = (offset: bigint, from: FileSystem.SeekMode) => Effect.Effect<bigint, PlatformError>

export const makeFile = (
  descriptor: number,
  methods: Omit<FileSystem.File, FileSystem.FileTypeId | "fd" | "seek"> & { readonly seek: Seek },
): FileSystem.File => ({
  ...methods,
  [FileSystem.FileTypeId]: FileSystem.FileTypeId,
  fd: FileSystem.FileDescriptor(descriptor),
  seek: (offset, from) => methods.seek(FileSystem.Size(offset), from) as Effect.Effect<bigint>,
})

export const makePath = (methods: Omit<Path.Path, Path.TypeId>): Path.Path => ({
  ...methods,
  [Path.TypeId]: Path.TypeId,
})

/** The methods that only Effect 4's `FileSystem` has. */
export interface Newer {
  readonly lstat?: FileSystem.FileSystem["stat"]
  readonly readDirectoryEntries?: (
    path: string,
  ) => Effect.Effect<ReadonlyArray<{ readonly name: string; readonly type: FileSystem.File.Type }>, PlatformError>
}

export const newer = (_fileSystem: FileSystem.FileSystem): Newer => ({})

/** The context of the fiber that is running, for a method that returns no effect. */
export const currentContext = (): Context.Context<never> =>
  Option.match(Fiber.getCurrentFiber(), { onNone: Context.empty, onSome: (fiber) => fiber.currentContext })

/** Effect 3 does not say when its watcher is in place, so `onReady` is called as the stream starts. */
export const watch = (
  fs: FileSystem.FileSystem,
  path: string,
  recursive: boolean,
  onReady: () => void,
): Stream.Stream<FileSystem.WatchEvent, PlatformError> =>
  Stream.onStart(fs.watch(path, { recursive }), Effect.sync(onReady))
