/** The options of a watch, and their check. */
import type { FileError } from "@pathkit/driver/FileError"
import { duration, rule, type Rule, valuesProblem } from "@pathkit/driver/service/options"
import type { PathError } from "@pathkit/path/PathError"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import { type GlobOptions, refusal } from "../walker/options.js"

/** What to watch, and how. The parameters are those of `Options`. */
export interface WatchOptions<E = never, R = never, E2 = E, R2 = R, E3 = E, R3 = R> extends GlobOptions<
  E,
  R,
  E2,
  R2,
  E3,
  R3
> {
  /** Only what `Walker.glob` gives for these patterns. Default: all that `Walker.walk` gives. */
  readonly glob?: string | ReadonlyArray<string> | undefined
  /** How long the tree must be quiet before a batch comes. A busy one delays it ten times as long at most. Default: 50 ms. */
  readonly settle?: Duration.DurationInput | undefined
  /** Walk this often, and do without the system's events. Default: each second, and only where there are no events. */
  readonly poll?: Duration.DurationInput | undefined
}

/** In milliseconds. */
export interface Timing {
  readonly settle: number
  readonly poll: number
}

const millisOf = (value: unknown): number => Duration.toMillis(value as Duration.DurationInput)

const finite = (least: number, expected: string): Rule =>
  rule((value) => duration.accepts(value) && millisOf(value) >= least && millisOf(value) < Infinity, expected)

const rules = {
  poll: finite(1, 'a finite duration of a millisecond or more, such as "1 second"'),
  settle: finite(0, 'a finite duration, such as "50 millis"'),
}

export const toTiming = (
  root: string,
  options: WatchOptions<unknown, unknown>,
): Effect.Effect<Timing, FileError | PathError> => {
  const fault = valuesProblem(options, rules)
  if (fault !== undefined) return Effect.fail(refusal("watch", root, fault))
  return Effect.succeed({ settle: millisOf(options.settle ?? 50), poll: millisOf(options.poll ?? 1000) })
}
