/** What is wrong with a run, if anything: a defect, a handle left open, or the verdict of the check. */
import type { Driver, Handle } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import type * as MemoryFs from "@pathkit/memory/MemoryFs"
import { freeze } from "@pathkit/memory/volume/snapshot"
import type { Volume } from "@pathkit/memory/volume/volume"
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import { showPath } from "../intercept/describe.js"
import { type Answer, perform } from "../intercept/intercept.js"
import { describeFailure } from "../story.js"
import { restoreDisk } from "./disk.js"
import type { Finding } from "./narrate.js"
import { type Check, checkOn, type Unprovided } from "./scenario.js"

/** A finding, before it is told when it came about. */
export type Objection = Pick<Finding, "reason" | "headline" | "cause">

export const describeEnd = (who: string, exit: Exit.Exit<unknown, unknown>): string =>
  Exit.isSuccess(exit) ? `${who} succeeds` : `${who} fails: ${describeFailure(exit.cause)}`

/** The answers of `driver`, with each handle that it gives added to `opened`. */
export const keepingHandles =
  (driver: Driver, opened: Array<Handle>): Answer =>
  (call) =>
    call.operation === "open"
      ? Effect.uninterruptible(
          Effect.tap(driver.open(...call.args), (handle) => Effect.sync(() => opened.push(handle))),
        )
      : perform(driver)(call)

export const leak = (who: string, opened: ReadonlyArray<Handle>, volume: Volume): Objection | undefined => {
  const leaked = opened.filter(({ id }) => volume.handles.has(id)).map(({ path }) => showPath(path))
  if (leaked.length === 0) return undefined
  return { reason: "Leak", headline: `${who} leaks a handle: it never closes ${leaked.join(", ")}` }
}

/** Whether `defect` is an expected error, or wraps one, as `orDie` and the standard `FileSystem` do. */
const stemsFrom = (defect: unknown, isExpected: (error: object) => boolean, depth: number = 8): boolean => {
  if (typeof defect !== "object" || defect === null || depth === 0) return false
  if (isExpected(defect)) return true
  return ["cause", "reason"].some((key) => stemsFrom(Reflect.get(defect, key), isExpected, depth - 1))
}

export const strayDefect = (
  who: string,
  exit: Exit.Exit<unknown, unknown>,
  isExpected: (error: object) => boolean,
): Effect.Effect<Objection | undefined> =>
  Effect.as(exit, undefined).pipe(
    Effect.catchAllDefect((defect) =>
      Effect.succeed<Objection | undefined>(
        stemsFrom(defect, isExpected)
          ? undefined
          : { reason: "Defect", headline: `${who} dies`, cause: Cause.die(defect) },
      ),
    ),
    Effect.catchAllCause(() => Effect.succeed(undefined)),
  )

/** Checks a copy, so that the story shows what the program left, even where the check repairs it. */
export const failedCheck = <Outcome, R>(
  scenario: MemoryFs.Options & { readonly check: Check<Outcome, R> },
  volume: Volume,
  outcome: Outcome,
): Effect.Effect<Objection | undefined, FileError, Unprovided<R>> =>
  Effect.gen(function* () {
    const copy = yield* restoreDisk(freeze(volume), scenario)
    const verdict = yield* checkOn(copy.driver, scenario.check, outcome)
    return Exit.isSuccess(verdict) ? undefined : { reason: "Check", headline: "the check fails", cause: verdict.cause }
  })
