/** The driver that applies rules. */
import type { Driver } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { show } from "@pathkit/driver/service/options"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { type Call, pathsOf, primitiveOf } from "../intercept/call.js"
import { type Answer, intercept, perform, refuse } from "../intercept/intercept.js"
import { compilePaths } from "./paths.js"
import { listOf, type Rule, ruleProblem } from "./rule.js"

/** Counts a call if it matches, and gives the rule when its turn has come. */
type Trigger = (call: Call) => Rule | undefined

const invalid = (path: unknown, detail: string): Effect.Effect<never, FileError> =>
  Effect.fail(
    new FileError({
      reason: "InvalidArgument",
      operation: "inject faults into",
      path: typeof path === "string" ? path : "**",
      detail,
    }),
  )

const trigger = (rule: Rule, matchesPath: (path: string) => boolean): Trigger => {
  const { after = 0, operation = rule.shortWrite === undefined ? undefined : "write", times = Infinity } = rule
  const operations = operation && listOf(operation)
  let seen = 0
  return (call) => {
    const isNamed = operations?.some((name) => name === call.operation || name === primitiveOf(call)) ?? true
    if (!isNamed || call.operation === "abilities" || !pathsOf(call).some(matchesPath)) return undefined
    seen += 1
    return seen > after && seen <= after + times ? rule : undefined
  }
}

const arm = (driver: Driver, rule: Rule, index: number): Effect.Effect<Trigger, FileError> => {
  const refused = (problem: string) => invalid(rule?.path, `in rule ${index + 1}, ${problem}`)
  const problem = ruleProblem(rule)
  if (problem !== undefined) return refused(problem)
  if (rule.path === undefined) return Effect.succeed(trigger(rule, () => true))
  const native = listOf(rule.path).find((glob) => driver.rules === "windows" && /\\[\w*.]/.test(glob))
  if (native !== undefined) return refused(`path is ${show(native)}, but a backslash in a glob only escapes; write "/"`)
  return Either.match(compilePaths(listOf(rule.path), driver.rules), {
    onLeft: (error) => refused(`path is no glob: ${error.message}`),
    onRight: (matchesPath) => Effect.succeed(trigger(rule, matchesPath)),
  })
}

const apply = (driver: Driver, rules: ReadonlyArray<Rule>, call: Call): ReturnType<Answer> => {
  const code = rules.find((rule) => rule.code !== undefined)?.code
  const most = Math.min(...rules.map((rule) => rule.shortWrite ?? Infinity))
  const outcome =
    code !== undefined
      ? refuse(driver, call, code)
      : call.operation === "write" && most < Infinity
        ? driver.write(call.args[0], call.args[1].subarray(0, most), call.args[2])
        : perform(driver)(call)

  const delays = rules.flatMap(({ delay }) => (delay === undefined ? [] : [Effect.sleep(delay)]))
  if (delays.length === 0) return outcome
  const delayed = Effect.flatMap(Effect.all(delays), () => outcome)
  // Whoever stops waiting for a `close` will not call it again.
  return call.operation === "close" ? Effect.onInterrupt(delayed, () => Effect.exit(outcome)) : delayed
}

/** `driver` under `rules`, with counters that start at zero. */
export const inject = (driver: Driver, rules: ReadonlyArray<Rule>): Effect.Effect<Driver, FileError> => {
  if (!Array.isArray(rules)) return invalid(undefined, `the rules are ${show(rules)}, but must be an array`)
  return Effect.map(
    Effect.forEach(rules as ReadonlyArray<Rule>, (rule, index) => arm(driver, rule, index)),
    (triggers) =>
      intercept(driver, (call) =>
        apply(
          driver,
          triggers.flatMap((fire) => fire(call) ?? []),
          call,
        ),
      ),
  )
}
