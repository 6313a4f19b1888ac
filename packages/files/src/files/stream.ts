/** Reading a file a chunk at a time. */
import { withEncoding } from "@pathkit/driver/contents/encoding"
import type { Driver } from "@pathkit/driver/Driver"
import { orFail, refuse } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { openScoped } from "@pathkit/driver/handles/scoped"
import * as Batches from "@pathkit/seam/Batches"
import type { TextFault } from "@pathkit/text/fault"
import { type LinesOptions, lineSplitter } from "@pathkit/text/lines"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"

/** Which bytes `stream` reads, and how many at a time. */
export interface StreamOptions {
  /** The offset of the first byte. Default: 0. A pipe has no offsets, so it can only be read from 0. */
  readonly start?: number | undefined
  /** The offset after the last byte, as in `slice`. Default: the end of the file. */
  readonly end?: number | undefined
  /** The most bytes in one chunk. Default: 64 KiB. */
  readonly chunkSize?: number | undefined
}

/** What `step` makes of each chunk, and at last of an empty one. The file is closed before that last step. */
const readThrough = <A>(
  driver: Driver,
  path: string,
  { chunkSize = 64 * 1024, end = Infinity, start = 0 }: StreamOptions,
  makeStep: () => (chunk: Uint8Array) => ReadonlyArray<A> | TextFault,
): Stream.Stream<A, FileError> => {
  const open =
    end < start
      ? refuse({ operation: "read", path }, "InvalidArgument", `end (${end}) must not be less than start (${start})`)
      : driver.open(path)
  return Stream.unwrapScoped(
    Effect.map(openScoped(driver, path, open), ({ close, handle }) => {
      const step = makeStep()
      let offset = start
      let ended = false
      const next = Effect.gen(function* () {
        if (ended) return undefined
        const length = Math.min(chunkSize, end - offset)
        const chunk =
          length > 0 ? yield* driver.read(handle, length, start > 0 ? offset : undefined) : new Uint8Array(0)
        offset += chunk.length
        ended = chunk.length === 0
        if (ended) yield* close
        return yield* orFail("read", path, step(chunk))
      })
      return Batches.stream(next)
    }),
  )
}

export const byteStream = (
  driver: Driver,
  path: string,
  options: StreamOptions = {},
): Stream.Stream<Uint8Array, FileError> =>
  readThrough(driver, path, options, () => (chunk) => (chunk.length === 0 ? [] : [chunk]))

export const lineStream = (driver: Driver, path: string, options?: LinesOptions): Stream.Stream<string, FileError> =>
  Stream.unwrap(
    withEncoding(options?.encoding, Effect.succeed(readThrough(driver, path, {}, () => lineSplitter(options)))),
  )
