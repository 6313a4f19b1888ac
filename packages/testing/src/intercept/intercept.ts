/** One function in the place of every call: what `Faults`, `Crashes`, `Races` and `Replay` are built on. */
import * as Driver from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as Calls from "@pathkit/driver/port/calls"
import * as Effect from "effect/Effect"
import { type Call, errorFor, isKept, type Kept } from "./call.js"

export type Answer = Calls.Answer<Call["operation"]>

/** The answers of `driver`. */
export const perform: (driver: Driver.Driver) => Answer = Calls.perform

/** Fails `call` without making it. A failed `close` still releases its handle, as on Linux. */
export const refuse = (driver: Driver.Primitives, call: Call, code: string): Effect.Effect<never, FileError> => {
  const failure = Effect.fail(errorFor(call, code))
  return call.operation === "close" ? Effect.flatMap(Effect.exit(driver.close(...call.args)), () => failure) : failure
}

export const keptBy = (driver: Driver.Driver): Array<Kept> => Calls.offeredBy(driver).filter(isKept)

/** A wrapper of `driver` that sees every step. */
export const intercept = (driver: Driver.Driver, answer: Answer): Driver.Driver =>
  Calls.answering(Driver.steps(driver), [...Driver.operations, ...keptBy(driver)], answer)
