/** The calls that open files and move their bytes. */
import type { Driver, Handle, OpenOptions } from "@pathkit/driver/Driver"
import { parentOf } from "@pathkit/driver/paths/locate"
import type { FileError } from "@pathkit/driver/FileError"
import type { Extensions } from "@pathkit/driver/port/extensions"
import * as Effect from "effect/Effect"
import type { Host } from "../host.js"
import { change, type Done, errno, forEachPath, holding, type Progress, query, reading, toItsEnd } from "./call.js"
import { makeCopyFile } from "./copyFile.js"
import type { Descriptors } from "./descriptors.js"
import { openFile } from "./pipes.js"
import { makeReadFile, owned } from "./readFile.js"
import type { Spelling } from "./spelling.js"
import { largestTransfer, writeFile } from "./writeFile.js"

type Contents = Pick<
  Driver,
  "open" | "close" | "read" | "write" | "truncate" | "sync" | "readFile" | "writeFile" | "copyFile"
> &
  Pick<Extensions, "readMany">

/** How many files a batch holds open: enough to keep the pool's queue full, and far from any limit on open files. */
const openAtOnce = 32

/** Node reads -1, and some other bad numbers, as "at the cursor". */
const checked = (count: number): number => {
  if (!Number.isSafeInteger(count) || count < 0) throw errno("EINVAL")
  return count
}

const checkedBytes = (bytes: Uint8Array): Uint8Array => {
  if (!ArrayBuffer.isView(bytes) || bytes.length !== bytes.byteLength) throw errno("EINVAL")
  return bytes
}

const at = (position: number | undefined): number | null => (position === undefined ? null : checked(position))

const flagsOf = ({ fs: { constants } }: Host, options: OpenOptions): number =>
  (options.write || options.append ? (options.read ? constants.O_RDWR : constants.O_WRONLY) : constants.O_RDONLY) |
  (options.append ? constants.O_APPEND : 0) |
  (options.create ? constants.O_CREAT : 0) |
  (options.create && options.exclusive ? constants.O_EXCL : 0) |
  (options.truncate ? constants.O_TRUNC : 0) |
  (options.noFollow ? constants.O_NOFOLLOW : 0)

/** How systems that cannot sync a directory say so. Their directories need no sync, or can be given none. */
const cannotSync = new Set(["EBADF", "EINVAL", "EISDIR", "ENOTSUP", "EPERM"])

export const contents = (host: Host, { toNative }: Spelling, descriptors: Descriptors): Contents => {
  const { fs } = host
  const [readFile, readRegular] = [makeReadFile(host, false), makeReadFile(host, true)]
  const copyFile = makeCopyFile(host)

  /** Opening a FIFO waits for its other end, so this can be given up: the handle is then closed when it comes. */
  const open = (path: string, options: OpenOptions, progress: Progress, done: Done<Handle>): void =>
    openFile(host, toNative(path), [flagsOf(host, options), options.mode ?? 0o666], progress, (error, fd) => {
      if (error) return done(error)
      const handle = descriptors.add(fd!, path, options.append === true)
      if (progress.stopped) return descriptors.close(handle, done as Done<unknown>)
      progress.onStop = () => descriptors.close(handle, () => {})
      done(null, handle)
    })

  return {
    open: (path, options = {}) =>
      holding(
        { operation: "open", path },
        (done, progress) => open(path, options, progress, done),
        options.create || options.truncate ? toItsEnd : undefined,
      ),
    close: (handle) => change({ operation: "close", path: handle.path }, (done) => descriptors.close(handle, done)),
    read: (handle, length, position) =>
      query({ operation: "read", path: handle.path }, (done) =>
        descriptors.use(handle, done, ({ fd }, done) => {
          const buffer = Buffer.allocUnsafeSlow(Math.min(checked(length), largestTransfer))
          fs.read(fd, buffer, 0, buffer.length, at(position), (error, count) =>
            error ? done(error) : done(null, owned(buffer, count)),
          )
        }),
      ),
    write: (handle, bytes, position) =>
      holding<number>(
        { operation: "write", path: handle.path },
        (done) =>
          descriptors.use(handle, done, ({ appends, fd }, done) => {
            // Only Linux appends a positioned write by itself.
            const where = appends && host.platform !== "linux" ? null : at(position)
            fs.write(fd, bytes, 0, Math.min(checkedBytes(bytes).length, largestTransfer), where, done)
          }),
        () => (descriptors.isPipe(handle) ? 0 : Infinity),
      ),
    truncate: (handle, size) =>
      change({ operation: "truncate", path: handle.path }, (done) =>
        descriptors.use(handle, done, ({ fd }, done) => fs.ftruncate(fd, checked(size), done)),
      ),
    sync: (handle) =>
      change({ operation: "sync", path: handle.path }, (done) =>
        descriptors.use(handle, done, ({ fd }, done) =>
          fs.fsync(fd, (error) => {
            if (!cannotSync.has(error?.code ?? "")) return done(error)
            fs.fstat(fd, (_, stats) => done(stats?.isDirectory() ? null : error))
          }),
        ),
      ),
    readFile: (path, limit = 2 ** 31 - 1) =>
      reading({ operation: "readFile", path }, (done, progress) => readFile(toNative(path), limit, progress, done)),
    readMany: (paths, limit) =>
      Effect.orDie(
        holding<ReadonlyArray<Uint8Array | FileError>>({ operation: "readFile", path: paths[0] }, (done, progress) => {
          const read = (path: string, done: Done<Uint8Array>): void =>
            readRegular(toNative(path), limit, progress, done)
          forEachPath("readFile", paths, openAtOnce, progress, read, done)
        }),
      ),
    writeFile: (path, bytes, options) =>
      holding<never>(
        { operation: "writeFile", path },
        (done, progress) => {
          const how = [flagsOf(host, options), options.mode ?? 0o666] as const
          writeFile(host, toNative(path), checkedBytes(bytes), how, progress, done)
        },
        toItsEnd,
      ),
    copyFile: (from, to) =>
      holding<never>(
        { operation: "copyFile", path: from, destination: to },
        (done, progress) => copyFile(toNative(from), toNative(to), toNative(parentOf(to)), progress, done),
        toItsEnd,
      ),
  }
}
