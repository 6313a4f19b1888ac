/** Moving bytes from one open file to another. */
import { writeAll } from "@pathkit/driver/contents/write"
import type { Driver, Handle } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as Effect from "effect/Effect"

export const largestChunk: number = 1024 * 1024

const isZeros = (bytes: Uint8Array): boolean => {
  for (let index = 0; index < bytes.length; index++) if (bytes[index] !== 0) return false
  return true
}

/** Writes all of `source` to `target`, and gives the count. With `holes`, for an empty file, it skips each chunk of zeros. */
export const pump = (
  driver: Driver,
  source: Handle,
  target: Handle,
  { chunkSize, holes }: { readonly chunkSize: number; readonly holes: boolean },
): Effect.Effect<number, FileError> =>
  Effect.gen(function* () {
    let [size, written, hasSkipped] = [0, 0, false]
    for (let chunk; (chunk = yield* driver.read(source, chunkSize)).length > 0; size += chunk.length) {
      if (holes && isZeros(chunk)) {
        hasSkipped = true
      } else {
        yield* writeAll(driver, target, chunk, hasSkipped ? size : undefined)
        written = size + chunk.length
      }
    }
    if (written < size) yield* driver.truncate(target, size)
    return size
  })
