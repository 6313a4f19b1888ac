/** The table's events, for those who watch a path or listen to a directory. */
import type { WatchEvent } from "@pathkit/driver/Driver"
import { isRoot, nameOf, parentOf } from "@pathkit/driver/paths/locate"
import type { Extensions } from "@pathkit/driver/port/extensions"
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

type Listener = Parameters<Extensions["listen"]>[1]

const withSlash = (path: string): string => (path.endsWith("/") ? path : `${path}/`)

const watchable = (volume: Volume, path: string): string => {
  const inode = resolve(volume, path)
  requireAccess(volume.user, inode, mayRead)
  return pathOf(inode)
}

/** Watches wherever `path` leads, so it goes on after what is there has been replaced, or a link on the way has. */
export const subscribe = (volume: Volume, path: string, recursive: boolean): Subscription => {
  let real = watchable(volume, path)
  const events: Array<WatchEvent> = []
  let wake: (() => void) | undefined

  const push = (type: WatchEvent["type"], changed: string): void => {
    events.push({ type, path: changed })
    // Waking at once could run the watching fiber in the middle of the call that is changing the table.
    if (wake) queueMicrotask(wake)
    wake = undefined
  }
  const leadsElsewhere = (): boolean => {
    try {
      return real !== (real = watchable(volume, path))
    } catch {
      return false
    }
  }
  const watcher = ({ path: changed, type }: WatchEvent): void => {
    // A path with no link in it can only be diverted by a new name on its way.
    const mayDivert = type === "Create" && (real !== path || path.startsWith(changed))
    if (mayDivert && leadsElsewhere()) return push("Create", path)
    const prefix = withSlash(real)
    if (changed === real) push(type, path)
    else if (changed.startsWith(prefix) && (recursive || !changed.includes("/", prefix.length))) {
      push(type, withSlash(path) + changed.slice(prefix.length))
    }
  }
  const arrival = Effect.async<void>((resume) => {
    wake = () => resume(Effect.void)
    if (events.length > 0) wake()
  })

  volume.watchers.add(watcher)
  return { next: Effect.map(arrival, () => events.splice(0)), cancel: () => volume.watchers.delete(watcher) }
}

/** Makes the `listen` of a table. Listeners are found by their directory, so an event costs the same however many there are. */
export const listening = (volume: Volume): ((path: string, listener: Listener) => () => void) => {
  const byDirectory = new Map<string, Set<Listener>>()
  const watcher = ({ path, type }: WatchEvent): void => {
    if (!isRoot(path)) byDirectory.get(parentOf(path))?.forEach((listener) => listener(nameOf(path), type !== "Update"))
    byDirectory.get(path)?.forEach((listener) => listener())
  }
  return (path, listener) => {
    const real = watchable(volume, path)
    const listeners = byDirectory.get(real) ?? new Set()
    const own: Listener = (name, renamed) => listener(name, renamed)
    byDirectory.set(real, listeners.add(own))
    volume.watchers.add(watcher)
    return () => {
      if (listeners.delete(own) && listeners.size === 0) byDirectory.delete(real)
      if (byDirectory.size === 0) volume.watchers.delete(watcher)
    }
  }
}
