/** Writing all of some bytes. */
import * as Effect from "effect/Effect"
import type { Driver, Handle, OpenOptions } from "../Driver.js"
import type { FileError } from "../FileError.js"
import { type ParentsOptions, withParents } from "./makeDirectory.js"
import { withOpened } from "./opened.js"
import { concatenate } from "./read.js"
import { ifPresent } from "./recover.js"
import { orFail, refuse } from "./refusal.js"
import { encode } from "./text/encode.js"
import { encodingNamed, unitWidth } from "./text/encodings.js"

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
  driver.writeFile?.(path, bytes, flags) ?? withOpened(driver, path, flags, (handle) => writeAll(driver, handle, bytes))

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
    Effect.flatMap(orFail(encode(path, text, { encoding, bom })), (bytes) => writeBytes(driver, path, bytes, options))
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
      const bytes = typeof piece === "string" ? yield* orFail(encode(path, piece)) : piece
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
