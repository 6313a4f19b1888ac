/** Writing text and bytes in place. */
import { withEncoding } from "@pathkit/driver/contents/encoding"
import { writeWhole } from "@pathkit/driver/contents/write"
import type { Driver, OpenOptions } from "@pathkit/driver/Driver"
import { ifPresent } from "@pathkit/driver/errors/recover"
import { orFail } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { type ParentsOptions, withParents } from "@pathkit/driver/paths/makeDirectories"
import { concatenate } from "@pathkit/text/concatenate"
import { encode, formatFor } from "@pathkit/text/encode"
import * as Effect from "effect/Effect"
import { bytesOf, type Piece, wrongContents } from "./pieces.js"

export type { Piece }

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

/** Pieces below this size are joined, so that a stream of lines does not cost a system call for each. */
const joinedSize = 256 * 1024

/** Hands the bytes of `pieces`, which are meant for `path`, to `write` in order and in few calls. */
export const writePieces = <E>(
  path: string,
  pieces: ReadonlyArray<Piece>,
  write: (bytes: Uint8Array) => Effect.Effect<void, E>,
): Effect.Effect<void, E | FileError> =>
  Effect.gen(function* () {
    let run: Array<Uint8Array> = []
    let size = 0
    for (const piece of pieces) {
      const bytes = typeof piece === "string" ? yield* orFail("write", path, encode(piece)) : piece
      if (size > 0 && size + bytes.length > joinedSize) {
        yield* write(concatenate(run))
        run = []
        size = 0
      }
      run.push(bytes)
      size += bytes.length
    }
    if (size > 0) yield* write(concatenate(run))
  })
