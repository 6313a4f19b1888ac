/** A child from its start to its end: what moves its bytes, waits for it and stops it. */
import type { FileError } from "@pathkit/driver/FileError"
import * as Commands from "@pathkit/seam/Commands"
import type * as Cause from "effect/Cause"
import type * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import { lostTouch, ProcessError } from "./error.js"
import { type Pipes, type Running, type Signal, signals } from "./handle.js"
import type { Input, Output } from "./options.js"
import { makePipe, type Pipe } from "./pipe.js"
import type { Redirections } from "./redirections.js"

export interface Plan {
  readonly program: string
  readonly stdin: Input
  /** For stdout and for stderr. */
  readonly outputs: ReadonlyArray<Output>
  readonly redirections: Redirections
  readonly gracePeriod: Duration.DurationInput
}

export interface Supervised {
  readonly handle: Running & Partial<Pipes>
  /** Leaves nothing running and the output files complete. Run it before the scope of `supervise` closes. */
  readonly shutDown: Effect.Effect<void>
}

interface Job<A = unknown, E = unknown> {
  readonly isDone: () => boolean
  readonly done: Effect.Effect<unknown>
  readonly result: Effect.Effect<A, E>
}

const startJob = <A, E>(scope: Scope.Scope, work: Effect.Effect<A, E>): Effect.Effect<Job<A, E>> => {
  let isDone = false
  const noted = Effect.ensuring(
    work,
    Effect.sync(() => (isDone = true)),
  )
  return Effect.map(Effect.forkIn(Effect.interruptible(noted), scope), (fiber) => ({
    isDone: () => isDone,
    done: Fiber.await(fiber),
    result: Fiber.join(fiber),
  }))
}

const allDone = (jobs: ReadonlyArray<Job>): Effect.Effect<void> =>
  Effect.forEach(jobs, (job) => job.done, { discard: true })

const pump = (program: string, output: Output, from: Commands.Bytes, to: Pipe<ProcessError>): Effect.Effect<void> =>
  output === "inherit"
    ? Effect.void
    : Effect.matchEffect(output === "closed" ? Stream.runDrain(from) : Stream.runForEach(from, to.write), {
        onFailure: (cause) => to.end(lostTouch(program, cause)),
        onSuccess: () => to.end(),
      })

/** How long an output may stay open after SIGKILL. Whatever holds it then has left the child's process group. */
const lastWait = "1 second"

/** Takes charge of a child that has just started. Its fibers belong to `scope`. */
export const supervise = (child: Commands.Child, plan: Plan, scope: Scope.Scope): Effect.Effect<Supervised> =>
  Effect.gen(function* () {
    const { gracePeriod, outputs, program, stdin, redirections } = plan
    const job = <A, E>(work: Effect.Effect<A, E>): Effect.Effect<Job<A, E>> => startJob(scope, work)

    // Reading starts at once, since Node throws away what nobody is reading when the child exits.
    const pipes = outputs.map(() => makePipe<ProcessError>())
    const pumps = yield* Effect.forEach([child.stdout, child.stderr], (from, index) =>
      job(pump(program, outputs[index], from, pipes[index])),
    )
    const unattended = (_: unknown, index: number): boolean => outputs[index] !== "pipe"
    const cutOff = (some: ReadonlyArray<Pipe<ProcessError>>, detail: string): Effect.Effect<void> =>
      Effect.forEach(some, (pipe) => pipe.end(new ProcessError({ reason: "Unknown", program, detail })), {
        discard: true,
      })

    // The executor's sink runs for as long as the child does: on Effect 3 nothing else catches an EPIPE, which would
    // bring this process down. That a child stops reading is no error.
    const input = makePipe()
    if (stdin !== "inherit") {
      yield* job(Effect.ensuring(Effect.ignore(Stream.run(Commands.paced(input.stream), child.stdin)), input.end()))
    }
    if (stdin === "closed") yield* input.end()
    else if (typeof stdin === "object" && !("file" in stdin)) {
      yield* job(Stream.run(Stream.succeed("text" in stdin ? stdin.text : stdin.bytes), input.sink))
    }

    const exit = yield* job(Effect.ensuring(child.exit, input.end()))

    const send = (signal: Signal): Effect.Effect<void> => Effect.asVoid(job(Effect.ignore(child.kill(signal))))
    const force = Effect.gen(function* () {
      yield* Effect.sleep(gracePeriod)
      yield* send("SIGKILL")
      yield* exit.done
      yield* Effect.sleep(lastWait)
      yield* cutOff(pipes.filter(unattended), "has ended, but something that it started still holds its output open")
    })
    /** Ends the child, and its descendants too if they keep one of `awaited` from finishing. */
    const stop = (awaited: ReadonlyArray<Job>): Effect.Effect<void> =>
      Effect.gen(function* () {
        if (exit.isDone() && awaited.every(({ isDone }) => isDone())) return
        yield* send("SIGTERM")
        // In a fiber of its own, because a finalizer cannot be interrupted and so cannot race.
        yield* (yield* job(Effect.raceFirst(allDone([exit, ...awaited]), force))).done
      })
    const terminate = stop(pumps.filter(unattended))

    // When a file fails, the child must not take a part of its input for the whole, nor go on writing to nowhere.
    let failure: Cause.Cause<FileError | ProcessError> | undefined
    const tie = (
      work: Effect.Effect<void, FileError | ProcessError>,
      release: Effect.Effect<void>,
    ): Effect.Effect<Job> =>
      job(
        Effect.catchAllCause(work, (cause) => {
          failure ??= cause
          return Effect.flatMap(release, () => terminate)
        }),
      )
    if (redirections.feed) yield* tie(redirections.feed(input), Effect.void)
    const savers = yield* Effect.forEach(pipes, (pipe, index) => tie(redirections.save(index, pipe), pipe.end()))

    const wait: Running["wait"] = Effect.gen(function* () {
      const end = yield* Effect.mapError(exit.result, (cause) => lostTouch(program, cause))
      yield* allDone(savers)
      if (failure) return yield* Effect.failCause(failure)
      return typeof end === "number" ? { code: end, signal: undefined } : { code: undefined, signal: end }
    })
    const badSignal = (): ProcessError =>
      new ProcessError({ reason: "InvalidArgument", program, detail: `can only be sent ${signals.join(", ")}` })

    return {
      handle: {
        pid: child.pid,
        isRunning: Effect.sync(() => !exit.isDone()),
        wait,
        terminate: Effect.flatMap(terminate, () => wait),
        signal: (signal) =>
          Effect.suspend(() =>
            !signals.includes(signal) ? Effect.fail(badSignal()) : exit.isDone() ? Effect.void : send(signal),
          ),
        ...(stdin === "pipe" && { stdin: input.sink }),
        ...(outputs[0] === "pipe" && { stdout: pipes[0].stream }),
        ...(outputs[1] === "pipe" && { stderr: pipes[1].stream }),
      },
      shutDown: Effect.gen(function* () {
        const piped = pipes.filter((_, index) => outputs[index] === "pipe")
        yield* cutOff(piped, "was cut off when its scope closed; read its output inside the scope")
        yield* stop(pumps)
        yield* allDone(savers)
      }),
    }
  })
