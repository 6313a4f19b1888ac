/** From a call to a supervised child. */
import { Driver } from "@pathkit/driver/Driver"
import { ifPresent } from "@pathkit/driver/errors/recover"
import { FileError } from "@pathkit/driver/FileError"
import { asDir, asFile, locate, settle, startingAt, workingDirectory } from "@pathkit/driver/paths/locate"
import * as Path from "@pathkit/path/Path"
import type { PathError } from "@pathkit/path/PathError"
import * as Commands from "@pathkit/seam/Commands"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { identity } from "effect/Function"
import * as Scope from "effect/Scope"
import { withoutInherited } from "./environment.js"
import { cannotStart, errnoOf, type ProcessError, spawnFailed } from "./error.js"
import { merging } from "./merge.js"
import { defaultGracePeriod, type Options, type Output, textProblem } from "./options.js"
import { openRedirections } from "./redirections.js"
import { supervise, type Supervised } from "./supervise.js"
import { onWindows } from "./windows.js"

export type Failure = ProcessError | FileError | PathError

/** Checked here because the system gives the same errno for a missing directory as for a missing program. */
export const directoryFor = (driver: Driver, cwd: string): Effect.Effect<Path.AbsDir, FileError | PathError> =>
  Effect.gen(function* () {
    const path = yield* settle(driver, yield* locate(driver, "stat", cwd))
    const { type } = yield* driver.stat(path)
    if (type !== "Directory") return yield* Effect.fail(FileError.fromCode("ENOTDIR", { operation: "enter", path }))
    return asDir(path)
  })

/** Where the program runs. Like plain Node, it stays in this process's own directory even once that has been removed. */
const startingDirectory = (
  driver: Driver,
  cwd: string | undefined,
): Effect.Effect<Path.AbsDir | undefined, FileError | PathError> =>
  cwd !== undefined || driver.boundary !== undefined
    ? directoryFor(driver, cwd ?? ".")
    : Effect.flatMap(ifPresent(workingDirectory(driver)), (found) =>
        found === undefined ? Effect.succeed(undefined) : directoryFor(driver, found),
      )

/** A bare name is left to be found on PATH. */
const programPath = (driver: Driver, program: string): Effect.Effect<string, ProcessError> =>
  !(driver.rules === "windows" ? /[\\/]/ : /\//).test(program)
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

/** Starts `request` in the way that the system needs. */
const spawnOn = (
  driver: Driver,
  program: string,
  given: Commands.Request,
): Effect.Effect<Commands.Child, Failure, Commands.Executor | Scope.Scope> =>
  Effect.gen(function* () {
    if (yield* Commands.isSimulated) return yield* spawn(program, given)
    const isWindows = driver.rules === "windows"
    const found = isWindows ? yield* onWindows(driver, program, given) : given
    const request = found.inheritEnv ? found : { ...found, env: withoutInherited(found.env, isWindows) }
    return yield* spawn(program, request.merged && !isWindows ? yield* merging(request) : request)
  })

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
    const directory = yield* startingDirectory(driver, options.cwd)
    const problem = textProblem("its working directory", directory ?? "")
    if (problem) return yield* Effect.fail(cannotStart(program, "InvalidArgument", problem))
    const there = directory === undefined ? identity : startingAt(driver, directory)
    const request: Commands.Request = {
      program: yield* there(programPath(driver, program)),
      args,
      cwd: directory && Path.toNative(directory, driver.rules),
      env,
      inheritEnv,
      pipes: [stdin !== "inherit", outputs[0] !== "inherit", outputs[1] !== "inherit"],
    }

    // A scope of its own, so that the child is stopped before the executor's finalizer, which would wait for ever.
    const launch = (scope: Scope.Scope): Effect.Effect<Supervised, Failure, Commands.Executor> =>
      Effect.gen(function* () {
        const redirections = yield* there(openRedirections(driver, stdin, outputs))
        const child = yield* there(spawnOn(driver, program, { ...request, merged: redirections.merged }))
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
