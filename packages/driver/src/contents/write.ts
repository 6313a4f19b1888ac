/** Writing all of some bytes. */
import * as Effect from "effect/Effect"
import type { Driver, Handle, OpenOptions } from "../Driver.js"
import { refuse } from "../errors/refusal.js"
import type { FileError } from "../FileError.js"
import { withAnyOpened } from "../handles/scoped.js"

/** Writes until the disk has taken all of `bytes`, at `position` or else at the handle's cursor. */
export const writeAll = (
  driver: Driver,
  handle: Handle,
  bytes: Uint8Array,
  position?: number,
): Effect.Effect<void, FileError> =>
  bytes.length === 0
    ? Effect.void
    : Effect.flatMap(driver.write(handle, bytes, position), (count) =>
        count === 0
          ? refuse({ operation: "write", path: handle.path }, "NoSpace", "the disk takes no more bytes")
          : writeAll(driver, handle, bytes.subarray(count), position === undefined ? undefined : position + count),
      )

/** Opens `path` with `flags`, writes all of `bytes`, and closes it. */
export const writeWhole = (
  driver: Driver,
  path: string,
  bytes: Uint8Array,
  flags: OpenOptions,
): Effect.Effect<void, FileError> =>
  driver.writeFile?.(path, bytes, flags) ??
  withAnyOpened(driver, path, flags, (handle) => writeAll(driver, handle, bytes))
