import * as Effect from "effect4/Effect"
import * as Layer from "effect4/Layer"
import { type PlatformError, systemError, type SystemErrorTag } from "effect4/PlatformError"
import * as ChildProcess from "effect4/process/ChildProcess"
import * as Spawner from "effect4/process/ChildProcessSpawner"
import * as Redacted from "effect4/Redacted"
import type * as Scope from "effect4/Scope"
import * as Sink from "effect4/Sink"
import * as Stream from "effect4/Stream"

export type Executor = Spawner.ChildProcessSpawner

export type Bytes = Stream.Stream<Uint8Array, PlatformError>

export interface Request {
  readonly program: string
  readonly args: ReadonlyArray<string>
  readonly cwd: string | undefined
  readonly env: Readonly<Record<string, string | undefined>>
  readonly inheritEnv: boolean
  readonly pipes: readonly [boolean, boolean, boolean]
  readonly shell?: boolean
  readonly merged?: boolean
}

export interface Child {
  readonly pid: number
  readonly exit: Effect.Effect<number | string, PlatformError>
  readonly kill: (signal: string) => Effect.Effect<void, PlatformError>
  readonly stdin: Sink.Sink<void, Uint8Array, never, PlatformError>
  readonly stdout: Bytes
  readonly stderr: Bytes
}

export interface Stage extends Request {
  readonly input: Bytes | undefined
  readonly special: string | undefined
}

export const paced = (input: Stream.Stream<Uint8Array>): Stream.Stream<Uint8Array> => input

const simulated = Symbol.for("effect-pathkit/Commands/simulated")
const mergedCommands = new WeakSet<object>()

export const isSimulated: Effect.Effect<boolean, never, Executor> = Spawner.ChildProcessSpawner.use((spawner) =>
  Effect.succeed(simulated in spawner),
)

export const start = (request: Request): Effect.Effect<Child, PlatformError, Executor | Scope.Scope> => {
  const { args, cwd, env, inheritEnv, pipes, program, shell } = request
  const [stdin, stdout, stderr] = pipes.map((isPipe) => (isPipe ? "pipe" : "inherit"))
  const command = ChildProcess.make(program, args, { cwd, env, extendEnv: inheritEnv, shell, stdin, stdout, stderr })
  if (request.merged) mergedCommands.add(command)
  return Effect.flatMap(command, (child) =>
    Effect.isEffect(child.exitStatus)
      ? Effect.succeed({
          pid: child.pid,
          exit: Effect.map(child.exitStatus, (status) => (status._tag === "Exited" ? status.code : status.signal)),
          kill: (signal: string) => child.kill({ killSignal: signal as ChildProcess.Signal }),
          stdin: child.stdin,
          stdout: child.stdout,
          stderr: child.stderr,
        })
      : Effect.andThen(
          Effect.ignore(child.kill({ killSignal: "SIGKILL" })),
          Effect.fail(commandError("Unknown", outdated, { advice: outdated })),
        ),
  )
}

/** npm picks 4.0 on Node 20, which later versions do not list among their engines. */
const outdated =
  "the executor is older than Effect, so the program was killed as it began; run npm install @effect/platform-node@^4.2 " +
  "(and @effect/platform-node-shared@^4.2)"

export const commandError = (reason: SystemErrorTag, description: string, cause?: unknown): PlatformError =>
  systemError({ module: "ChildProcess", method: "spawn", _tag: reason, description, cause })

const reveal = <A>(value: A | Redacted.Redacted<string>): A | string =>
  Redacted.isRedacted(value) ? (Redacted.value(value) as string) : value

/** What a standard stream is tied to, whether or not it is wrapped in further settings. */
const tie = (option: unknown): unknown =>
  typeof option === "object" && option !== null && "stream" in option ? option.stream : option

const isPipe = (option: unknown): boolean => tie(option) !== "inherit" && tie(option) !== "ignore"

const stagesOf = (command: ChildProcess.Command, special?: string): Array<Stage> => {
  if (command._tag === "PipedCommand") {
    const { from = "stdout", to = "stdin" } = command.options
    const rerouted = from === "stdout" && to === "stdin" ? special : "pipeTo"
    return [...stagesOf(command.left, rerouted), ...stagesOf(command.right, rerouted)]
  }
  const { additionalFds, cwd, env, extendEnv, shell, stderr, stdin, stdout } = command.options
  const input = tie(stdin)
  return [
    {
      program: command.command,
      args: command.args.map(reveal),
      cwd,
      env: Object.fromEntries(Object.entries(env ?? {}).map(([name, value]) => [name, reveal(value)])),
      inheritEnv: env === undefined || extendEnv === true,
      pipes: [isPipe(stdin), isPipe(stdout), isPipe(stderr)],
      input: Stream.isStream(input) ? (input as Bytes) : undefined,
      merged: mergedCommands.has(command),
      special: shell ? "shell" : additionalFds ? "additionalFds" : special,
    },
  ]
}

const lastOf = (command: ChildProcess.Command): ChildProcess.StandardCommand =>
  command._tag === "PipedCommand" ? lastOf(command.right) : command

const through = (output: Bytes, option: unknown): Bytes => {
  const sink = tie(option) as ChildProcess.CommandOutput | undefined
  return Sink.isSink(sink) ? Stream.transduce(output, sink) : output
}

export const layer = <R>(
  makeSpawn: Effect.Effect<
    (
      stages: ReadonlyArray<Stage>,
    ) => Effect.Effect<Child & { readonly isRunning: Effect.Effect<boolean> }, PlatformError, Scope.Scope>,
    never,
    R
  >,
): Layer.Layer<Executor, never, R> =>
  Layer.effect(
    Spawner.ChildProcessSpawner,
    Effect.map(makeSpawn, (spawn) => ({
      [simulated]: true,
      ...Spawner.make((command) =>
        Effect.map(spawn(stagesOf(command)), ({ exit, ...child }) => {
          const stdout = through(child.stdout, lastOf(command).options.stdout)
          const stderr = through(child.stderr, lastOf(command).options.stderr)
          return Spawner.makeHandle({
            ...child,
            pid: Spawner.ProcessId(child.pid),
            exitCode: Effect.flatMap(exit, (end) =>
              typeof end === "number"
                ? Effect.succeed(Spawner.ExitCode(end))
                : Effect.fail(commandError("Unknown", `ended on receipt of signal: ${end}`)),
            ),
            exitStatus: Effect.map(exit, (end) =>
              typeof end === "number"
                ? { _tag: "Exited", code: Spawner.ExitCode(end) }
                : { _tag: "Signaled", signal: end as ChildProcess.Signal },
            ),
            kill: (options) => child.kill(options?.killSignal ?? "SIGTERM"),
            stdout,
            stderr,
            all: Stream.merge(stdout, stderr),
            getInputFd: () => Sink.drain,
            getOutputFd: () => Stream.empty,
            unref: Effect.succeed(Effect.void),
          })
        }),
      ),
    })),
  )
