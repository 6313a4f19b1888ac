/** Runs a program once, and then its check on each disk that a power cut could have left. */
import type { FileError } from "@pathkit/driver/FileError"
import { whole } from "@pathkit/driver/service/options"
import { freeze } from "@pathkit/memory/volume/snapshot"
import * as Effect from "effect/Effect"
import * as Exit from "effect/Exit"
import type { Counterexample } from "../Counterexample.js"
import { type Disk, makeDisk, restoreDisk } from "../explore/disk.js"
import { narrate, noting, type Step } from "../explore/narrate.js"
import { checkOn, runOn, type Scenario, type Unprovided, validate } from "../explore/scenario.js"
import { intercept, perform } from "../intercept/intercept.js"
import { Journal } from "./journal.js"
import { rebuild } from "./rebuild.js"
import { type Crash, enumerate, sample } from "./states.js"
import { describeTear } from "./tears.js"

/** When the power was cut. */
export interface Outcome {
  /** Whether the program had returned, so that what it promised must be on the disk. */
  readonly finished: boolean
}

/** What `explore` takes. */
export interface ExploreOptions<A, E, R, RCheck> extends Scenario<A, E, R, Outcome, RCheck> {
  /** The most crashes to try. Where there are more, this many are drawn at random. Default: 2,000. */
  readonly budget?: number | undefined
  /** Decides which are drawn. Default: 1. */
  readonly seed?: number | undefined
}

/** What `explore` gives when it finds nothing wrong. */
export interface Explored {
  /** How many states were checked. Crashes that leave the same files count once. */
  readonly explored: number
  /** `"enumerated"`: all that the model allows. `"sampled"`: there were more than the budget. */
  readonly method: "enumerated" | "sampled"
  readonly seed: number
}

const observe = <A, E, R>({ driver, volume }: Disk, run: Effect.Effect<A, E, R>) =>
  Effect.gen(function* () {
    const steps: Array<Step> = []
    const journal = new Journal(volume, () => steps.length)
    // One call at a time, so that the journal can tell which fiber's call made a change.
    const turn = yield* Effect.makeSemaphore(1)
    const journaled = intercept(driver, (call) =>
      turn.withPermits(1)(Effect.suspend(() => noting(steps, call, perform(driver)(call)))),
    )
    return { exit: yield* runOn(journaled, run), journal, steps }
  })

const stepsTo = ({ calls, fates }: Crash, steps: ReadonlyArray<Step>): Array<Step> => {
  const told = steps.slice(0, calls)
  for (const [{ action, madeAt }, fate] of fates) {
    if (fate === "kept") continue
    const synced = action.kind === "names" ? "its directory" : "the file"
    const what = fate !== "lost" && action.kind === "write" ? describeTear(fate, action.bytes.length) : "lost"
    told[madeAt - 1] = { ...told[madeAt - 1], fate: `${what}, as ${synced} was not synced` }
  }
  return told
}

export const explore = <A, E, R, RCheck>(
  scenario: ExploreOptions<A, E, R, RCheck>,
): Effect.Effect<Explored, Counterexample | FileError, Unprovided<R> | Unprovided<RCheck>> =>
  Effect.gen(function* () {
    yield* validate(scenario, { budget: whole(1), seed: whole(0) })
    const { budget = 2000, seed = 1 } = scenario
    const disk = yield* makeDisk(scenario.fixture, scenario)
    const start = freeze(disk.volume)
    const { exit, journal, steps } = yield* observe(disk, scenario.run)
    if (Exit.isFailure(exit)) {
      const headline = "with no power cut at all, the program fails"
      const { volume } = disk
      return yield* narrate({
        reason: "Run",
        headline,
        cause: exit.cause,
        steps,
        ending: "the program fails",
        volume,
        seed,
      })
    }

    const all = enumerate(journal, steps.length, budget)
    const method = all ? "enumerated" : "sampled"
    const crashed = (crash: Crash) =>
      Effect.map(restoreDisk(start, scenario), (left) => ({ ...left, state: rebuild(left.volume, journal, crash) }))
    const seen = new Set<string>()
    let tried = 0
    for (const crash of all ?? sample(journal, steps.length, seed)) {
      if (tried++ === budget) break
      const { calls, finished } = crash
      const { driver, state } = yield* crashed(crash)
      const key = state === undefined ? `${tried}` : `${finished} ${state}`
      if (seen.has(key)) continue
      seen.add(key)
      const verdict = yield* checkOn(driver, scenario.check, { finished })
      if (Exit.isSuccess(verdict)) continue
      const when = finished ? "after the program has finished" : calls === 0 ? "at the start" : `after call ${calls}`
      return yield* narrate({
        reason: "Check",
        headline: `when the power is cut ${when}, the check fails`,
        cause: verdict.cause,
        steps: stepsTo(crash, steps),
        ending: finished ? "the program succeeds, and then the power is cut" : "the power is cut",
        // Anew, as the check may have changed its own.
        volume: (yield* crashed(crash)).volume,
        seed,
        footnote: `This was state ${seen.size} (${method}, seed ${seed}).`,
      })
    }
    return { explored: seen.size, method, seed }
  })
