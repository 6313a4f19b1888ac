/** From a call to a supervised child. */
import { Driver } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { asDir, asFile, locate, settle, startingAt } from "@pathkit/driver/paths/locate"
import * as Path from "@pathkit/path/Path"
import type { PathError } from "@pathkit/path/PathError"
import * as Commands from "@pathkit/seam/Commands"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import * as Scope from "effect/Scope"
import { cannotStart, errnoOf, type ProcessError, spawnFailed } from "./error.js"
import { defaultGracePeriod, type Options, type Output, textProblem } from "./options.js"
import { openRedirections } from "./redirections.js"
import { supervise, type Supervised } from "./supervise.js"

export type Failure = ProcessError | FileError | PathError

/** Checked here because the system gives the same errno for a missing directory as for a missing program. */
export const directoryFor = (driver: Driver, cwd: string): Effect.Effect<Path.AbsDir, FileError | PathError> =>
  Effect.gen(function* () {
    const path = yield* settle(driver, yield* locate(driver, "stat", cwd))
    const { type } = yield* driver.stat(path)
    if (type !== "Directory") return yield* Effect.fail(FileError.fromCode("ENOTDIR", { operation: "enter", path }))
    return asDir(path)
  })

/** A bare name is left for the executor to find on PATH, and native Windows text for Windows to read. */
const programPath = (driver: Driver, program: string): Effect.Effect<string, ProcessError> =>
  !program.includes("/") || (driver.rules === "windows" && program.includes("\\"))
    ? Effect.succeed(program)
    : Effect.mapBoth(locate(driver, "run", program, "File"), {
        onFailure: (cause) => cannotStart(program, "InvalidArgument", cause.message, cause),
        onSuccess: (located) => Path.toNative(asFile(located), driver.rules),
      })

const spawn = (
  program: string,
  request: Commands.Request,
): Effect.Effect<Commands.Child, ProcessError, Commands.Executor | Scope.Scope> =>
  Commands.start(request).pipe(
    Effect.mapError((cause) => spawnFailed(program, cause)),
    // Node throws for some errnos, E2BIG among them, and Effect 3's executor lets that become a defect.
    Effect.catchAllDefect((thrown) =>
      errnoOf(thrown) ? Effect.fail(spawnFailed(program, thrown)) : Effect.die(thrown),
    ),
  )

/** Starts a call that `callProblem` has passed. `output` is for an output that `options` does not place. */
export const start = (
  program: string,
  args: ReadonlyArray<string>,
  options: Options,
  output: Output,
): Effect.Effect<Supervised["handle"], Failure, Driver | Commands.Executor | Scope.Scope> =>
  Effect.gen(function* () {
    const { env = {}, gracePeriod = defaultGracePeriod, inheritEnv = true, stdin = "closed" } = options
    const outputs = [options.stdout ?? output, options.stderr ?? output]
    const driver = yield* Driver
    const directory = yield* directoryFor(driver, options.cwd ?? ".")
    const problem = textProblem("its working directory", directory)
    if (problem) return yield* Effect.fail(cannotStart(program, "InvalidArgument", problem))
    const there = startingAt(driver, directory)
    const request: Commands.Request = {
      program: yield* there(programPath(driver, program)),
      args,
      cwd: Path.toNative(directory, driver.rules),
      env,
      inheritEnv,
      pipes: [stdin !== "inherit", outputs[0] !== "inherit", outputs[1] !== "inherit"],
    }

    // A scope of its own, so that the child is stopped before the executor's finalizer, which would wait for ever.
    const launch = (scope: Scope.Scope): Effect.Effect<Supervised, Failure, Commands.Executor> =>
      Effect.gen(function* () {
        const redirections = yield* there(openRedirections(driver, stdin, outputs))
        const child = yield* spawn(program, request)
        return yield* supervise(child, { program, stdin, outputs, redirections, gracePeriod }, scope)
      }).pipe(Scope.extend(scope))
    const { handle } = yield* Effect.acquireRelease(
      Effect.flatMap(Scope.make(), (scope) => {
        const close = Scope.close(scope, Exit.void)
        const launched = Effect.onError(launch(scope), () => close)
        return Effect.map(launched, ({ handle, shutDown }) => ({ handle, release: Effect.ensuring(shutDown, close) }))
      }),
      ({ release }) => release,
    )
    return handle
  })
