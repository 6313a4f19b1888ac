/** Writing all of some bytes. */
import type { Host } from "../host.js"
import { attempt, type Done, type Progress } from "./call.js"
import { retry } from "./pipes.js"

/** Node refuses to move 2 GiB in one call; a short count is the usual way to say "call again". */
export const largestTransfer: number = 2 ** 30

/** Writes at `position`, or else at the cursor. It heeds a stop only while a pipe or a device is full. */
export const writeAll = (
  { fs }: Host,
  fd: number,
  bytes: Uint8Array,
  position: number | null,
  progress: Progress,
  done: Done<never>,
): void => {
  const { length } = bytes
  const from = (offset: number): void => {
    if (offset >= length) return done(null)
    const where = position === null ? null : position + offset
    attempt<number>(
      (written) => fs.write(fd, bytes, offset, Math.min(length - offset, largestTransfer), where, written),
      (error, count = 0) => {
        if ((error as NodeJS.ErrnoException | null)?.code === "EAGAIN") return retry(progress, () => from(offset), done)
        progress.pause = 0
        return error ? done(error) : from(offset + count)
      },
    )
  }
  from(0)
}

/** The file is closed by the time `done` is called. */
export const writeFile = (
  host: Host,
  path: string | Buffer,
  bytes: Uint8Array,
  [flags, mode]: readonly [number, number],
  progress: Progress,
  done: Done<never>,
): void => {
  const { fs } = host
  const open = (): void =>
    fs.open(path, flags | fs.constants.O_NONBLOCK, mode, (error, fd) => {
      if (!error) {
        return writeAll(host, fd, bytes, null, progress, (error) => fs.close(fd, (closing) => done(error ?? closing)))
      }
      if (error.code === "EAGAIN") return retry(progress, open, done)
      if (error.code !== "ENXIO") return done(error)
      // That is said of a FIFO with no reader yet, but also of a socket.
      fs.stat(path, (_, stats) => (stats?.isFIFO() ? retry(progress, open, done) : done(error)))
    })
  open()
}
