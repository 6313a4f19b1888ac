/** Files that stand behind a program's standard streams. They are read and written through the driver, not by the child. */
import { writeAll } from "@pathkit/driver/contents/write"
import type { Driver, Handle, OpenOptions, Stat } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { type Closable, openScoped } from "@pathkit/driver/handles/scoped"
import { locate } from "@pathkit/driver/paths/locate"
import { isSameFile } from "@pathkit/driver/port/identity"
import type { PathError } from "@pathkit/path/PathError"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import type { Input, Output } from "./options.js"
import type { Pipe } from "./pipe.js"

interface OpenFile extends Closable {
  readonly stat: Stat
}

type Opening<A> = Effect.Effect<A, FileError | PathError, Scope.Scope>

const open = (driver: Driver, file: string, flags: OpenOptions): Opening<OpenFile> =>
  Effect.gen(function* () {
    const path = yield* locate(driver, "open", file, "File")
    const { close, handle } = yield* openScoped(driver, path, driver.open(path, flags))
    const stat = yield* driver.stat(handle)
    if (stat.type === "Directory") return yield* Effect.fail(FileError.fromCode("EISDIR", { operation: "open", path }))
    return { handle, stat, close }
  })

const isSame = (one: OpenFile | undefined, other: OpenFile | undefined): boolean =>
  one !== undefined && (one.handle.path === other?.handle.path || isSameFile(one.stat, other?.stat))

/** The work that goes on beside a program, for those of its streams that are redirected to files. */
export interface Redirections {
  /** Whether stdout and stderr go to one file. */
  readonly merged: boolean
  readonly feed: ((pipe: Pipe) => Effect.Effect<void, FileError>) | undefined
  /** Writes output 0 (stdout) or 1 (stderr) to its file, if it has one. */
  readonly save: <E>(output: number, pipe: Pipe<E>) => Effect.Effect<void, E | FileError>
}

const feeder =
  (driver: Driver, { close, handle }: OpenFile) =>
  (pipe: Pipe): Effect.Effect<void, FileError> =>
    Effect.gen(function* () {
      while (true) {
        const bytes = yield* driver.read(handle, 1 << 16)
        if (bytes.length === 0 || !(yield* pipe.write(bytes))) break
      }
      yield* pipe.end()
      yield* close
    })

/** Opens the files, and empties none yet: a misspelt program must not cost anybody a file. */
export const openRedirections = (driver: Driver, stdin: Input, outputs: ReadonlyArray<Output>): Opening<Redirections> =>
  Effect.gen(function* () {
    const source = typeof stdin === "object" && "file" in stdin ? yield* open(driver, stdin.file, {}) : undefined
    const targets: Array<OpenFile | undefined> = []
    const toEmpty: Array<Handle> = []
    for (const [index, output] of outputs.entries()) {
      if (typeof output === "string") continue
      // Always appending lets stdout and stderr share a file without writing over each other.
      const { handle, stat } = (targets[index] = yield* open(driver, output.file, { append: true, create: true }))
      if (stat.type !== "File") continue
      if (isSame(targets[index], source)) return yield* Effect.fail(readAndWritten(handle))
      if (!output.append) toEmpty.push(handle)
    }
    const empty = yield* Effect.cached(Effect.forEach(toEmpty, (handle) => driver.truncate(handle, 0)))
    const save = <E>({ close, handle }: OpenFile, pipe: Pipe<E>): Effect.Effect<void, E | FileError> =>
      Effect.gen(function* () {
        yield* empty
        yield* Stream.runForEach(pipe.stream, (bytes) => writeAll(driver, handle, bytes))
        yield* close
      })
    return {
      merged: isSame(targets[0], targets[1]),
      feed: source && feeder(driver, source),
      save: (output, pipe) => (targets[output] ? save(targets[output], pipe) : Effect.void),
    }
  })

const readAndWritten = ({ path }: Handle): FileError =>
  new FileError({
    reason: "InvalidArgument",
    operation: "write",
    path,
    detail: "it is the program's input too, and would be lost; write to another file and rename that",
  })
