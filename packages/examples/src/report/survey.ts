/** Counts the files, lines and bytes under a directory. It runs on any back end. */
import { Effect, Option, Stream } from "effect"
import { type FileError, Files, Path, Walker } from "effect-pathkit"

export interface Totals {
  readonly files: number
  readonly lines: number
  readonly bytes: number
}

export interface Measured extends Totals {
  readonly file: Path.RelFile
}

export interface Survey {
  readonly total: Totals
  /** A file with no extension counts under the empty text. */
  readonly byExtension: ReadonlyMap<string, Totals>
  readonly largest: ReadonlyArray<Measured>
}

export interface SurveyOptions {
  readonly gitignore: boolean
  /** Told of what could not be read. The survey goes on without it. */
  readonly onError: (error: FileError) => Effect.Effect<void>
  readonly onProgress: (soFar: Totals) => Effect.Effect<void>
}

type FileEntry = Walker.FileEntry & Walker.StatEntry

const nothing: Totals = { files: 0, lines: 0, bytes: 0 }

const add = (a: Totals, b: Totals): Totals => ({
  files: a.files + b.files,
  lines: a.lines + b.lines,
  bytes: a.bytes + b.bytes,
})

const lineFeed = 10

/** A file up to this size is read whole, which costs much less than a stream. */
const small = 256 * 1024

/** Counts line ends as bytes, so no encoding can stop it. A file that holds a NUL is binary, and has no lines. */
class Lines {
  isText = true
  private ends = 0
  private last = lineFeed

  add(bytes: Uint8Array): this {
    // A `Buffer` searches several times as fast as a plain array.
    const chunk = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
    if (chunk.includes(0)) this.isText = false
    else for (let at = chunk.indexOf(lineFeed); at >= 0; at = chunk.indexOf(lineFeed, at + 1)) this.ends++
    this.last = chunk[chunk.length - 1] ?? this.last
    return this
  }

  get count(): number {
    return this.isText ? this.ends + (this.last === lineFeed ? 0 : 1) : 0
  }
}

const countLines = ({ path, stat }: FileEntry): Effect.Effect<number, FileError, Files.Files> => {
  if (stat.size === 0) return Effect.succeed(0)
  if (stat.size <= small) return Effect.map(Files.readBytes(path), (bytes) => new Lines().add(bytes).count)
  return Stream.runFoldWhile(
    Files.stream(path, { chunkSize: small }),
    new Lines(),
    (lines) => lines.isText,
    (lines, chunk) => lines.add(chunk),
  ).pipe(Effect.map((lines) => lines.count))
}

export const survey = (
  root: Path.AbsDir,
  { gitignore, onError, onProgress }: SurveyOptions,
): Effect.Effect<Survey, FileError, Files.Files | Walker.Walker> =>
  Effect.gen(function* () {
    let total = nothing
    let largest: ReadonlyArray<Measured> = []
    const byExtension = new Map<string, Totals>()
    const count = ({ relative, stat }: FileEntry, lines: number): void => {
      const measured = { file: relative, files: 1, bytes: stat.size, lines }
      const extension = Option.getOrUndefined(Path.extension(relative)) ?? ""
      byExtension.set(extension, add(byExtension.get(extension) ?? nothing, measured))
      total = add(total, measured)
      if (largest.length === 5 && measured.bytes <= largest[4].bytes) return
      largest = [...largest, measured].sort((a, b) => b.bytes - a.bytes).slice(0, 5)
    }

    const orZero = (error: FileError): Effect.Effect<number> => Effect.as(onError(error), 0)
    yield* Walker.walk(root, { gitignore, onError, stat: true }).pipe(
      Stream.filter((entry): entry is FileEntry => entry.type === "File"),
      Stream.chunks,
      Stream.runForEach((files) =>
        Effect.gen(function* () {
          for (const file of files) count(file, yield* Effect.catchAll(countLines(file), orZero))
          yield* onProgress(total)
        }),
      ),
    )
    return { total, byExtension, largest }
  })
