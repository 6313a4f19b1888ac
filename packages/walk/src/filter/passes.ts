import type { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as Effect from "effect/Effect"
import type { Entry } from "../entry.js"
import { refusal } from "../walker/options.js"
import { asEffect, type Input, judge, toCondition } from "./condition.js"
import { hasVanished, Probe, Trouble } from "./probe.js"

/** Whether one entry passes a filter, outside a walk. One that has vanished does not. */
export const passes = <E, R>(
  driver: Driver,
  filter: Input<E, R>,
  entry: Entry,
): Effect.Effect<boolean, E | FileError, R> =>
  Effect.suspend(() => {
    const condition = toCondition(filter)
    if (condition.fault !== undefined) return Effect.fail(refusal("filter", entry.path, condition.fault))
    return Effect.catchAll(asEffect(judge(condition, entry, new Probe(driver))), (error) => {
      if (!(error instanceof Trouble)) return Effect.fail(error)
      return hasVanished(error.error) ? Effect.succeed(false) : Effect.fail(error.error)
    })
  }) as Effect.Effect<boolean, E | FileError, R>
