/** Which entries a copy takes. */
import type { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import type { Entry } from "@pathkit/walk/entry"
import { fromCondition, type Input, negate, toCondition } from "@pathkit/walk/filter/condition"
import { passes } from "@pathkit/walk/filter/passes"
import { pruning } from "@pathkit/walk/filter/pruning"
import { refusal } from "@pathkit/walk/walker/options"
import * as Effect from "effect/Effect"
import { withAncestors } from "../relatives.js"
import { scan } from "../scan.js"

/** What is taken from below the source. An entry must pass all that are given. */
export interface Selection<E = never, R = never> {
  /**
   * A `Filter` or a plain predicate: the files are those that a walk gives. But a directory that your own predicate
   * refuses, or `Filter.not` of a name or a path, is never read. Default: all.
   */
  readonly filter?: Input<E, R> | undefined
  /** Patterns, as for `Walker.glob`, relative to the source. Default: all. */
  readonly glob?: string | ReadonlyArray<string> | undefined
  /** Lines in gitignore syntax, relative to the source. */
  readonly ignore?: string | ReadonlyArray<string> | undefined
  /** Leave out what git would, and `.git`. Default: `false`. */
  readonly gitignore?: boolean | undefined
}

/** `"Search"` is for a directory that is not taken, though something in it may be. */
export type Select<E, R> = (entry: Entry) => Effect.Effect<"Take" | "Search" | "Leave", E | FileError, R>

/** The choice that `selection` makes below the directory `from`. Bad options fail here, before anything is copied. */
export const selecting = <E, R>(
  driver: Driver,
  from: string,
  { filter, gitignore, glob, ignore }: Selection<E, R>,
): Effect.Effect<Select<E, R> | undefined, E | FileError, R> =>
  Effect.gen(function* () {
    const condition = filter === undefined ? undefined : toCondition(filter)
    if (condition?.fault !== undefined) return yield* Effect.fail(refusal("copy", from, condition.fault) as FileError)
    const descend = condition && fromCondition<E, R>(negate(pruning(condition)))

    if (glob !== undefined || ignore !== undefined || gitignore !== undefined) {
      const taken = new Set<string>()
      yield* scan<E, R>(driver, from, { descend, filter, gitignore, glob, ignore }, ({ relative }) =>
        taken.add(relative),
      )
      const searched = withAncestors(taken)
      return ({ relative }) =>
        Effect.succeed(taken.has(relative) ? "Take" : searched.has(relative) ? "Search" : "Leave")
    }
    if (!filter || !descend) return undefined
    return (entry) =>
      Effect.gen(function* () {
        if (yield* passes(driver, filter, entry)) return "Take"
        // A lone predicate has just given its answer.
        const mayHold = entry.type === "Directory" && condition.basis !== "predicate"
        return mayHold && (yield* passes(driver, descend, entry)) ? "Search" : "Leave"
      })
  })
