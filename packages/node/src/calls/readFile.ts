/** A whole file. Node's own `readFile` takes no limit, and reads an endless device until the memory is gone. */
import type { Host } from "../host.js"
import { type Done, errno } from "./call.js"

/** Small enough for an interruption to be heard soon. */
const largestStep = 8 * 1024 * 1024

const smallestStep = 64 * 1024

/** A plain array that owns all of its memory: the rest of a `Buffer`'s may hold anything. */
export const owned = (buffer: Uint8Array, length: number): Uint8Array =>
  length === buffer.buffer.byteLength ? new Uint8Array(buffer.buffer) : new Uint8Array(buffer.subarray(0, length))

const nothing = Buffer.alloc(0)

const failedRead = (code: string): Error => Object.assign(errno(code), { syscall: "read" })

/** Gives a function that makes it stop. The file is closed by the time `done` is called. */
export const readFile = ({ fs }: Host, path: string | Buffer, limit: number, done: Done<Uint8Array>): (() => void) => {
  let stopped = false
  fs.open(path, fs.constants.O_RDONLY, 0o666, (error, fd) => {
    if (error) return done(error)
    const end: Done<Uint8Array> = (error, bytes) => fs.close(fd, (closing) => done(error ?? closing, bytes))
    fs.fstat(fd, (error, stats) => {
      if (error) return end(error)
      // A pipe and the files of /proc say 0, and are read until they end.
      const size = stats.isFile() ? stats.size : 0
      let buffer = nothing
      const from = (total: number): void => {
        if (stopped) return end(failedRead("ECANCELED"))
        if (Math.max(size, total) > limit) return end(failedRead("EFBIG"))
        try {
          if (total === buffer.length) {
            const larger = Buffer.allocUnsafeSlow(size || Math.min(Math.max(2 * total, smallestStep), limit + 1))
            larger.set(buffer)
            buffer = larger
          }
        } catch {
          return end(failedRead("ENOMEM"))
        }
        fs.read(fd, buffer, total, Math.min(buffer.length - total, largestStep), null, (error, count) => {
          if (error) end(error)
          else if (count === 0 || total + count === size) end(null, owned(buffer, total + count))
          else from(total + count)
        })
      }
      from(0)
    })
  })
  return () => void (stopped = true)
}
