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
const countLines = (file: Path.AbsFile, size: number): Effect.Effect<number, FileError, Files.Files> =>
  Effect.gen(function* () {
    let ends = 0
    let last = lineFeed
    let isText = true
    const count = (bytes: Uint8Array): boolean => {
      // A `Buffer` searches several times as fast as a plain array.
      const chunk = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
      if (chunk.includes(0)) return (isText = false)
      for (let at = chunk.indexOf(lineFeed); at >= 0; at = chunk.indexOf(lineFeed, at + 1)) ends++
      last = chunk.at(-1) ?? last
      return true
    }
    if (size <= small) count(yield* Files.readBytes(file))
    else yield* Stream.runForEachWhile(Files.stream(file), (chunk) => Effect.succeed(count(chunk)))
    return isText ? ends + (last === lineFeed ? 0 : 1) : 0
  })

export const survey = (
  root: Path.AbsDir,
  { gitignore, onError, onProgress }: SurveyOptions,
): Effect.Effect<Survey, FileError, Files.Files | Walker.Walker> =>
  Effect.gen(function* () {
    const orZero = Effect.catchAll((error: FileError) => Effect.as(onError(error), 0))
    const measure = ({ path, relative, stat }: FileEntry): Effect.Effect<Measured, never, Files.Files> =>
      Effect.map(stat.size === 0 ? Effect.succeed(0) : orZero(countLines(path, stat.size)), (lines) => ({
        file: relative,
        files: 1,
        bytes: stat.size,
        lines,
      }))

    let total = nothing
    let largest: ReadonlyArray<Measured> = []
    const byExtension = new Map<string, Totals>()
    const count = (measured: Measured): void => {
      const extension = Option.getOrElse(Path.extension(measured.file), () => "")
      byExtension.set(extension, add(byExtension.get(extension) ?? nothing, measured))
      total = add(total, measured)
      if (largest.length === 5 && measured.bytes <= largest[4].bytes) return
      largest = [...largest, measured].sort((a, b) => b.bytes - a.bytes).slice(0, 5)
    }

    yield* Walker.walk(root, { gitignore, onError, stat: true }).pipe(
      Stream.filter((entry): entry is FileEntry => entry.type === "File"),
      Stream.chunks,
      Stream.runForEach((files) =>
        Effect.forEach(files, measure).pipe(
          Effect.map((measured) => measured.forEach(count)),
          Effect.andThen(() => onProgress(total)),
        ),
      ),
    )
    return { total, byExtension, largest }
  })
