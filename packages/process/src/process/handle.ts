import type { FileError } from "@pathkit/driver/FileError"
import type * as Effect from "effect/Effect"
import type * as Sink from "effect/Sink"
import type * as Stream from "effect/Stream"
import type { ProcessError } from "./error.js"

/** How a program ended. Exactly one of the two is there. */
export interface Exit {
  /** Its exit code, unless a signal ended it. */
  readonly code: number | undefined
  /** The signal that ended it, such as `"SIGKILL"`. */
  readonly signal: string | undefined
}

export const signals = [
  "SIGHUP",
  "SIGINT",
  "SIGQUIT",
  "SIGKILL",
  "SIGTERM",
  "SIGUSR1",
  "SIGUSR2",
  "SIGSTOP",
  "SIGCONT",
] as const

/** The signals that can be sent. */
export type Signal = (typeof signals)[number]

/** What every handle has. */
export interface Running {
  readonly pid: number
  readonly isRunning: Effect.Effect<boolean>
  /**
   * Waits until it has ended and its output files are complete. Any exit code is a success. It fails if a file behind
   * one of its streams did, and the program is then terminated. Read piped outputs meanwhile: a full pipe blocks it.
   */
  readonly wait: Effect.Effect<Exit, ProcessError | FileError>
  /** Sends SIGTERM, and SIGKILL if it is still there after the grace period; then the same as `wait`. */
  readonly terminate: Effect.Effect<Exit, ProcessError | FileError>
  /** Sends a signal to it and its process group, and does not wait. After its end, nothing is sent. */
  readonly signal: (signal: Signal) => Effect.Effect<void, ProcessError>
}

/** What a handle has for each stream that is a pipe. */
export interface Pipes {
  /** Closes stdin when its input ends. If the program stops reading, the sink ends and the rest is dropped. */
  readonly stdin: Sink.Sink<void, Uint8Array | string>
  /** What it writes is kept until it is read, also after it has ended. Each run goes on where the last one stopped. */
  readonly stdout: Stream.Stream<Uint8Array, ProcessError>
  readonly stderr: Stream.Stream<Uint8Array, ProcessError>
}
