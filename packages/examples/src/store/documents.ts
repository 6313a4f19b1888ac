/** What the store does with its files. Nothing here knows of HTTP, or of which filesystem it is on. */
import { Effect, Stream } from "effect"
import { FileError, Files, Filter, Glob, type Path, type PathError, Walker } from "effect-pathkit"

export interface Documents {
  readonly put: <E>(file: Path.RelFile, body: Stream.Stream<Uint8Array, E>) => Effect.Effect<void, FileError | E>
  /** Fails before the stream begins where it can, while a response can still say so. So does `list`. */
  readonly get: (file: Path.RelFile) => Effect.Effect<Stream.Stream<Uint8Array, FileError>, FileError>
  readonly list: (glob: string) => Effect.Effect<Stream.Stream<Path.Rel, FileError | PathError>, PathError>
  readonly move: (from: Path.RelFile, to: Path.RelFile) => Effect.Effect<void, FileError>
  readonly remove: (file: Path.RelFile) => Effect.Effect<void, FileError>
}

/** The documents in the working directory, which `Confine` makes the root. */
export const makeDocuments = (maxBytes: number): Effect.Effect<Documents, never, Files.Files | Walker.Walker> =>
  Effect.gen(function* () {
    const files = yield* Files.Files
    const walker = yield* Walker.Walker

    const mustBeFile = (path: Path.RelFile): Effect.Effect<void, FileError> =>
      Effect.flatMap(files.stat(path), ({ type }) =>
        type === "File" ? Effect.void : new FileError({ reason: "NotFound", operation: "open", path }),
      )

    return {
      put: (file, body) => files.writeAtomic(file, body, { parents: true, maxBytes }),
      get: (file) => Effect.as(mustBeFile(file), files.stream(file)),
      list: (glob) =>
        Effect.as(
          Glob.compile(glob),
          Stream.map(walker.glob(".", glob, { filter: Filter.type("File") }), (entry) => entry.relative),
        ),
      move: (from, to) => Effect.andThen(mustBeFile(from), files.move(from, to, { parents: true })),
      remove: (file) => Effect.andThen(mustBeFile(file), files.remove(file)),
    }
  })
