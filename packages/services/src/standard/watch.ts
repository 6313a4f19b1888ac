import type * as FileSystem from "@effect/platform/FileSystem"
import type { Driver, WatchOptions } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { nameOf } from "@pathkit/driver/paths/locate"
import * as Platform from "@pathkit/seam/Platform"
import * as Stream from "effect/Stream"
import { native } from "./arguments.js"

/** As Node reports them: by the path under a watched directory, or by the name of what is watched. */
export const watch = (
  driver: Driver,
  path: string,
  { onReady, recursive }: WatchOptions = {},
): Stream.Stream<FileSystem.WatchEvent, FileError> =>
  Stream.map(driver.watch(path, { onReady, recursive }), (event) => {
    const relative = event.path.slice(path.length).replace(/^\/+/, "") || nameOf(path.replace(/\/$/, ""))
    return Platform.watchEvent(event.type, native(driver, relative))
  })
