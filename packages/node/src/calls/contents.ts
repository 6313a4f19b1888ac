/** The calls that open files and move their bytes. */
import type { Driver, Handle, OpenOptions } from "@pathkit/driver/Driver"
import * as Effect from "effect/Effect"
import type { Host } from "../host.js"
import { change, type Done, errno, holding, query } from "./call.js"
import type { Descriptors } from "./descriptors.js"
import { owned, readFile } from "./readFile.js"
import type { Spelling } from "./spelling.js"

type Contents = Pick<
  Driver,
  "open" | "close" | "read" | "write" | "truncate" | "sync" | "readFile" | "writeFile" | "copyFile"
>

/** Node refuses to move 2 GiB in one call; a short count is the usual way to say "call again". */
const largestTransfer = 2 ** 30

/** Node reads -1, and some other bad numbers, as "at the cursor". */
const checked = (count: number): number => {
  if (!Number.isSafeInteger(count) || count < 0) throw errno("EINVAL")
  return count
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

  const open = (path: string, options: OpenOptions, done: Done<Handle>): void =>
    fs.open(toNative(path), flagsOf(host, options), options.mode ?? 0o666, (error, fd) =>
      error ? done(error) : done(null, descriptors.add(fd, path, options.append === true)),
    )

  /** Opening a FIFO waits for its other end, so this can be given up: the handle is then closed when it comes. */
  const openToRead = (path: string, options: OpenOptions, done: Done<Handle>): (() => void) => {
    let abandoned = false
    let opened: Handle | undefined
    open(path, options, (error, handle) => {
      opened = handle
      if (abandoned && handle) descriptors.close(handle, done as Done<unknown>)
      else done(error, handle)
    })
    return () => {
      abandoned = true
      if (opened) descriptors.close(opened, () => {})
    }
  }

  return {
    open: (path, options = {}) => {
      const site = { operation: "open", path }
      return options.create || options.truncate
        ? Effect.uninterruptible(query(site, (done) => open(path, options, done)))
        : holding(site, (done) => openToRead(path, options, done))
    },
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
      Effect.uninterruptible(
        query({ operation: "write", path: handle.path }, (done) =>
          descriptors.use(handle, done, ({ appends, fd }, done) => {
            // Only Linux appends a positioned write by itself.
            const where = appends && host.platform !== "linux" ? null : at(position)
            fs.write(fd, bytes, 0, Math.min(bytes.length, largestTransfer), where, done)
          }),
        ),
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
      holding({ operation: "readFile", path }, (done) => readFile(host, toNative(path), limit, done)),
    writeFile: (path, bytes, options) =>
      change({ operation: "writeFile", path }, (done) =>
        fs.open(toNative(path), flagsOf(host, options), options.mode ?? 0o666, (error, fd) => {
          if (error) return done(error)
          const from = (offset: number): void => {
            if (offset >= bytes.length) return fs.close(fd, done)
            fs.write(fd, bytes, offset, Math.min(bytes.length - offset, largestTransfer), null, (error, count) =>
              error ? fs.close(fd, () => done(error)) : from(offset + count),
            )
          }
          from(0)
        }),
      ),
    copyFile: (from, to) =>
      change({ operation: "copyFile", path: from, destination: to }, (done) =>
        fs.copyFile(toNative(from), toNative(to), fs.constants.COPYFILE_EXCL | fs.constants.COPYFILE_FICLONE, done),
      ),
  }
}
