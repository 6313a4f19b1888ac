/**
 * An executor whose programs are effects, so that code which runs other programs can be tested on any filesystem.
 *
 * @module
 */
import { Driver } from "@pathkit/driver/Driver"
import { startingAt } from "@pathkit/driver/paths/locate"
import { directoryFor } from "@pathkit/process/process/start"
import * as Commands from "@pathkit/seam/Commands"
import type { PlatformError } from "@pathkit/seam/Platform"
import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import type * as Scope from "effect/Scope"
import { type Child, startChild } from "./fakeProcess/child.js"
import type { Program } from "./fakeProcess/program.js"

export type { Call, Program } from "./fakeProcess/program.js"

/** The surroundings of the fake programs. */
export interface Options {
  /** The variables that a program inherits. Default: none. */
  readonly env?: Readonly<Record<string, string>> | undefined
}

/** What the programs `P` ask for. Each has a scope of its own, which closes when it ends. */
export type RequirementsOf<P> = {
  [Name in keyof P]: P[Name] extends (call: never) => Effect.Effect<unknown, unknown, infer R>
    ? Exclude<R, Scope.Scope>
    : never
}[keyof P]

const notFound = (program: string, known: ReadonlyArray<string>): PlatformError =>
  Commands.commandError("NotFound", `FakeProcess has no ${JSON.stringify(program)}, only ${JSON.stringify(known)}`, {
    code: "ENOENT",
  })

/**
 * A `CommandExecutor` (in Effect 4, a `ChildProcessSpawner`) that serves `Process` and plain commands alike, pipelines
 * included. A program is found under the very text that starts it, or else under its last name, so `git` also answers to
 * `/usr/bin/git`. Any other is `NotFound`: nothing real is ever run. A signal interrupts the program's effect.
 *
 * The programs use the filesystem that this layer is given, from the command's working directory.
 *
 * @example
 * const programs = FakeProcess.layer({
 *   cat: ({ args, stdout }) => Effect.flatMap(Files.readBytes(args[0]), stdout),
 * })
 * Process.run("cat", ["a.txt"]).pipe(Effect.provide(Layer.provideMerge(programs, MemoryFs.layer({ "/a.txt": "hi" }))))
 */
export const layer = <P extends Readonly<Record<string, Program<unknown>>>>(
  programs: P,
  options?: Options,
): Layer.Layer<Commands.Executor, never, Driver | RequirementsOf<P>> =>
  Commands.layer(
    Effect.gen(function* () {
      const driver = yield* Driver
      const services = yield* Effect.context<RequirementsOf<P>>()
      const known = new Map(Object.entries(programs as Readonly<Record<string, Program<RequirementsOf<P>>>>))
      let nextPid = 1000

      const startStage = (stage: Commands.Stage): Effect.Effect<Child, PlatformError, Scope.Scope> =>
        Effect.gen(function* () {
          const { args, program: name, special } = stage
          if (special) {
            return yield* Effect.fail(Commands.commandError("Unknown", `FakeProcess does not support ${special}`))
          }
          const program = known.get(name) ?? known.get(name.split(driver.rules === "windows" ? /[\\/]/ : "/").at(-1)!)
          if (!program) return yield* Effect.fail(notFound(name, [...known.keys()]))
          // A plain command knows nothing of `Files.withCwd`.
          const cwd = yield* Effect.mapError(
            Effect.flatMap(driver.cwd, (cwd) => startingAt(driver, cwd)(directoryFor(driver, stage.cwd ?? "."))),
            (cause) =>
              Commands.commandError(cause.reason === "NotFound" ? "NotFound" : "Unknown", cause.message, cause),
          )
          const variables = Object.entries({ ...(stage.inheritEnv ? options?.env : {}), ...stage.env })
          // Under Windows rules, a later spelling of a name takes the place of an earlier one.
          const distinct = new Map(
            variables.map((variable) => [
              driver.rules === "windows" ? variable[0].toUpperCase() : variable[0],
              variable,
            ]),
          )
          const env = Object.fromEntries([...distinct.values()].filter(([, value]) => value !== undefined))
          const provided: Program = (call) =>
            Effect.provide(startingAt(driver, cwd)(Effect.scoped(program(call))), services) as Effect.Effect<unknown>
          return yield* startChild(provided, stage, { program: name, args, cwd, env }, nextPid++)
        })

      return (stages) =>
        Effect.gen(function* () {
          const first = yield* startStage(stages[0])
          let last = first
          for (const stage of stages.slice(1)) last = yield* startStage({ ...stage, input: last.stdout })
          return { ...last, stdin: first.stdin }
        })
    }),
  )
