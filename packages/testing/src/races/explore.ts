/** Runs a program once for each gap between its calls, with another process in that gap. */
import type { Handle } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { standingAlone } from "@pathkit/driver/port/origin"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type { Counterexample } from "../Counterexample.js"
import { makeDisk } from "../explore/disk.js"
import { describeEnd, failedCheck, keepingHandles, leak, type Objection, strayDefect } from "../explore/judge.js"
import { narrate, noting, type Step } from "../explore/narrate.js"
import { anEffect, asProcess, type Scenario, type Unprovided, validate } from "../explore/scenario.js"
import { skippingSleeps } from "../explore/time.js"
import { intercept } from "../intercept/intercept.js"
import { makeWaitDetector } from "./waiting.js"

/** How the two sides of one race ended. */
export interface Outcome<A = unknown, E = unknown, B = unknown, E2 = unknown> {
  /** That of `run`. */
  readonly exit: Exit.Exit<A, E>
  readonly succeeded: boolean
  readonly otherExit: Exit.Exit<B, E2>
  readonly otherSucceeded: boolean
}

/** What `explore` takes. */
export interface ExploreOptions<A, E, R, B, E2, R2, RCheck> extends Scenario<A, E, R, Outcome<A, E, B, E2>, RCheck> {
  /** The second process. It has services and a `Scope` of its own, on the same files. */
  readonly other: Effect.Effect<B, E2, R2>
}

/** What `explore` gives when it finds nothing wrong. */
export interface Explored {
  /** How many runs were checked: one with `other` before each call of `run`, and one with `other` after it. */
  readonly explored: number
}

const isFileError = (error: object): boolean => error instanceof FileError

/** Lets `other` in once `run` has made `gap` calls, or has ended. Gives the number of calls that `run` made. */
const trial = <A, E, R, B, E2, R2, RCheck>(
  scenario: ExploreOptions<A, E, R, B, E2, R2, RCheck>,
  gap: number,
): Effect.Effect<number, Counterexample | FileError, Unprovided<R> | Unprovided<R2> | Unprovided<RCheck>> =>
  Effect.gen(function* () {
    const { driver, volume } = yield* makeDisk(scenario.fixture, scenario)
    const [otherStarts, runResumes] = [yield* Deferred.make<void>(), yield* Deferred.make<void>()]
    const [letIn, resume] = [Deferred.succeed(otherStarts, undefined), Deferred.succeed(runResumes, undefined)]
    const detector = yield* makeWaitDetector
    const steps: Array<Step> = []
    const opened = { run: [] as Array<Handle>, other: [] as Array<Handle> }
    let calls = 0

    const process = (by: "run" | "other", before: typeof detector.notice) =>
      standingAlone(
        intercept(driver, (call) =>
          Effect.flatMap(before(call), () => noting(steps, call, keepingHandles(driver, opened[by])(call), by)),
        ),
      )
    const pause = Effect.flatMap(letIn, () => Deferred.await(runResumes))
    const run = asProcess(
      process("run", () => (calls++ < gap ? Effect.void : pause)),
      scenario.run,
    )
    const other = detector.observe(asProcess(process("other", detector.notice), scenario.other))
    const onceLetIn = <X, Needs>(effect: Effect.Effect<X, never, Needs>) =>
      Effect.ensuring(
        Effect.flatMap(Deferred.await(otherStarts), () => effect),
        resume,
      )
    const race = Effect.all(
      [
        Effect.ensuring(run, letIn),
        onceLetIn(other),
        onceLetIn(Effect.race(detector.untilItWaits, Deferred.await(runResumes))),
      ],
      { concurrency: "unbounded" },
    )
    const [exit, otherExit] = yield* skippingSleeps(race, () => steps.length)

    const undisturbed = gap >= calls
    const outcome = { exit, succeeded: Exit.isSuccess(exit), otherExit, otherSucceeded: Exit.isSuccess(otherExit) }
    const objection: Objection | undefined =
      undisturbed && Exit.isFailure(exit)
        ? { reason: "Run", headline: "run fails", cause: exit.cause }
        : ((yield* strayDefect("run", exit, isFileError)) ??
          (yield* strayDefect("other", otherExit, isFileError)) ??
          leak("run", opened.run, volume) ??
          leak("other", opened.other, volume) ??
          (yield* failedCheck(scenario, volume, outcome)))
    if (objection === undefined) return calls
    const when = undisturbed ? "after run has ended" : gap === 0 ? "first" : `after call ${gap}`
    return yield* narrate({
      ...objection,
      headline: `when other comes ${when}, ${objection.headline}`,
      steps,
      ending: `${describeEnd("run", exit)}; ${describeEnd("other", otherExit)}`,
      volume,
    })
  })

export const explore = <A, E, R, B, E2, R2, RCheck>(
  scenario: ExploreOptions<A, E, R, B, E2, R2, RCheck>,
): Effect.Effect<Explored, Counterexample | FileError, Unprovided<R> | Unprovided<R2> | Unprovided<RCheck>> =>
  Effect.gen(function* () {
    yield* validate(scenario, { other: anEffect })
    const calls = yield* trial(scenario, Infinity)
    for (let gap = 0; gap < calls; gap++) yield* trial(scenario, gap)
    return { explored: calls + 1 }
  })
