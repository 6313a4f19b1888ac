/** Reading a whole file. */
import { concatenate } from "@pathkit/text/concatenate"
import { decode, type EncodingOptions } from "@pathkit/text/decode"
import { largestText } from "@pathkit/text/encodings"
import { TextFault } from "@pathkit/text/fault"
import * as Effect from "effect/Effect"
import type { Driver, Handle } from "../Driver.js"
import { refuse } from "../errors/refusal.js"
import { FileError } from "../FileError.js"
import { withAnyOpened } from "../handles/scoped.js"
import { withEncoding } from "./encoding.js"

/** The most that is read into one array, on every back end: Node's own limit for a whole file. */
const largestRead = 2 ** 31 - 1

const smallestRead = 64 * 1024

/** The most that is read, and what to say of a file that holds more. */
interface Limit {
  readonly bytes: number
  readonly detail: string
}

const oneArray: Limit = {
  bytes: largestRead,
  detail: "it is too large for one array; read it in parts with Files.stream",
}

const oneString: Limit = {
  bytes: largestText,
  detail: "it is too large for one string; read it in parts with Files.lines or Files.stream",
}

const asked = (bytes: number): Limit => ({
  bytes,
  detail: `it holds more than the limit of ${bytes} bytes; raise maxBytes, or read it in parts with Files.stream`,
})

const tooLarge = (path: string, { detail }: Limit): FileError =>
  new FileError({ reason: "TooLarge", operation: "read", path, detail })

const readToEnd = (driver: Driver, handle: Handle, limit: Limit): Effect.Effect<Uint8Array, FileError> =>
  Effect.gen(function* () {
    // The size is only a hint: a pipe and the files of /proc say 0, and any file may grow.
    const { size, type } = yield* driver.stat(handle)
    if (type === "File" && size > limit.bytes) return yield* Effect.fail(tooLarge(handle.path, limit))
    const chunks: Array<Uint8Array> = []
    for (let total = 0; total <= limit.bytes;) {
      const chunk = yield* driver.read(handle, Math.min(Math.max(size - total, smallestRead), limit.bytes + 1 - total))
      if (chunk.length === 0) return concatenate(chunks)
      chunks.push(chunk)
      total += chunk.length
    }
    return yield* Effect.fail(tooLarge(handle.path, limit))
  })

/** All of a file. With `maxBytes`, a larger one is refused by its size, or as soon as it proves larger. */
export const readWhole = (
  driver: Driver,
  path: string,
  maxBytes: number = Infinity,
  ceiling: Limit = oneArray,
): Effect.Effect<Uint8Array, FileError> =>
  driver.readFile !== undefined && maxBytes >= ceiling.bytes
    ? Effect.mapError(driver.readFile(path, ceiling.bytes), (error) =>
        error.reason === "TooLarge" ? tooLarge(path, ceiling) : error,
      )
    : withAnyOpened(driver, path, undefined, (handle) =>
        readToEnd(driver, handle, maxBytes < ceiling.bytes ? asked(maxBytes) : ceiling),
      )

/** A bound on what is read whole. */
export interface ReadOptions {
  /** A larger file is `TooLarge`: before it is read, or, where its size is not known, at the first byte too many. */
  readonly maxBytes?: number | undefined
}

/** How `readText` reads a file. */
export interface ReadTextOptions extends ReadOptions, EncodingOptions {
  /** With `"lf"`, each CRLF and lone CR becomes LF. Default: `"keep"`. */
  readonly lineEnds?: "keep" | "lf" | undefined
}

/** All of a file that is to become one string. */
export const readTextBytes = (
  driver: Driver,
  path: string,
  options: ReadOptions | undefined,
): Effect.Effect<Uint8Array, FileError> => readWhole(driver, path, options?.maxBytes, oneString)

export const readText = (driver: Driver, path: string, options?: ReadTextOptions): Effect.Effect<string, FileError> =>
  Effect.flatMap(withEncoding(options?.encoding, readTextBytes(driver, path, options)), (bytes) => {
    const decoded = decode(bytes, options?.encoding)
    if (decoded instanceof TextFault) return refuse({ operation: "read", path }, decoded.reason, decoded.detail)
    return Effect.succeed(options?.lineEnds === "lf" ? decoded.text.replace(/\r\n?/g, "\n") : decoded.text)
  })
