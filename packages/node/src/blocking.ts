/** The callbacks of `node:fs`, answered by its synchronous calls: the driver above is the same either way. */
import { performance } from "node:perf_hooks"
import { setImmediate } from "node:timers"
import type { Done } from "./calls/call.js"
import type { Host } from "./host.js"

/** How long, in milliseconds, calls may follow each other before the event loop gets a turn. */
const slice = 3

/** The most bytes that one call moves on the calling thread. */
const largestBlocking = 1024 * 1024

/** How deep calls may nest, each made by the callback of the one before. Later ones wait, so the stack stays small. */
const deepest = 8

// For the whole process, as the event loop is.
let waiting: Array<() => void> = []
let depth = 0
/** When the present slice ends, or 0 if the event loop has had its turn. */
let deadline = 0

const hasTime = (): boolean => {
  if (deadline > 0) return performance.now() < deadline
  deadline = performance.now() + slice
  setImmediate(afterTurn)
  return true
}

const afterTurn = (): void => {
  deadline = 0
  drain()
}

const drain = (): void => {
  let next = 0
  depth = 1
  try {
    while (next < waiting.length && hasTime()) waiting[next++]()
  } finally {
    depth = 0
    waiting = waiting.slice(next)
  }
}

type Call = (...args: Array<never>) => unknown

const make = (call: Call, args: Array<unknown>, done: Done<unknown>): void => {
  let value: unknown
  let failure: unknown = null
  try {
    value = call(...(args as Array<never>))
  } catch (error) {
    failure = error
  }
  depth++
  try {
    done(failure, value)
  } finally {
    depth--
  }
}

const withCallback =
  (call: Call) =>
  (...args: Array<unknown>): void => {
    const done = args.pop() as Done<unknown>
    if (depth >= deepest || !hasTime()) return void waiting.push(() => make(call, args, done))
    make(call, args, done)
    if (depth === 0 && waiting.length > 0) drain()
  }

// Not `fsync`, which always waits for the disk.
const brief = [
  ...["access", "chmod", "chown", "fchmod", "fchown", "fstat", "ftruncate", "futimes", "lchown", "link", "lstat"],
  ...["lutimes", "mkdir", "readdir", "readlink", "rename", "rmdir", "stat", "symlink", "unlink", "utimes"],
] as const

/** `host`, making on the calling thread each call that cannot wait for another process, and moves few bytes. */
export const blocking = (host: Host): Host => {
  const { fs } = host
  const { O_EXCL, O_NONBLOCK } = fs.constants
  /** The descriptors of pipes and devices. */
  const slow = new Set<number>()

  const isSlow = (path: string | Buffer, largest: number): boolean => {
    // To ask about a pipe of Windows would be to connect to it.
    if (host.platform === "win32" && /^\\\\[.?]\\/.test(path as string)) return true
    try {
      const stats = fs.statSync(path, { throwIfNoEntry: false })
      return stats !== undefined && !stats.isDirectory() && (!stats.isFile() || stats.size > largest)
    } catch {
      return false
    }
  }

  const either = (name: "read" | "write" | "copyFile", pooled: (...args: Array<never>) => boolean): Call => {
    const direct = withCallback(fs[`${name}Sync`])
    return (...args) => (pooled(...args) ? (fs[name] as Call) : direct)(...args)
  }
  const isLong = (fd: number, _bytes: unknown, _offset: number, length: number): boolean =>
    length > largestBlocking || slow.has(fd)

  const [open, close] = [withCallback(fs.openSync), withCallback(fs.closeSync)]
  const calls = {
    ...Object.fromEntries(brief.map((name) => [name, withCallback(fs[`${name}Sync`])])),
    realpath: { native: withCallback(fs.realpathSync.native) },
    read: either("read", isLong),
    write: either("write", isLong),
    copyFile: either("copyFile", (from: string) => isSlow(from, largestBlocking)),
    open: (path: string | Buffer, flags: number, mode: number, done: Done<number>): void => {
      if (flags & (O_NONBLOCK | O_EXCL) || !isSlow(path, Infinity)) return open(path, flags, mode, done)
      fs.open(path, flags, mode, (error, fd) => {
        if (!error) slow.add(fd)
        done(error, fd)
      })
    },
    close: (fd: number, done: Done<void>): void => (slow.delete(fd) ? fs.close(fd, done) : close(fd, done)),
  }
  return { ...host, fs: { ...fs, ...calls } as unknown as Host["fs"] }
}
