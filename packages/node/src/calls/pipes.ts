/**
 * Whole reads and writes that wait for another process. A thread of the pool that waits in `open` or `write` cannot be
 * called back, and keeps the process alive; so these open with `O_NONBLOCK`, and wait here.
 */
import { Socket } from "node:net"
import type { Host } from "../host.js"
import { type Done, errno, type Progress } from "./call.js"

/** Runs `again` after a pause that grows while nothing moves, unless the call has been stopped. */
export const retry = (progress: Progress, again: () => void, end: Done<never>): void => {
  progress.pause = Math.min(2 * progress.pause || 1, 16)
  setTimeout(() => (progress.stopped ? end(errno("ECANCELED")) : again()), progress.pause)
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
