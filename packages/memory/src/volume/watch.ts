import type { WatchEvent } from "@pathkit/driver/Driver"
import * as Effect from "effect/Effect"
import { pathOf } from "./inode.js"
import { mayRead, requireAccess } from "./permissions.js"
import { resolve } from "./resolve.js"
import type { Volume } from "./volume.js"

export interface Subscription {
  /** Waits for events, and takes all that have come. */
  readonly next: Effect.Effect<ReadonlyArray<WatchEvent>>
  readonly cancel: () => void
}

const withSlash = (path: string): string => (path.endsWith("/") ? path : `${path}/`)

/** Watches the real path that `path` has now, so a file is still watched after another has been renamed over it. */
export const subscribe = (volume: Volume, path: string, recursive: boolean): Subscription => {
  const inode = resolve(volume, path)
  requireAccess(volume.user, inode, mayRead)
  const real = pathOf(inode)
  const prefix = withSlash(real)
  const events: Array<WatchEvent> = []
  let wake: (() => void) | undefined

  const watcher = ({ path: changed, type }: WatchEvent): void => {
    const inside = changed.startsWith(prefix) && (recursive || !changed.includes("/", prefix.length))
    if (!inside && changed !== real) return
    events.push({ type, path: inside ? withSlash(path) + changed.slice(prefix.length) : path })
    // Waking at once could run the watching fiber in the middle of the call that is changing the table.
    if (wake) queueMicrotask(wake)
    wake = undefined
  }
  const arrival = Effect.async<void>((resume) => {
    wake = () => resume(Effect.void)
    if (events.length > 0) wake()
  })

  volume.watchers.add(watcher)
  return { next: Effect.map(arrival, () => events.splice(0)), cancel: () => volume.watchers.delete(watcher) }
}
