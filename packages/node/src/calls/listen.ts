/** `fs.watch` on one directory, which also tells when it may have missed something. */
import { nameOf } from "@pathkit/driver/paths/locate"
import type { Extensions } from "@pathkit/driver/port/extensions"
import * as Effect from "effect/Effect"
import type { Host } from "../host.js"
import { toFileError } from "./call.js"
import type { Spelling } from "./spelling.js"

type Listener = Parameters<Extensions["listen"]>[1]

/**
 * On Linux all watchers of a thread share one queue, of 16,384 events by default, and Node does not say when that has
 * overflowed. But it empties the queue in one turn of the event loop, so a turn with very many events gives it away.
 */
const flood = 4096
const listeners = new Set<Listener>()
let eventsThisTurn = 0

const countEvent = (): void => {
  if (eventsThisTurn++ > 0) return
  setImmediate(() => {
    const flooded = eventsThisTurn >= flood
    eventsThisTurn = 0
    if (flooded) for (const listener of [...listeners]) listener()
  })
}

/** The `listen` extension. With `recursive`, which Linux lacks, a name may be a relative path. */
export const listen =
  ({ fs, platform }: Host, { fromNative, toNative }: Spelling, recursive = false): Extensions["listen"] =>
  (path, listener) =>
    Effect.try({
      try: () => {
        const directory = path.replace(/(?<=[^/:])\/$/, "")
        const own = nameOf(directory)
        const watcher = fs.watch(toNative(directory), { encoding: "buffer", recursive }, (event, bytes) => {
          if (platform === "linux") countEvent()
          const name = bytes ? fromNative(bytes) : ""
          const renamed = event === "rename"
          // Windows tells of the directory's own removal by its whole path, and of an overflow by no name at all.
          if (name === "") return listener()
          if (platform === "win32" && /^\/|:\//.test(name)) return listener(undefined, true)
          listener(name, renamed)
          // Elsewhere that looks like the removal of a child with the directory's name.
          if (renamed && name === own) listener(undefined, true)
        })
        const lost = (): void => listener()
        watcher.on("error", lost)
        listeners.add(lost)
        return () => {
          // Closing a watcher puts an event in the queue too.
          if (listeners.delete(lost) && platform === "linux") countEvent()
          watcher.close()
        }
      },
      catch: (cause) => toFileError(cause, { operation: "watch", path }),
    })
