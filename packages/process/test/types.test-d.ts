import type { FileError } from "@pathkit/driver/FileError"
import * as Path from "@pathkit/path/Path"
import type { PathError } from "@pathkit/path/PathError"
import type * as Effect from "effect/Effect"
import { expectTypeOf, test } from "vitest"
import * as Process from "../src/Process.js"

type Success<T> = T extends Effect.Effect<infer A, unknown, unknown> ? A : never
type Failure<T> = T extends Effect.Effect<unknown, infer E, unknown> ? E : never
declare const streamsOf: <T>(starting: T) => Extract<keyof Success<T>, "stdin" | "stdout" | "stderr">
declare const errorOf: <T>(running: T) => Failure<T>

const file = Path.absFile("/a")
const dir = Path.absDir("/d/")

test("a handle has only the streams that are certainly pipes", () => {
  expectTypeOf(streamsOf(Process.start("x"))).toBeNever()
  expectTypeOf(streamsOf(Process.start("x", [], { stdin: "pipe", stdout: { file }, stderr: "pipe" }))).toEqualTypeOf<
    "stdin" | "stderr"
  >()
  expectTypeOf(streamsOf(Process.start("x", [], { stdout: "pipe" as "pipe" | "inherit" }))).toBeNever()
})

test("text adds PathError, and a typed path does not", () => {
  type Typed = Process.ProcessError | FileError
  expectTypeOf(errorOf(Process.run("x"))).toEqualTypeOf<Typed>()
  expectTypeOf(errorOf(Process.run(file, [file, dir], { cwd: dir, stdout: { file } }))).toEqualTypeOf<Typed>()
  expectTypeOf(errorOf(Process.run("x", [], { cwd: "d" }))).toEqualTypeOf<Typed | PathError>()
  expectTypeOf(errorOf(Process.output("x", [], { stdin: { file: "a" } }))).toEqualTypeOf<Typed | PathError>()
  expectTypeOf(errorOf(Process.run("x", [], {} as Process.RunOptions))).toEqualTypeOf<Typed | PathError>()
})

test("misuse does not compile", () => {
  // @ts-expect-error a directory is no program
  Process.run(dir)
  // @ts-expect-error a file is no working directory
  Process.run("x", [], { cwd: file })
  // @ts-expect-error a directory takes no output
  Process.run("x", [], { stdout: { file: dir } })
  // @ts-expect-error nobody could write to the pipe
  Process.output("x", [], { stdin: "pipe" })
  // @ts-expect-error there is no such option
  Process.start("x", [], { cwd: dir, shell: true })
})
