/** One function in the place of every primitive: what `Faults`, `Crashes` and `Replay` are built on. */
import * as Driver from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { type Call, errorFor } from "./call.js"

/** Gives what the call's primitive would give. For `watch`, it succeeds with the stream. */
export type Answer = (call: Call) => Effect.Effect<unknown, FileError>

/** The answers of `driver`. */
export const perform =
  (driver: Driver.Primitives): Answer =>
  (call) =>
    call.operation === "watch"
      ? Effect.succeed(driver.watch(...call.args))
      : Reflect.apply(driver[call.operation], driver, call.args)

/** Fails `call` without making it. A failed `close` still releases its handle, as on Linux. */
export const refuse = (driver: Driver.Primitives, call: Call, code: string): Effect.Effect<never, FileError> => {
  const failure = Effect.fail(errorFor(call, code))
  return call.operation === "close" ? Effect.flatMap(Effect.exit(driver.close(...call.args)), () => failure) : failure
}

/** A driver with the given traits and no shortcuts, which asks `answer` each time the effect of a call runs. */
export const answering = (traits: Driver.Traits, answer: Answer): Driver.Driver => {
  const primitive =
    (operation: Driver.Operation) =>
    (...args: Array<unknown>) => {
      const answered = Effect.suspend(() => answer({ operation, args } as Call))
      return operation === "watch" ? Stream.unwrap(answered as Effect.Effect<Stream.Stream<unknown>>) : answered
    }
  const primitives = Object.fromEntries(Driver.operations.map((operation) => [operation, primitive(operation)]))
  return Driver.make({ ...traits, ...(primitives as unknown as Driver.Primitives) })
}

/** A wrapper of `driver` that sees every step. */
export const intercept = (driver: Driver.Driver, answer: Answer): Driver.Driver =>
  answering(Driver.steps(driver), answer)
