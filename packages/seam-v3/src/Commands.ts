/** Child processes: `Command` and `CommandExecutor` in Effect 3, `ChildProcess` and its spawner in Effect 4. */
import * as Command from "@effect/platform/Command"
import * as CommandExecutor from "@effect/platform/CommandExecutor"
import { type PlatformError, SystemError, type SystemErrorReason } from "@effect/platform/Error"
import * as Chunk from "effect/Chunk"
import * as Effect from "effect/Effect"
import * as HashMap from "effect/HashMap"
import * as Inspectable from "effect/Inspectable"
import * as Layer from "effect/Layer"
import * as Option from "effect/Option"
import type * as Scope from "effect/Scope"
import type * as Sink from "effect/Sink"
import * as Stream from "effect/Stream"

export type Executor = CommandExecutor.CommandExecutor

export type Bytes = Stream.Stream<Uint8Array, PlatformError>

export interface Request {
  readonly program: string
  readonly args: ReadonlyArray<string>
  readonly cwd: string | undefined
  readonly env: Readonly<Record<string, string | undefined>>
  readonly inheritEnv: boolean
  /** Whether each of stdin, stdout and stderr is a pipe. */
  readonly pipes: readonly [boolean, boolean, boolean]
  /** Whether `program` is a whole line for the system's shell. */
  readonly shell?: boolean
  /** Whether stderr is to go into the pipe of stdout. Only an executor that `layer` has made can do that. */
  readonly merged?: boolean
}

export interface Child {
  readonly pid: number
  /** The exit code, or the name of the signal that ended it. */
  readonly exit: Effect.Effect<number | string, PlatformError>
  /** Sends a signal to its process group, and waits for it to end. */
  readonly kill: (signal: string) => Effect.Effect<void, PlatformError>
  readonly stdin: Sink.Sink<void, Uint8Array, never, PlatformError>
  readonly stdout: Bytes
  readonly stderr: Bytes
}

/** A command of a pipeline, as an executor gets it. */
export interface Stage extends Request {
  readonly input: Bytes | undefined
  /** An option of the command that takes more than arguments and three streams. */
  readonly special: string | undefined
}

/** Node's sink waits for room only between the elements of a chunk, so each piece is given an empty one to follow it. */
export const paced = (input: Stream.Stream<Uint8Array>): Stream.Stream<Uint8Array> =>
  Stream.flattenChunks(Stream.map(input, (bytes) => Chunk.make(bytes, bytes.subarray(0, 0))))

const simulated = Symbol.for("effect-pathkit/Commands/simulated")
const mergedCommands = new WeakSet<object>()

/** Whether the executor is one that `layer` has made, whose programs are not files. */
export const isSimulated: Effect.Effect<boolean, never, Executor> = Effect.map(
  CommandExecutor.CommandExecutor,
  (executor) => simulated in executor,
)

export const start = (request: Request): Effect.Effect<Child, PlatformError, Executor | Scope.Scope> => {
  const [stdin, stdout, stderr] = request.pipes.map((isPipe) => (isPipe ? "pipe" : "inherit"))
  // Set directly: `Command.env` drops an `undefined`, which is how Node is told to leave a variable out.
  const command = Object.assign(Command.make(request.program), {
    args: request.args,
    cwd: Option.fromNullable(request.cwd),
    env: HashMap.fromIterable(Object.entries(request.env)),
    extendEnv: request.inheritEnv,
    shell: request.shell ?? false,
    ...{ stdin, stdout, stderr },
  })
  if (request.merged) mergedCommands.add(command)
  return Effect.map(Command.start(command), (child) => ({
    pid: child.pid,
    exit: Effect.catchAll(child.exitCode, (error) => {
      const signal = /receipt of signal: (\w+)$/.exec(error.description ?? "")
      return signal ? Effect.succeed(signal[1]) : Effect.fail(error)
    }),
    kill: (signal) => child.kill(signal as CommandExecutor.Signal),
    stdin: child.stdin,
    stdout: child.stdout,
    stderr: child.stderr,
  }))
}

export const commandError = (reason: SystemErrorReason, description: string, cause?: unknown): PlatformError =>
  new SystemError({ module: "Command", method: "spawn", reason, description, cause })

const stageOf = (command: Command.StandardCommand): Stage => ({
  program: command.command,
  args: command.args,
  cwd: Option.getOrUndefined(command.cwd),
  env: Object.fromEntries(command.env),
  inheritEnv: command.extendEnv,
  pipes: [command.stdin !== "inherit", command.stdout !== "inherit", command.stderr !== "inherit"],
  input: typeof command.stdin === "string" ? undefined : command.stdin,
  merged: mergedCommands.has(command),
  special: command.shell === false ? undefined : "shell",
})

/** The executor whose pipelines `spawn` starts. */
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
    CommandExecutor.CommandExecutor,
    Effect.map(makeSpawn, (spawn) => ({
      [simulated]: true,
      ...CommandExecutor.makeExecutor((command) => {
        const commands = Command.flatten(command)
        const { stdout } = commands[commands.length - 1]
        return Effect.map(spawn(commands.map(stageOf)), ({ exit, ...child }) => ({
          ...Inspectable.BaseProto,
          ...child,
          [CommandExecutor.ProcessTypeId]: CommandExecutor.ProcessTypeId,
          toJSON: () => ({ pid: child.pid }),
          pid: CommandExecutor.ProcessId(child.pid),
          exitCode: Effect.flatMap(exit, (end) =>
            typeof end === "number"
              ? Effect.succeed(CommandExecutor.ExitCode(end))
              : Effect.fail(commandError("Unknown", `ended on receipt of signal: ${end}`)),
          ),
          kill: (signal) => child.kill(signal ?? "SIGTERM"),
          stdout: typeof stdout === "string" ? child.stdout : Stream.transduce(child.stdout, stdout),
        }))
      }),
    })),
  )
