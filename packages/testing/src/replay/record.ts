/** The driver that notes each call. */
import type { Driver, WatchOptions } from "@pathkit/driver/Driver"
import { makeTurns } from "@pathkit/driver/concurrency/turns"
import type { FileError } from "@pathkit/driver/FileError"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { type Answer, intercept, keptBy, perform } from "../intercept/intercept.js"
import { asJson, encodeCall, encodeError, encodeResult } from "./encode.js"
import { type Call, type Event, isChange, type Recording } from "./recording.js"

export interface Tape {
  readonly driver: Driver
  readonly recording: Effect.Effect<Recording>
}

export const makeTape = (driver: Driver): Effect.Effect<Tape> =>
  Effect.gen(function* () {
    const trait = (path: Effect.Effect<string, FileError>) =>
      Effect.match(path, { onFailure: encodeError, onSuccess: (text) => text })
    const { boundary, lacks, rules } = driver
    const [cwd, temporary, user] = yield* Effect.all([trait(driver.cwd), trait(driver.temporary), driver.user])
    const extensions = keptBy(driver).length > 0 ? keptBy(driver) : undefined
    const calls: Array<Call> = []
    let changes = 0

    const watched = (request: Call, path: string, options: WatchOptions | undefined) => {
      const result: Array<Event> = []
      const call = { ...request, result }
      calls.push(call)
      let ready = false
      const onReady = (): void => {
        ready = true
        options?.onReady?.()
      }
      const failed = (error: FileError): void => {
        Object.assign(call, { error: encodeError(error), result: ready || result.length > 0 ? result : undefined })
      }
      return driver.watch(path, { ...options, onReady }).pipe(
        Stream.tap(({ path, type }) => Effect.sync(() => result.push({ type, path, after: changes }))),
        Stream.tapError((error) => Effect.sync(() => failed(error))),
      )
    }

    const noted = (request: Call, made: ReturnType<Answer>): ReturnType<Answer> =>
      Effect.matchEffect(made, {
        onFailure: (error) => {
          calls.push({ ...request, error: encodeError(error) })
          return Effect.fail(error)
        },
        onSuccess: (result) => {
          calls.push({ ...request, ...encodeResult(request, result) })
          if (isChange(request)) changes++
          return Effect.succeed(result)
        },
      })

    // Calls by path take turns, so that the order of the record is the order in which the disk saw them. An `open`, like
    // a call on a handle, may wait for another fiber at a pipe, so it cannot be made to.
    const { alone } = makeTurns()
    const answer: Answer = (call) => {
      const request = encodeCall(call)
      if (call.operation === "watch") return Effect.succeed(watched(request, ...call.args))
      const made = noted(request, perform(driver)(call))
      return request.operation === "open" || request.handle !== undefined ? made : alone(made)
    }

    return {
      driver: intercept(driver, answer),
      recording: Effect.sync(() =>
        asJson({ version: 1, traits: { rules, cwd, temporary, user, lacks, boundary, extensions }, calls }),
      ),
    }
  })
