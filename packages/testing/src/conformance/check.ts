/** Runs one case. */
import type { Driver } from "@pathkit/core/Driver"
import { locate } from "@pathkit/core/fs/locate"
import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import type { Options, Result } from "../Conformance.js"
import { describeCall } from "../intercept/describe.js"
import { intercept, perform } from "../intercept/intercept.js"
import { count, optionsProblem } from "../options.js"
import { describeFailure } from "../story.js"
import { type Case, inTurn, makeBench, type Setting } from "./bench.js"
import { inWorkspace } from "./workspace.js"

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
      capacity: count(1),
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
