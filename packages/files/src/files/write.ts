/** Writing text and bytes in place. */
import { writeWhole } from "@pathkit/driver/contents/write"
import type { Driver, OpenOptions } from "@pathkit/driver/Driver"
import { ifPresent } from "@pathkit/driver/errors/recover"
import { orFail } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { type ParentsOptions, withParents } from "@pathkit/driver/paths/makeDirectories"
import { concatenate } from "@pathkit/text/concatenate"
import { encode } from "@pathkit/text/encode"
import { encodingNamed, unitWidth } from "@pathkit/text/encodings"
import * as Effect from "effect/Effect"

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

/** What a sink takes: bytes, or text, which is written as UTF-8. */
export type Piece = Uint8Array | string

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
  bytes: Uint8Array,
  options?: WriteOptions,
): Effect.Effect<void, FileError> =>
  withParents(driver, path, options, writeWhole(driver, path, bytes, writeFlags(options)))

export const writeText = (
  driver: Driver,
  path: string,
  text: string,
  options?: WriteTextOptions,
): Effect.Effect<void, FileError> => {
  const encoding = encodingNamed(options?.encoding ?? "utf-8") ?? "utf-8"
  const write = (bom: boolean): Effect.Effect<void, FileError> =>
    Effect.flatMap(orFail("write", path, encode(text, { encoding, bom })), (bytes) =>
      writeBytes(driver, path, bytes, options),
    )
  const bom = options?.bom ?? unitWidth(encoding) > 1
  // A mark belongs at the start of a file only.
  return bom && options?.append
    ? Effect.flatMap(ifPresent(driver.stat(path)), (stat) => write(!stat?.size))
    : write(bom)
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
