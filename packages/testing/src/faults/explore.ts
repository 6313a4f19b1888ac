/** Runs a program once with no fault, and then once for each of its calls, with that call failing. */
import type { Handle } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type { Counterexample } from "../Counterexample.js"
import { makeDisk } from "../explore/disk.js"
import { describeEnd, failedCheck, keepingHandles, leak, type Objection, strayDefect } from "../explore/judge.js"
import { narrate, noting, type Step } from "../explore/narrate.js"
import { runOn, type Scenario, type Unprovided, validate } from "../explore/scenario.js"
import { errorFor } from "../intercept/call.js"
import { describeCall } from "../intercept/describe.js"
import { intercept, refuse } from "../intercept/intercept.js"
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
      return noting(steps, call, keepingHandles(driver, opened)(call))
    })
    const exit = yield* runOn(faulty, scenario.run)

    const objection: Objection | undefined =
      fault === undefined && Exit.isFailure(exit)
        ? { reason: "Run", headline: "the program fails", cause: exit.cause }
        : ((yield* strayDefect("the program", exit, (error) => Reflect.get(error, "code") === planned?.code)) ??
          leak("the program", opened, volume) ??
          (yield* failedCheck(scenario, volume, { exit, fault, succeeded: Exit.isSuccess(exit) })))
    if (objection === undefined) return steps.length
    const when = fault ? `when call ${planned!.after + 1} fails` : "with no fault at all"
    const headline = `${when}, ${objection.headline}`
    return yield* narrate({ ...objection, headline, steps, ending: describeEnd("the program", exit), volume })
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
