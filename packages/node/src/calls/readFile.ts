/** A whole file. Node's own `readFile` takes no limit, and reads an endless device until the memory is gone. */
import type { Host } from "../host.js"
import { attempt, type Done, errno, type Progress } from "./call.js"
import { canWaitForWriter, readPipe, retry } from "./pipes.js"

/** Small enough for an interruption to be heard soon. */
const largestStep = 8 * 1024 * 1024

const smallestStep = 64 * 1024

/** A plain array that owns all of its memory: the rest of a `Buffer`'s may hold anything. */
export const owned = (buffer: Uint8Array, length: number): Uint8Array =>
  length === buffer.length && buffer.constructor === Uint8Array
    ? buffer
    : length === buffer.buffer.byteLength
      ? new Uint8Array(buffer.buffer)
      : new Uint8Array(buffer.subarray(0, length))

const nothing: Uint8Array = new Uint8Array(0)

/** To clear a small array costs less than to ask for one that is not cleared. */
const allocate = (length: number): Uint8Array =>
  length <= smallestStep ? new Uint8Array(length) : Buffer.allocUnsafeSlow(length)

export type ReadFile = (path: string | Buffer, limit: number, progress: Progress, done: Done<Uint8Array>) => void

/** The file is closed by the time `done` is called. With `onlyFiles`, all but a regular file is EFBIG, unread. */
export const makeReadFile = (host: Host, onlyFiles: boolean): ReadFile => {
  const { fs } = host
  const waits = canWaitForWriter(host)
  const flags = fs.constants.O_RDONLY | (waits || onlyFiles ? fs.constants.O_NONBLOCK : 0)

  /** A `size` of 0 is what a device and the files of /proc say: they are read until they end. */
  const readAll = (fd: number, size: number, limit: number, progress: Progress, end: Done<Uint8Array>): void => {
    let buffer = nothing
    const from = (total: number): void => {
      if (progress.stopped) return end(errno("ECANCELED", "read"))
      if (Math.max(size, total) > limit) return end(errno("EFBIG", "read"))
      try {
        if (total === buffer.length) {
          const larger = allocate(size || Math.min(Math.max(2 * total, smallestStep), limit + 1))
          if (total > 0) larger.set(buffer)
          buffer = larger
        }
      } catch {
        return end(errno("ENOMEM", "read"))
      }
      fs.read(fd, buffer, total, Math.min(buffer.length - total, largestStep), null, (error, count) => {
        if (error) return error.code === "EAGAIN" ? retry(progress, () => from(total), end) : end(error)
        if (count === 0 || total + count === size) end(null, owned(buffer, total + count))
        else from(total + count)
      })
    }
    from(0)
  }

  const readFile: ReadFile = (path, limit, progress, done) =>
    fs.open(path, flags, 0o666, (error, fd) => {
      // Another process has a lease on the file, and has now been asked to give it up.
      if (error?.code === "EAGAIN") return retry(progress, () => readFile(path, limit, progress, done), done)
      if (error) return done(error)
      const end: Done<Uint8Array> = (error, bytes) => fs.close(fd, (closing) => done(error ?? closing, bytes))
      fs.fstat(fd, (error, stats) => {
        if (error) end(error)
        else if (stats.isFile()) readAll(fd, stats.size, limit, progress, end)
        else if (onlyFiles) end(errno("EFBIG", "read"))
        else if (!waits || !stats.isFIFO() || progress.stopped) readAll(fd, 0, limit, progress, end)
        else
          attempt(() => readPipe(fd, limit, progress, (error, all) => done(error, all && owned(all, all.length))), end)
      })
    })
  return readFile
}
