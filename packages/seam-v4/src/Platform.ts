import * as ByteSize from "effect4/ByteSize"
import * as Context from "effect4/Context"
import * as Fiber from "effect4/Fiber"
import * as FileSystem from "effect4/FileSystem"
import * as Path from "effect4/Path"
import * as Errors from "effect4/PlatformError"
import type * as Stream from "effect4/Stream"

export { BadArgument } from "effect4/PlatformError"

export type PlatformError = Errors.PlatformError

export type Reason = Errors.SystemErrorTag

export const habits: Readonly<
  Record<"copiesLinksAsWritten" | "removesEmptyDirectories" | "seekCanFail" | "writesAllOfNothing", boolean>
> = { copiesLinksAsWritten: true, removesEmptyDirectories: true, seekCanFail: true, writesAllOfNothing: true }

export const furtherReasons: Readonly<Record<string, Reason>> = {
  ENOTEMPTY: "DirectoryNotEmpty",
  EPERM: "PermissionDenied",
}

export const systemError = (
  reason: Reason,
  fields: { method: string; pathOrDescriptor: string | number; description: string; syscall?: string; cause?: unknown },
): PlatformError => Errors.systemError({ ...fields, module: "FileSystem", _tag: reason })

export const badArgument = (method: string, description: string): PlatformError =>
  Errors.badArgument({ module: "FileSystem", method, description })

export const reasonOf = (error: PlatformError): string => error.reason._tag

export const size = (bytes: number): ByteSize.ByteSize => ByteSize.bytes(BigInt(bytes))
export const count = (bytes: number): number => bytes
export const wide = (value: number): bigint => BigInt(value)

export const watchEvent = (type: FileSystem.WatchEvent["_tag"], path: string): FileSystem.WatchEvent => ({
  _tag: type,
  path,
})

export const makeFile = (
  _descriptor: number,
  methods: Omit<FileSystem.File, typeof FileSystem.FileTypeId>,
): FileSystem.File => ({ ...methods, [FileSystem.FileTypeId]: FileSystem.FileTypeId })

export const makePath = (methods: Omit<Path.Path, typeof Path.TypeId | "resolveWithin">): Path.Path =>
  Path.make(methods)

export type Newer = Partial<Pick<FileSystem.FileSystem, "lstat" | "readDirectoryEntries">>

export const newer = (fileSystem: FileSystem.FileSystem): Newer => fileSystem

export const currentContext = (): Context.Context<never> => Fiber.getCurrent()?.context ?? Context.empty()

export const watch = (
  fs: FileSystem.FileSystem,
  path: string,
  recursive: boolean,
  onReady: () => void,
): Stream.Stream<FileSystem.WatchEvent, PlatformError> => fs.watch(path, { recursive, onReady })
