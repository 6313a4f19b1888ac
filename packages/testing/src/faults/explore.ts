/** Runs a program once with no fault, and then once for each of its calls, with that call failing. */
import type { Handle } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { freeze } from "@pathkit/memory/volume/snapshot"
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type { Counterexample } from "../Counterexample.js"
import { makeDisk, restoreDisk } from "../explore/disk.js"
import { type Finding, narrate, noting, type Step } from "../explore/narrate.js"
import { checkOn, runOn, type Scenario, type Unprovided, validate } from "../explore/scenario.js"
import { errorFor } from "../intercept/call.js"
import { describeCall, showPath } from "../intercept/describe.js"
import { intercept, perform, refuse } from "../intercept/intercept.js"
import { describeFailure } from "../story.js"
import { type Errno, isErrno } from "./errno.js"
import { listOf, oneOrMore } from "./rule.js"

/** How one run of the program ended. */
export interface Outcome<A = unknown, E = unknown> {
  readonly exit: Exit.Exit<A, E>
  readonly succeeded: boolean
  /** The error that was injected, or `undefined` in the one run that has none. */
  readonly fault: FileError | undefined
}

/** What `explore` takes. */
export interface ExploreOptions<A, E, R, RCheck> extends Scenario<A, E, R, Outcome<A, E>, RCheck> {
  /** The errno that each call fails with, or several, each of which is tried. Default: `"EIO"`. */
  readonly code?: Errno | ReadonlyArray<Errno> | undefined
}

/** What `explore` gives when it finds nothing wrong. */
export interface Explored {
  /** How many runs were checked: one with no fault, and one for each call and code. */
  readonly explored: number
}

interface Fault {
  /** How many calls pass first. */
  readonly after: number
  readonly code: string
}

/** Whether `defect` is the injected error, or wraps it, as `orDie` and the standard `FileSystem` do. */
const stemsFrom = (defect: unknown, code: string, depth: number = 8): boolean => {
  if (typeof defect !== "object" || defect === null || depth === 0) return false
  if (Reflect.get(defect, "code") === code) return true
  return ["cause", "reason"].some((key) => stemsFrom(Reflect.get(defect, key), code, depth - 1))
}

const strayDefect = (exit: Exit.Exit<unknown, unknown>, code: string): Effect.Effect<Cause.Cause<never> | undefined> =>
  Effect.as(exit, undefined).pipe(
    Effect.catchAllDefect((defect) => Effect.succeed(stemsFrom(defect, code) ? undefined : Cause.die(defect))),
    Effect.catchAllCause(() => Effect.succeed(undefined)),
  )

/** Gives the number of calls that were made. */
const trial = <A, E, R, RCheck>(
  scenario: ExploreOptions<A, E, R, RCheck>,
  planned: Fault | undefined,
): Effect.Effect<number, Counterexample | FileError, Unprovided<R> | Unprovided<RCheck>> =>
  Effect.gen(function* () {
    const { driver, volume } = yield* makeDisk(scenario.fixture, scenario)
    const steps: Array<Step> = []
    const opened: Array<Handle> = []
    let fault = undefined as FileError | undefined
    const faulty = intercept(driver, (call) => {
      if (steps.length === planned?.after) {
        fault = errorFor(call, planned.code)
        steps.push({ text: describeCall(call), fate: `fails with ${planned.code}` })
        return refuse(driver, call, planned.code)
      }
      const made = noting(steps, call, perform(driver)(call))
      if (call.operation !== "open") return made
      return Effect.uninterruptible(Effect.tap(made, (handle) => Effect.sync(() => opened.push(handle as Handle))))
    })
    const exit = yield* runOn(faulty, scenario.run)

    const left = freeze(volume)
    const when = fault ? `when call ${planned!.after + 1} fails` : "with no fault at all"
    const found = (reason: Finding["reason"], what: string, cause?: Cause.Cause<unknown>) =>
      narrate({
        reason,
        headline: `${when}, ${what}`,
        ...(cause && { cause }),
        steps,
        ending: Exit.isSuccess(exit) ? "the program succeeds" : `the program fails: ${describeFailure(exit.cause)}`,
        volume,
      })

    if (fault === undefined && Exit.isFailure(exit)) return yield* found("Run", "the program fails", exit.cause)
    const defect = planned && (yield* strayDefect(exit, planned.code))
    if (defect) return yield* found("Defect", "the program dies", defect)
    const leaked = opened.filter(({ id }) => volume.handles.has(id)).map(({ path }) => showPath(path))
    if (leaked.length > 0)
      return yield* found("Leak", `the program leaks a handle: it never closes ${leaked.join(", ")}`)

    // On a copy, so that the story shows what the program left, even where the check repairs it.
    const copy = yield* restoreDisk(left, scenario)
    const verdict = yield* checkOn(copy.driver, scenario.check, { exit, fault, succeeded: Exit.isSuccess(exit) })
    return Exit.isSuccess(verdict) ? steps.length : yield* found("Check", "the check fails", verdict.cause)
  })

export const explore = <A, E, R, RCheck>(
  scenario: ExploreOptions<A, E, R, RCheck>,
): Effect.Effect<Explored, Counterexample | FileError, Unprovided<R> | Unprovided<RCheck>> =>
  Effect.gen(function* () {
    yield* validate(scenario, {
      code: { accepts: (value) => oneOrMore(value, isErrno), expected: 'an errno such as "ENOSPC", or a list of them' },
    })
    const codes = listOf(scenario.code ?? "EIO")
    const calls = yield* trial(scenario, undefined)
    for (let after = 0; after < calls; after++) for (const code of codes) yield* trial(scenario, { after, code })
    return { explored: 1 + calls * codes.length }
  })
