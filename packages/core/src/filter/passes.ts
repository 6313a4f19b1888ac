import * as Effect from "effect/Effect"
import type { Driver } from "../Driver.js"
import type { FileError } from "../FileError.js"
import type { Entry } from "../walker/entry.js"
import { refusal } from "../walker/options.js"
import { hasVanished, Probe, Trouble } from "./probe.js"
import { asEffect, type Input, judge, toTest } from "./test.js"

/** Whether one entry passes a filter, outside a walk. One that has vanished does not. */
export const passes = <E, R>(
  driver: Driver,
  filter: Input<E, R>,
  entry: Entry,
): Effect.Effect<boolean, E | FileError, R> =>
  Effect.suspend(() => {
    const test = toTest(filter)
    if (test.fault !== undefined) return Effect.fail(refusal("filter", entry.path, test.fault))
    return Effect.catchAll(asEffect(judge(test, entry, new Probe(driver))), (error) => {
      if (!(error instanceof Trouble)) return Effect.fail(error)
      return hasVanished(error.error) ? Effect.succeed(false) : Effect.fail(error.error)
    })
  }) as Effect.Effect<boolean, E | FileError, R>
