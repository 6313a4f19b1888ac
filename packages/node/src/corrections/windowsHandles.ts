/** Opening on Windows, and what a handle may do there. */
import type { Driver, Handle, OpenOptions } from "@pathkit/driver/Driver"
import * as Effect from "effect/Effect"
import { type Call, isTaken, isType, refusing } from "./common.js"

export const handles = (driver: Driver): Pick<Driver, "open" | "close" | "sync" | "truncate"> => {
  const appending = new Set<number>()

  /** Where `handle` lacks the right to `call`, a second one gets it; unless the name has gone to another file. */
  const throughWritable = (handle: Handle, call: (handle: Handle) => Call<void>): Call<void> =>
    Effect.catchIf(
      call(handle),
      (error) => error.code === "EPERM",
      (error) =>
        Effect.acquireUseRelease(
          driver.open(handle.path, { write: true }),
          (writable) =>
            Effect.flatMap(Effect.all([driver.stat(handle), driver.stat(writable)]), ([first, second]) =>
              first.identity === second.identity ? call(writable) : Effect.fail(error),
            ),
          (writable) => Effect.ignore(driver.close(writable)),
        ),
    )

  const truncate: Driver["truncate"] = (handle, size) =>
    Effect.suspend(() =>
      appending.has(handle.id)
        ? throughWritable(handle, (writable) => driver.truncate(writable, size))
        : driver.truncate(handle, size),
    )

  const close: Driver["close"] = (handle) =>
    Effect.suspend(() => {
      appending.delete(handle.id)
      return driver.close(handle)
    })

  const openNoted = (path: string, options: OpenOptions): Call<Handle> =>
    Effect.map(driver.open(path, options), (handle) => {
      if (options.append) appending.add(handle.id)
      return handle
    })

  /** A hidden file can be written, but not replaced by the open itself. */
  const openThenEmpty = (path: string, options: OpenOptions): Call<Handle> =>
    Effect.flatMap(openNoted(path, { ...options, truncate: false }), (handle) =>
      Effect.onError(Effect.as(truncate(handle, 0), handle), () => Effect.ignore(close(handle))),
    )

  const open: Driver["open"] = (path, options = {}) => {
    const site = { operation: "open", path }
    let opened = options.truncate
      ? Effect.uninterruptible(
          Effect.catchIf(
            openNoted(path, options),
            (error) => error.code === "EPERM",
            () => openThenEmpty(path, options),
          ),
        )
      : openNoted(path, options)
    // Windows would create the target of a dangling link.
    if (options.create && options.exclusive) return refusing("EEXIST", site, isTaken(driver, path), opened)
    if (options.write || options.append) {
      const isDirectory = Effect.match(driver.stat(path), {
        onFailure: () => false,
        onSuccess: ({ type }) => type === "Directory",
      })
      opened = refusing("EISDIR", site, isDirectory, opened)
    }
    return options.noFollow ? refusing("ELOOP", site, isType(driver, path, "SymbolicLink"), opened) : opened
  }

  // Only a handle that may write can be flushed, but flushing any handle flushes the whole file.
  return { open, close, truncate, sync: (handle) => throughWritable(handle, driver.sync) }
}
