/** Writing text and bytes in place. */
import { withEncoding } from "@pathkit/driver/contents/encoding"
import { writeWhole } from "@pathkit/driver/contents/write"
import type { Driver, OpenOptions } from "@pathkit/driver/Driver"
import { ifPresent } from "@pathkit/driver/errors/recover"
import { orFail } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { type ParentsOptions, withParents } from "@pathkit/driver/paths/makeDirectories"
import { encode, formatFor } from "@pathkit/text/encode"
import * as Effect from "effect/Effect"
import { bytesOf, wrongContents } from "./pieces.js"

/** How a file that is not there yet is made. */
export interface CreateOptions extends ParentsOptions {
  /** The mode of a new file, before the umask. Default: `0o666`. A file that is there keeps its own. */
  readonly mode?: number | undefined
}

/** What a write does with a file that is there. By default it replaces the contents. */
export interface WriteOptions extends CreateOptions {
  /** Add to the end. Default: `false`. */
  readonly append?: boolean | undefined
  /** Fail with `AlreadyExists` if the name is taken, even by a dangling link. It is atomic. Default: `false`. */
  readonly exclusive?: boolean | undefined
}

/** How `writeText` stores text. */
export interface WriteTextOptions extends WriteOptions {
  /** As for reading. Default: `"utf-8"`. A character that the encoding lacks is `InvalidData`. */
  readonly encoding?: string | undefined
  /** Start the file with a byte-order mark. Default: `true` for UTF-16 and UTF-32, and `false` for UTF-8. */
  readonly bom?: boolean | undefined
}

export const writeFlags = (options: WriteOptions | undefined): OpenOptions => ({
  write: true,
  create: true,
  truncate: !options?.append,
  append: options?.append,
  exclusive: options?.exclusive,
  mode: options?.mode,
})

export const writeBytes = (
  driver: Driver,
  path: string,
  contents: Uint8Array,
  options?: WriteOptions,
): Effect.Effect<void, FileError> =>
  Effect.flatMap(bytesOf(path, contents), (bytes) =>
    withParents(driver, path, options, writeWhole(driver, path, bytes, writeFlags(options))),
  )

export const writeText = (
  driver: Driver,
  path: string,
  text: string,
  options?: WriteTextOptions,
): Effect.Effect<void, FileError> => {
  if (typeof text !== "string")
    return wrongContents(path, text, "a string; for others there are writeBytes and writeJson")
  const { bom, encoding } = formatFor(options?.encoding, options?.bom)
  // A mark belongs at the start of a file only.
  const marked =
    bom && options?.append ? Effect.map(ifPresent(driver.stat(path)), (stat) => !stat?.size) : Effect.succeed(bom)
  return Effect.flatMap(withEncoding(options?.encoding, marked), (bom) =>
    Effect.flatMap(orFail("write", path, encode(text, { encoding, bom })), (bytes) =>
      writeBytes(driver, path, bytes, options),
    ),
  )
}
