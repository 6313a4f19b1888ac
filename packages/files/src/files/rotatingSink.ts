/** Writing a stream to a series of files. */
import { writeAll } from "@pathkit/driver/contents/write"
import type { Driver } from "@pathkit/driver/Driver"
import { warnOnFailure } from "@pathkit/driver/errors/recover"
import { refuse } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { awaitOpen, type Closable } from "@pathkit/driver/handles/scoped"
import type { TextError } from "@pathkit/driver/paths/input"
import { asFile, locate, settle } from "@pathkit/driver/paths/locate"
import { withParents } from "@pathkit/driver/paths/makeDirectories"
import type * as Path from "@pathkit/path/Path"
import * as Sinks from "@pathkit/seam/Sinks"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import * as Sink from "effect/Sink"
import { type Piece, pieceWriter } from "./pieces.js"
import { type CreateOptions, writeFlags } from "./write.js"

/** When `rotatingSink` moves on to a new file: at whichever limit comes first. At least one must be given. */
export interface RotateOptions extends CreateOptions {
  /** A file ends after exactly this many bytes, even in the middle of a line or a character, unless `wholeLines` is set. */
  readonly bytesPerFile?: number | undefined
  /** A file ends after this many line feeds. The sink adds none of its own. */
  readonly linesPerFile?: number | undefined
  /** Let a file that has reached `bytesPerFile` run on to the end of its line. Default: `false`. */
  readonly wholeLines?: boolean | undefined
  /** Replace files that are there. Default: `false`, so that a restart cannot wipe the files of an earlier run. */
  readonly overwrite?: boolean | undefined
}

/** A function that takes the bytes that come next, and says after how many of them the current file is full, if it is. */
const meter = (options: RotateOptions): ((bytes: Uint8Array) => number | undefined) => {
  let bytesLeft = options.bytesPerFile ?? Infinity
  let linesLeft = options.linesPerFile ?? Infinity
  return (bytes) => {
    const fitting = options.wholeLines ? bytes : bytes.subarray(0, bytesLeft)
    for (let end = fitting.indexOf(0x0a) + 1; end > 0; end = fitting.indexOf(0x0a, end) + 1) {
      if (--linesLeft === 0 || end >= bytesLeft) return end
    }
    bytesLeft -= fitting.length
    return bytesLeft === 0 && !options.wholeLines ? fitting.length : undefined
  }
}

/** `first` is `name(0)`. */
export const rotatingSink = <P extends string>(
  driver: Driver,
  first: P,
  name: (index: number) => P,
  options: RotateOptions,
): Effect.Effect<
  Sink.Sink<ReadonlyArray<Path.AbsFile>, Piece, never, FileError | TextError<P>>,
  FileError,
  Scope.Scope
> =>
  Effect.gen(function* () {
    if (options.bytesPerFile === undefined && options.linesPerFile === undefined) {
      return yield* refuse({ operation: "write", path: first }, "InvalidArgument", "give bytesPerFile or linesPerFile")
    }
    const flags = writeFlags({ mode: options.mode, exclusive: !options.overwrite })
    const written = new Set<string>()
    let current: Closable | undefined
    let measure = meter(options)

    const openNext = Effect.uninterruptibleMask((restore) =>
      Effect.gen(function* () {
        const located = yield* locate(driver, "write", written.size === 0 ? first : name(written.size), "File")
        const path = yield* settle(driver, located)
        if (written.has(path)) {
          return yield* refuse(
            { operation: "write", path },
            "InvalidArgument",
            "each index must give a name of its own",
          )
        }
        written.add(path)
        measure = meter(options)
        const open = withParents(driver, path, options, driver.open(path, flags))
        return (current = yield* awaitOpen(driver, path, open, restore))
      }),
    )
    const closeCurrent = Effect.suspend(() => current?.close ?? Effect.void)
    const write = (all: Uint8Array): Effect.Effect<void, FileError | TextError<P>> =>
      Effect.gen(function* () {
        for (let bytes = all; bytes.length > 0;) {
          const { handle } = current ?? (yield* openNext)
          const end = measure(bytes)
          yield* writeAll(driver, handle, bytes.subarray(0, end))
          if (end === undefined) return
          yield* closeCurrent
          current = undefined
          bytes = bytes.subarray(end)
        }
      })

    yield* Effect.addFinalizer(() => warnOnFailure(closeCurrent))
    const writer = pieceWriter(() => current?.handle.path ?? first, write)
    return Sink.mapEffect(Sinks.forEachBatch(writer.write), () =>
      Effect.flatMap(writer.end, () => Effect.as(closeCurrent, Array.from(written, asFile))),
    )
  })
