/**
 * Calls that wait for another process. A thread of the pool that waits in `open` or `write` cannot be
 * called back, and keeps the process alive; so these open with `O_NONBLOCK`, and wait here.
 */
import { Socket } from "node:net"
import type { Host } from "../host.js"
import { attempt, type Done, errno, type Progress } from "./call.js"

/** Runs `again` after a pause that grows while nothing moves, unless the call has been stopped. */
export const retry = (progress: Progress, again: () => void, end: Done<never>): void => {
  progress.pause = Math.min(2 * progress.pause || 1, 16)
  setTimeout(() => (progress.stopped ? end(errno("ECANCELED")) : again()), progress.pause)
}

/** `fs.open`. To write to a FIFO, it first waits here until that has a reader. */
export const openFile = (
  { fs, platform }: Host,
  path: string | Buffer,
  [flags, mode]: readonly [number, number],
  progress: Progress,
  done: Done<number>,
): void => {
  const { O_EXCL, O_NONBLOCK, O_WRONLY } = fs.constants
  const open = (done: Done<number>): void => attempt((done) => fs.open(path, flags, mode, done), done)
  // The probe stays open meanwhile, or the reader would see the end of the pipe.
  const whenRead = (): void =>
    fs.open(path, O_WRONLY | O_NONBLOCK, 0, (error, probe) => {
      if (error) return error.code === "ENXIO" ? retry(progress, start, done) : open(done)
      open((error, fd) => fs.close(probe, () => done(error, fd)))
    })
  const start = (): void => fs.stat(path, (_, stats) => (stats?.isFIFO() ? whenRead() : open(done)))
  if (platform === "win32" || !(flags & O_WRONLY) || flags & O_EXCL) open(done)
  else start()
}

/**
 * Only Linux's `epoll` tells a pipe whose writer is still to come from one whose writer has gone, and only Node's
 * sockets are known to take a FIFO.
 */
export const canWaitForWriter = ({ platform }: Host): boolean =>
  platform === "linux" && process.versions.bun === undefined && process.versions.deno === undefined

/** All that comes through the FIFO `fd`, which is closed by the time `done` is called. */
export const readPipe = (fd: number, limit: number, progress: Progress, done: Done<Buffer>): void => {
  const socket = new Socket({ fd, readable: true, writable: false })
  const chunks: Array<Buffer> = []
  let total = 0
  let failure: unknown
  progress.onStop = () => socket.destroy(errno("ECANCELED"))
  socket.on("data", (chunk: Buffer) => {
    chunks.push(chunk)
    if ((total += chunk.length) > limit) socket.destroy(errno("EFBIG", "read"))
  })
  socket.on("error", (error) => (failure = error))
  socket.on("close", () => {
    let bytes: Buffer | undefined
    try {
      if (!failure) bytes = Buffer.concat(chunks)
    } catch {
      failure = errno("ENOMEM", "read")
    }
    done(failure, bytes)
  })
}
