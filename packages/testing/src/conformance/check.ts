/** Runs one case. */
import type { Driver } from "@pathkit/driver/Driver"
import { locate } from "@pathkit/driver/paths/locate"
import { whole, optionsProblem } from "@pathkit/driver/service/options"
import type * as Fs from "@pathkit/services/Fs"
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import { describeCall } from "../intercept/describe.js"
import { intercept, perform } from "../intercept/intercept.js"
import { describeFailure } from "../story.js"
import { type Case, inTurn, makeBench, type Setting } from "./bench.js"
import { inWorkspace } from "./workspace.js"

/** Where the suite works, and what it may assume. */
export interface Options {
  /** Each check makes a directory of its own in this one, and removes it. Default: the driver's `temporary`. */
  readonly directory?: Fs.DirInput | undefined
  /** The free bytes of a small filesystem. With it, one check fills that up. Default: that check is skipped. */
  readonly capacity?: number | undefined
}

/** How one check ended. */
export interface Result {
  readonly name: string
  readonly status: "passed" | "skipped" | "failed"
  /** Why it was skipped, or what differed. */
  readonly detail?: string
}

const whySkipped = ({ needs = [], rules, skip }: Case, setting: Setting): string | false => {
  const { driver } = setting
  const lacked = needs.find((feature) => driver.lacks.includes(feature))
  if (lacked !== undefined) return `the driver lacks ${lacked}`
  if (rules?.includes(driver.rules) === false) return `it does not hold under ${driver.rules} rules`
  return skip?.(setting) ?? false
}

export const check = (driver: Driver, one: Case, options: Options): Effect.Effect<Result> => {
  const { name } = one
  let lastCall: string | undefined
  const logged = (root: string): Driver =>
    intercept(driver, (call) => {
      lastCall = describeCall(call).replaceAll(`${root}/`, "").replaceAll(root, ".")
      return perform(driver)(call)
    })

  const attempt = Effect.gen(function* () {
    const problem = optionsProblem(options, {
      directory: { accepts: (value) => typeof value === "string", expected: "a path" },
      capacity: whole(1),
    })
    if (problem !== undefined) return yield* Effect.fail(`in the options, ${problem}`)
    const setting = { driver, user: yield* driver.user, capacity: options.capacity }
    const skipped = whySkipped(one, setting)
    if (skipped !== false) return { name, status: "skipped", detail: skipped } satisfies Result
    const parent = yield* locate(driver, "use", options.directory ?? (yield* driver.temporary))
    yield* inWorkspace(driver, parent, (root) => inTurn(one.steps(makeBench(setting, logged(root), root))))
    return { name, status: "passed" } satisfies Result
  })

  return Effect.catchAllCause(attempt, (cause): Effect.Effect<Result> => {
    const what = `${Cause.isDie(cause) ? "a defect: " : ""}${describeFailure(cause)}`
    return Effect.succeed({ name, status: "failed", detail: lastCall ? `after ${lastCall}: ${what}` : what })
  })
}
