import type * as FileSystem from "@effect/platform/FileSystem"
import * as Platform from "@pathkit/seam/Platform"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import type { Driver } from "../Driver.js"
import type { FileError } from "../FileError.js"
import { nameOf } from "../fs/locate.js"
import { native } from "./arguments.js"
import { readTree } from "./directory.js"

/** Effect 3 has no `onReady`. */
export interface WatchOptions {
  readonly recursive?: boolean | undefined
  readonly onReady?: (() => void) | undefined
}

/** As Node reports them: by the path under a watched directory, or by the name of what is watched. */
export const watch = (
  driver: Driver,
  path: string,
  { onReady, recursive }: WatchOptions = {},
): Stream.Stream<FileSystem.WatchEvent, FileError> => {
  const events = Stream.map(driver.watch(path, { recursive }), (event) => {
    const relative = event.path.slice(path.length).replace(/^\/+/, "") || nameOf(path.replace(/\/$/, ""))
    return Platform.watchEvent(event.type, native(driver, relative))
  })
  if (onReady === undefined) return events
  // A driver does not say when its watcher is in place. It starts first, and this makes more calls than it needs for that.
  const outlast = Effect.all([
    driver.stat(path),
    driver.realPath(path),
    recursive ? Effect.ignore(readTree(driver, path)) : Effect.void,
  ])
  const ready = Effect.map(Effect.all([outlast, outlast]), onReady)
  return Stream.merge(events, Stream.drain(Stream.fromEffect(ready)))
}
