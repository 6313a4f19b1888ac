/** Running a program to its end. */
import type { Driver } from "@pathkit/driver/Driver"
import { decodeBytes } from "@pathkit/path/path/bytes"
import type * as Commands from "@pathkit/seam/Commands"
import { concatenate } from "@pathkit/text/concatenate"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { ProcessError } from "./error.js"
import type { Exit } from "./handle.js"
import { defaultMaxBytes, type RunOptions } from "./options.js"
import { type Failure, start } from "./start.js"

/** How a program ended, and what it wrote. An output that is not a pipe is empty here. */
export interface Result extends Exit {
  readonly stdout: string
  readonly stderr: string
}

/** All of a stream as text, with no byte lost. `admit` sees the size so far, and may refuse it. */
export const textOf = <E, E2 = never>(
  stream: Stream.Stream<Uint8Array, E>,
  admit: (size: number) => Effect.Effect<void, E2> = () => Effect.void,
): Effect.Effect<string, E | E2> =>
  Effect.gen(function* () {
    const pieces: Array<Uint8Array> = []
    let size = 0
    yield* Stream.runForEach(stream, (bytes) => {
      pieces.push(bytes)
      return admit((size += bytes.length))
    })
    return decodeBytes(concatenate(pieces))
  })

export const collect = (
  program: string,
  args: ReadonlyArray<string>,
  options: RunOptions,
): Effect.Effect<Result, Failure, Driver | Commands.Executor> =>
  Effect.scoped(
    Effect.gen(function* () {
      const { maxBytes = defaultMaxBytes } = options
      const child = yield* start(program, args, options, "pipe")
      const read = (name: "stdout" | "stderr"): Effect.Effect<string, ProcessError> =>
        textOf(child[name] ?? Stream.empty, (size) => {
          if (size <= maxBytes) return Effect.void
          const detail = `wrote more than ${maxBytes} bytes to ${name}; raise maxBytes, or tie ${name} to a file`
          return Effect.fail(new ProcessError({ reason: "TooLarge", program, detail }))
        })
      const [stdout, stderr, exit] = yield* Effect.all([read("stdout"), read("stderr"), child.wait], { concurrency: 3 })
      return { ...exit, stdout, stderr }
    }),
  )

export const requireSuccess = (program: string, result: Result): Effect.Effect<string, ProcessError> => {
  if (result.code === 0) return Effect.succeed(result.stdout)
  return Effect.fail(
    result.signal === undefined
      ? new ProcessError({ ...result, reason: "Failed", program, detail: `exited with code ${result.code}` })
      : new ProcessError({ ...result, reason: "Killed", program, detail: `was ended by ${result.signal}` }),
  )
}
