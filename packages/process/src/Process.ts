/**
 * Other programs, run with typed paths and no shell. They start through the standard `CommandExecutor` (in Effect 4,
 * `ChildProcessSpawner`), so provide Node's beside `NodeFs.layer`, or `FakeProcess.layer` in a test.
 *
 * @module
 */
import type { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import type { FileInput, TextError } from "@pathkit/driver/paths/input"
import { traced } from "@pathkit/driver/service/span"
import type * as Commands from "@pathkit/seam/Commands"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { collect, requireSuccess, type Result } from "./process/collect.js"
import { cannotStart, type ProcessError } from "./process/error.js"
import type { Pipes, Running } from "./process/handle.js"
import { callProblem, type Options, type RunOptions } from "./process/options.js"
import { type Failure, start as startChild } from "./process/start.js"

export type { Result } from "./process/collect.js"
export { type Fields as ErrorFields, ProcessError, type Reason } from "./process/error.js"
export type { Exit, Pipes, Running, Signal } from "./process/handle.js"
export type { Input, Options, Output, RunOptions } from "./process/options.js"

/** What every function here needs: a filesystem's layer gives the first, and an executor's the second. */
export type Services = Driver | Commands.Executor

/** A program that has started with the options `O`. It has `stdin`, `stdout` and `stderr` only where they are pipes. */
export type Handle<O = unknown> = Running & {
  readonly [Name in keyof Pipes as O extends Record<Name, "pipe"> ? Name : never]: Pipes[Name]
}

type FileOf<Tie> = Tie extends { readonly file: infer File } ? File : never

type PathsOf<O> = { [Key in keyof O]-?: Key extends "cwd" ? NonNullable<O[Key]> : FileOf<O[Key]> }[keyof O]

/** How a call with the options `O` can fail. `PathError` is there only if one of their paths is plain text. */
export type ErrorOf<O> = ProcessError | FileError | TextError<PathsOf<O>>

/** Makes a misspelt option fail to compile, which inferring `O` would let through. */
type Only<O, Known> = O & Record<Exclude<keyof O, keyof Known>, never>

const call = <A, O, R>(
  name: "start" | "output" | "run",
  program: string,
  args: ReadonlyArray<string>,
  options: Options,
  body: () => Effect.Effect<A, Failure, R>,
): Effect.Effect<A, ErrorOf<O>, R> =>
  traced(
    `Process.${name}`,
    program,
    Effect.suspend(() => {
      const problem = callProblem(program, args, options, name !== "start")
      return problem === undefined ? body() : Effect.fail(cannotStart(String(program), "InvalidArgument", problem))
    }),
  ) as Effect.Effect<A, ErrorOf<O>, R>

/**
 * Starts a program, which is stopped when the scope closes: by SIGTERM, and by SIGKILL after the grace period. A
 * `program` without a `/` is looked for on PATH; each of `args` reaches it exactly as it is.
 *
 * @example
 * const count = Effect.scoped(
 *   Effect.gen(function* () {
 *     const child = yield* Process.start("wc", ["-l"], { stdin: "pipe", stdout: { file: "count.txt" } })
 *     yield* Stream.run(Stream.make("one\n", "two\n"), child.stdin)
 *     return yield* child.wait // { code: 0, signal: undefined }
 *   }),
 * )
 */
export const start = <const O extends Options = Record<never, never>>(
  program: FileInput,
  args: ReadonlyArray<string> = [],
  options: Only<O, Options> = {} as Only<O, Options>,
): Effect.Effect<Handle<O>, ErrorOf<O>, Services | Scope.Scope> =>
  call<Handle<O>, O, Services | Scope.Scope>("start", program, args, options, () =>
    Effect.map(startChild(program, args, options, "inherit"), (handle) => handle as Handle<O>),
  )

/**
 * Runs a program to its end, and gives its exit code, stdout and stderr, whatever the code. Both are read at once, so a
 * full pipe cannot block it. Nothing is trimmed, and a byte that is not UTF-8 is kept as it is in a path.
 *
 * @example
 * const differ = Effect.map(Process.output("cmp", ["-s", "a.txt", "b.txt"]), ({ code }) => code === 1)
 */
export const output = <const O extends RunOptions = Record<never, never>>(
  program: FileInput,
  args: ReadonlyArray<string> = [],
  options: Only<O, RunOptions> = {} as Only<O, RunOptions>,
): Effect.Effect<Result, ErrorOf<O>, Services> =>
  call<Result, O, Services>("output", program, args, options, () => collect(program, args, options))

/**
 * Runs a program to its end, and gives its stdout. Unless it exits with 0, this fails with a `ProcessError` that holds
 * the exit code (`Failed`) or the signal (`Killed`), and stderr.
 *
 * @example
 * const head = Process.run("git", ["rev-parse", "HEAD"], { cwd: Path.absDir("/srv/app/") })
 */
export const run = <const O extends RunOptions = Record<never, never>>(
  program: FileInput,
  args: ReadonlyArray<string> = [],
  options: Only<O, RunOptions> = {} as Only<O, RunOptions>,
): Effect.Effect<string, ErrorOf<O>, Services> =>
  call<string, O, Services>("run", program, args, options, () =>
    Effect.flatMap(collect(program, args, options), (result) => requireSuccess(program, result)),
  )
