/** From what a caller gives as contents, checked, to bytes. */
import { orFail, refuse } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { show } from "@pathkit/driver/service/options"
import * as Batches from "@pathkit/seam/Batches"
import * as Sinks from "@pathkit/seam/Sinks"
import { concatenate } from "@pathkit/text/concatenate"
import { encode } from "@pathkit/text/encode"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"

/** What a sink takes: bytes, or text, which is written as UTF-8. */
export type Piece = Uint8Array | string

/** What `writeAtomic` writes. Text is written as UTF-8. */
export type Contents<E = never, R = never> = Piece | Stream.Stream<Piece, E, R>

type Write<E> = (bytes: Uint8Array) => Effect.Effect<void, E>

// By its tag, since `instanceof` fails for a value from another realm.
const kindOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1)

/** The refusal of contents that the compiler would not have let through. */
export const wrongContents = (path: string, given: unknown, expected: string): Effect.Effect<never, FileError> => {
  const kind = Effect.isEffect(given) ? "Effect" : kindOf(given)
  const what = typeof given === "object" && given !== null ? `of type ${kind}` : show(given)
  return refuse({ operation: "write", path }, "InvalidArgument", `the contents are ${what}, but must be ${expected}`)
}

/** The bytes of text, as UTF-8, or of an `ArrayBuffer` or any view of one. */
export const bytesOf = (path: string, piece: unknown): Effect.Effect<Uint8Array, FileError> => {
  if (typeof piece === "string") return orFail("write", path, encode(piece))
  if (piece instanceof Uint8Array && piece.length > 0) return Effect.succeed(piece)
  try {
    if (ArrayBuffer.isView(piece))
      return Effect.succeed(new Uint8Array(piece.buffer, piece.byteOffset, piece.byteLength))
    if (/^(Shared)?ArrayBuffer$/.test(kindOf(piece))) return Effect.succeed(new Uint8Array(piece as ArrayBuffer))
  } catch {
    const detail = "the buffer of the contents has been transferred, and its bytes are gone; write it before that"
    return refuse({ operation: "write", path }, "InvalidArgument", detail)
  }
  return wrongContents(path, piece, "a Uint8Array or a string")
}

/** `contents` as bytes or a stream. Run it before anything is touched, so that wrong contents change nothing. */
export const checkContents = <E, R>(
  path: string,
  contents: Contents<E, R>,
): Effect.Effect<Uint8Array | Stream.Stream<Piece, E, R>, FileError> =>
  Sinks.isStream(contents) ? Effect.succeed(contents as Stream.Stream<Piece, E, R>) : bytesOf(path, contents)

/** Pieces below this size are joined, so that a stream of lines does not cost a system call for each. */
const joinedSize = 256 * 1024

/** Takes the pieces of one stream, a batch at a time. */
export interface PieceWriter<E> {
  readonly write: (pieces: ReadonlyArray<Piece>) => Effect.Effect<void, E | FileError>
  /** Fails if the stream has ended in the middle of a character. */
  readonly end: Effect.Effect<void, FileError>
}

/** Hands bytes to `write` in order and in few calls. All that came before a wrong piece is written. */
export const pieceWriter = <E>(path: () => string, write: Write<E>): PieceWriter<E> => {
  /** The first half of a surrogate pair, whose second is to come in the next piece. */
  let half = ""
  const end = Effect.suspend(() => Effect.asVoid(bytesOf(path(), half)))
  const next = (piece: Piece): Effect.Effect<Uint8Array, FileError> => {
    if (typeof piece !== "string") return bytesOf(path(), half === "" ? piece : half)
    const text = half + piece
    half = (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800 ? text.slice(-1) : ""
    return bytesOf(path(), half === "" ? text : text.slice(0, -1))
  }
  const writeBatch = (pieces: ReadonlyArray<Piece>): Effect.Effect<void, E | FileError> =>
    Effect.gen(function* () {
      let run: Array<Uint8Array> = []
      let size = 0
      const flush = Effect.suspend(() => (size > 0 ? write(concatenate(run)) : Effect.void))
      for (const piece of pieces) {
        const bytes = yield* Effect.tapError(next(piece), () => flush)
        if (size + bytes.length > joinedSize) {
          yield* flush
          run = []
          size = 0
        }
        run.push(bytes)
        size += bytes.length
      }
      yield* flush
    })
  return { write: writeBatch, end }
}

/** Hands all of what `checkContents` gave to `write`. */
export const writeContents = <E, R, E2>(
  path: string,
  contents: Uint8Array | Stream.Stream<Piece, E, R>,
  write: Write<E2>,
): Effect.Effect<void, E | E2 | FileError, R> =>
  Effect.suspend((): Effect.Effect<void, E | E2 | FileError, R> => {
    if (ArrayBuffer.isView(contents)) return contents.length > 0 ? write(contents) : Effect.void
    const writer = pieceWriter(() => path, write)
    return Effect.flatMap(Stream.runForEach(Batches.of(contents), writer.write), () => writer.end)
  })
