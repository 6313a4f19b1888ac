/** One run of a fake program, as the child that an executor gives. */
import { textOf } from "@pathkit/process/process/collect"
import { makePipe } from "@pathkit/process/process/pipe"
import type * as Commands from "@pathkit/seam/Commands"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import type { Call, Program } from "./program.js"

export interface Child extends Commands.Child {
  readonly isRunning: Effect.Effect<boolean>
}

/** The signals that do not end a process. */
const harmless = ["SIGCHLD", "SIGCONT", "SIGSTOP", "SIGTSTP", "SIGTTIN", "SIGTTOU", "SIGURG", "SIGWINCH"]

const describe = (error: unknown): string => (error instanceof Error ? error.message : String(error))

export const startChild = (
  program: Program,
  { input, merged, pipes }: Pick<Commands.Stage, "input" | "merged" | "pipes">,
  about: Pick<Call, "program" | "args" | "cwd" | "env">,
  pid: number,
): Effect.Effect<Child, never, Scope.Scope> =>
  Effect.gen(function* () {
    const scope = yield* Effect.scope
    const fork = <A, E>(work: Effect.Effect<A, E>): Effect.Effect<Fiber.Fiber<A, E>> =>
      Effect.forkIn(Effect.interruptible(work), scope)

    const [stdin, stdout, stderr] = pipes.map(() => makePipe())
    for (const [index, pipe] of [stdin, stdout, stderr].entries()) if (!pipes[index]) yield* pipe.end()
    if (input) yield* fork(Effect.ensuring(Stream.run(input, stdin.sink), stdin.end()))

    const traps = new Map<string, Effect.Effect<unknown>>()
    const call: Call = {
      ...about,
      stdin: stdin.stream,
      readStdin: textOf(stdin.stream),
      // A copy, as the system makes one: the program may fill the same array again.
      stdout: (data) => Effect.suspend(() => Effect.asVoid(stdout.write(copyOf(data)))),
      stderr: (data) => Effect.suspend(() => Effect.asVoid((merged ? stdout : stderr).write(copyOf(data)))),
      trap: (signal, handler) => Effect.sync(() => void (signal !== "SIGKILL" && traps.set(signal, handler))),
    }

    const exit = yield* Deferred.make<number | string>()
    const closePipes = Effect.all([stdin.end(), stdout.end(), stderr.end()])
    let endedBy: string | undefined
    const running = yield* fork(
      Effect.matchEffect(
        Effect.suspend(() => program(call)),
        {
          onFailure: (error) => Effect.as(call.stderr(`${describe(error)}\n`), 1),
          onSuccess: (code) => Effect.succeed(typeof code === "number" ? code & 0xff : 0),
        },
      ),
    )
    const finish = (end: Effect.Effect<number | string>): Effect.Effect<unknown> =>
      Effect.flatMap(closePipes, () => Deferred.completeWith(exit, end))
    yield* fork(Effect.flatMap(Fiber.await(running), (end) => finish(endedBy ? Effect.succeed(endedBy) : end)))

    const deliver = (signal: string): Effect.Effect<unknown> =>
      Effect.gen(function* () {
        if (yield* Deferred.isDone(exit)) return
        const handler = traps.get(signal)
        if (handler) return yield* fork(handler)
        if (harmless.includes(signal)) return
        endedBy ??= signal
        if (signal === "SIGKILL") yield* finish(Effect.succeed(signal))
        yield* fork(Fiber.interrupt(running))
      })
    // Whoever still waits when the scope closes must learn of the end.
    yield* Effect.addFinalizer(() => finish(Effect.succeed(endedBy ?? "SIGTERM")))

    return {
      pid,
      exit: Deferred.await(exit),
      isRunning: Effect.map(Deferred.isDone(exit), (isDone) => !isDone),
      kill: (signal) => Effect.flatMap(deliver(signal), () => Effect.asVoid(Effect.exit(Deferred.await(exit)))),
      stdin: stdin.sink,
      stdout: stdout.stream,
      stderr: stderr.stream,
    }
  })

const copyOf = (data: string | Uint8Array): string | Uint8Array =>
  typeof data === "string" ? data : new Uint8Array(data)
