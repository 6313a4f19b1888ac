/**
 * Records what a program asks of a filesystem, as JSON, and plays the answers back with no disk.
 *
 * @module
 */
import { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as Service from "@pathkit/seam/Service"
import * as Fs from "@pathkit/services/Fs"
import * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import * as Layer from "effect/Layer"
import { decodeRecording } from "./replay/decode.js"
import { play } from "./replay/play.js"
import { makeTape } from "./replay/record.js"
import type { Recording } from "./replay/recording.js"

export type { Bytes, Call, Event, Failure, Recording } from "./replay/recording.js"

/** What `recorder` adds to the services. */
export interface Recorder {
  readonly recording: Effect.Effect<Recording>
}

/** The recorder of the running program. */
export const Recorder: Service.Tag<Recorder> = Service.tag("effect-pathkit/Recorder")

/**
 * Every service, on the driver below, with each call noted. It hides that driver's shortcuts, and makes calls by path one
 * at a time. The whole record stays in memory, with all bytes that are read and written.
 *
 * @example
 * const program = Effect.flatMap(Files.writeText("/a.txt", "text"), () => Replay.recording)
 * program.pipe(Effect.provide(Layer.provide(Replay.recorder, MemoryFs.layer())))
 */
export const recorder: Layer.Layer<Fs.Services | Recorder, never, Driver> =
  // Fresh, since Effect builds a constant layer once: a second recorder in a stack would go past what lies between.
  Layer.fresh(
    Layer.unwrapEffect(
      Effect.map(Effect.flatMap(Driver, makeTape), ({ driver, recording }) =>
        Layer.merge(Fs.layer(driver), Layer.succeed(Recorder, { recording })),
      ),
    ),
  )

/** All calls so far. Later ones do not change the result, so it serves as a spy. */
export const recording: Effect.Effect<Recording, never, Recorder> = Effect.flatMap(
  Recorder,
  (recorder) => recorder.recording,
)

/** How a recorded program ended, and what it did. */
export interface Recorded<A, E> {
  readonly exit: Exit.Exit<A, E>
  readonly recording: Recording
}

/**
 * Runs `program` on the driver in context, and records it. A run that fails is recorded like any other.
 *
 * @example
 * Replay.record(Files.readText("/a.txt")).pipe(
 *   Effect.map(({ recording }) => recording.calls.map((call) => call.operation)),
 *   Effect.provide(MemoryFs.layer({ "/a.txt": "text" })),
 * )
 */
export const record = <A, E, R>(
  program: Effect.Effect<A, E, R>,
): Effect.Effect<Recorded<A, E>, never, Driver | Exclude<R, Fs.Services>> =>
  Effect.flatMap(Effect.flatMap(Driver, makeTape), ({ driver, recording }) =>
    Effect.all({ exit: Effect.exit(Effect.provide(program, Fs.layer(driver))), recording }),
  )

/**
 * Every service, answered from a recording, or from its JSON text. Each build starts at the beginning.
 *
 * Reads may come in any order and any number of times; each gets the answer that goes with the changes made so far. A call
 * that was not recorded fails with a `FileError` of reason `Unknown` that says so. The layer fails with `Unsupported` for
 * an unknown version, and with `InvalidData` for anything else that is no recording.
 *
 * Law: a program gives under `layer(recording)` what it gave when `recording` was made, but for random names.
 *
 * @example
 * Effect.gen(function* () {
 *   const disk = MemoryFs.layer({ "/a.txt": "text" })
 *   const { recording } = yield* Effect.provide(Replay.record(Files.readText("/a.txt")), disk)
 *   return yield* Effect.provide(Files.readText("/a.txt"), Replay.layer(JSON.stringify(recording))) // "text"
 * })
 */
export const layer = (recording: Recording | string | object): Layer.Layer<Fs.Services, FileError> =>
  Fs.layer(Effect.map(decodeRecording(recording), play))
