/**
 * The open descriptors, behind handles. The system reuses a descriptor's number at once, so a call through a closed
 * handle, or one still queued when it closes, would otherwise reach some other file.
 */
import type { Handle } from "@pathkit/driver/Driver"
import type { Host } from "../host.js"
import { attempt, type Done, errno, patience } from "./call.js"

interface Descriptor {
  readonly fd: number
  readonly appends: boolean
  calls: number
  whenIdle?: () => void
}

export interface Descriptors {
  readonly add: (fd: number, path: string, appends: boolean) => Handle
  /** Runs a call on the handle's descriptor, which stays open until the call has ended. */
  readonly use: <A>(handle: Handle, done: Done<A>, start: (open: Descriptor, done: Done<A>) => void) => void
  /** Whether a call on it may wait for another process. It asks the system, on the calling thread. */
  readonly isPipe: (handle: Handle) => boolean
  readonly close: (handle: Handle, done: Done<unknown>) => void
}

// For the whole process, so that one driver never takes the handle of another for its own.
let lastId = 0

export const makeDescriptors = ({ fs }: Host): Descriptors => {
  const open = new Map<number, Descriptor>()
  return {
    add: (fd, path, appends) => {
      open.set(++lastId, { fd, appends, calls: 0 })
      return { id: lastId, path }
    },
    use: <A>(handle: Handle, done: Done<A>, start: (open: Descriptor, done: Done<A>) => void) => {
      const descriptor = open.get(handle.id)
      if (descriptor === undefined) return done(errno("EBADF"))
      descriptor.calls++
      attempt<A>(
        (ended) => start(descriptor, ended),
        (error, value) => {
          if (--descriptor.calls === 0) descriptor.whenIdle?.()
          done(error, value)
        },
      )
    },
    isPipe: (handle) => {
      try {
        return !fs.fstatSync(open.get(handle.id)!.fd).isFile()
      } catch {
        return false
      }
    },
    close: (handle, done) => {
      const descriptor = open.get(handle.id)
      if (descriptor === undefined) return done(errno("EBADF"))
      open.delete(handle.id)
      if (descriptor.calls === 0) return fs.close(descriptor.fd, done)
      const timer = setTimeout(done, patience)
      descriptor.whenIdle = () => {
        clearTimeout(timer)
        fs.close(descriptor.fd, done)
      }
    },
  }
}
