import type * as Path from "@pathkit/path/Path"
import type * as Effect from "effect/Effect"
import type * as Stream from "effect/Stream"

/** What a fake program is given when it starts. */
export interface Call {
  /** The name or the path that it was started by. */
  readonly program: string
  readonly args: ReadonlyArray<string>
  /** Relative paths start here for all that the program does. */
  readonly cwd: Path.AbsDir
  /** The variables that the command set, over those of the layer. Never the host's. */
  readonly env: Readonly<Record<string, string | undefined>>
  /** Its input, as it comes. An inherited one is empty. */
  readonly stdin: Stream.Stream<Uint8Array>
  /** All of its input that is left, as text. */
  readonly readStdin: Effect.Effect<string>
  /** Writes to its stdout. As with a real pipe, it waits while 64 KiB are unread. An inherited output is dropped. */
  readonly stdout: (data: string | Uint8Array) => Effect.Effect<void>
  /** The same, for stderr. */
  readonly stderr: (data: string | Uint8Array) => Effect.Effect<void>
  /** From now on `signal` runs `handler`, and no longer ends the program. SIGKILL cannot be trapped. */
  readonly trap: (signal: string, handler: Effect.Effect<unknown>) => Effect.Effect<void>
}

/**
 * A program as an effect. A number that it gives is its exit code, and anything else is 0. If it fails, the error goes
 * to stderr and the code is 1. A defect, such as a failed assertion, is a defect of whoever waits for it.
 */
export type Program<R = never> = (call: Call) => Effect.Effect<unknown, unknown, R>
