/** What a filter is inside, and how filters combine. */
import type { PathError } from "@pathkit/path/PathError"
import * as Effect from "effect/Effect"
import { type Pipeable, pipeArguments } from "effect/Pipeable"
import type { Entry } from "../entry.js"
import type { Probe } from "./probe.js"
import { andThen, asEffect, Question, toVerdict, type Verdict } from "./verdict.js"

export { asEffect }

const TypeId = "~effect-pathkit/Filter"

/**
 * A question about an entry, as a value. `E` and `R` are those of the effects that it was made from; what the built-in
 * filters meet on the disk is the walk's own `FileError`, and goes to its `onError`.
 */
export interface Filter<out E = never, out R = never> extends Pipeable {
  readonly [TypeId]: { readonly error: () => E; readonly requirements: () => R }
}

/** A filter, or a plain predicate. */
export type Input<E = never, R = never> = Filter<E, R> | ((entry: Entry) => boolean)

export const costs = { name: 0, stat: 1, read: 2, effect: 3 } as const

export interface Condition {
  readonly cost: number
  readonly decide: (entry: Entry, probe: Probe) => Verdict
  /** Whether `decide` may give a `Question`. */
  readonly asks?: boolean | undefined
  /** What decides, where `copy` may prune by it: the caller's own function, or the entry's name or path. */
  readonly basis?: "predicate" | "name" | undefined
  /** What a `not` was made from. */
  readonly negated?: Condition | undefined
  /** A `fault` that holds under Windows rules only. */
  readonly windowsFault?: PathError | undefined
  /** Why the filter makes no sense. A walk fails with it before reading anything. */
  readonly fault?: string | PathError | undefined
  /** The parts of an `all` or an `any`, and the answer of a part that settles the whole. */
  readonly junction?: { readonly decisive: boolean; readonly parts: ReadonlyArray<Condition> }
}

export const fromCondition = <E = never, R = never>(condition: Condition): Filter<E, R> =>
  ({
    [TypeId]: condition,
    pipe(...functions: Array<unknown>) {
      return pipeArguments(this, functions as unknown as IArguments)
    },
  }) as unknown as Filter<E, R>

export const isFilter = (value: unknown): value is Filter<unknown, unknown> =>
  typeof value === "object" && value !== null && TypeId in value

export const faulty = (fault: string | PathError): Condition => ({ cost: costs.name, decide: () => false, fault })

/** A test of the entry itself. */
export const plain = (decide: (entry: Entry) => boolean, basis?: "name"): Condition => ({
  cost: costs.name,
  basis,
  decide,
})

/** A user's function that is called only when its turn has come, so that few run at once. */
export const deferred = (predicate: (entry: Entry) => unknown): Condition => ({
  cost: costs.effect,
  basis: "predicate",
  decide: (entry) => Effect.suspend(() => asEffect(toVerdict(predicate(entry)))),
})

export const toCondition = (input: Input<unknown, unknown>): Condition => {
  if (typeof input === "function") {
    if (Reflect.get(input, Symbol.toStringTag) === "AsyncFunction") return deferred(input)
    return { cost: costs.name, basis: "predicate", decide: (entry) => toVerdict(input(entry)) }
  }
  if (isFilter(input)) return input[TypeId] as unknown as Condition
  return faulty("a filter must be a Filter or a function from an entry to a boolean; for a pattern use Filter.glob")
}

/** `condition.decide`, with what a predicate throws as a defect, so that it comes in its place in the walk. */
export const judge = (condition: Condition, entry: Entry, probe: Probe): Verdict => {
  try {
    return condition.decide(entry, probe)
  } catch (defect) {
    return Effect.die(defect)
  }
}

/** Why `condition` makes no sense under `rules`, if it does not. */
export const faultUnder = (rules: string, condition: Condition | undefined): string | PathError | undefined =>
  condition?.fault ?? (rules === "windows" ? condition?.windowsFault : undefined)

const opposite = (passes: boolean): boolean => !passes

export const negate = (negated: Condition): Condition => {
  const { asks, cost, decide, fault, windowsFault } = negated
  return { asks, cost, fault, windowsFault, negated, decide: (entry, probe) => andThen(decide(entry, probe), opposite) }
}

/** `condition`, after which each entry that has passed gets its `stat`. */
export const withStat = (condition: Condition | undefined): Condition => {
  const attach = (entry: Entry, probe: Probe): Verdict =>
    Question.of("stat", entry, probe, (stat) => {
      ;(entry as { stat?: unknown }).stat = stat
      return true
    })
  const decide: Condition["decide"] = condition
    ? (entry, probe) => andThen(condition.decide(entry, probe), (passes) => passes && attach(entry, probe))
    : attach
  return { cost: costs.stat, asks: true, decide }
}

/** Asks the cheapest first, and stops at the first that answers `decisive`: `false` for `all`, `true` for `any`. */
export const junction = (decisive: boolean, conditions: ReadonlyArray<Condition>): Condition => {
  const parts = conditions
    .flatMap((condition) => (condition.junction?.decisive === decisive ? condition.junction.parts : [condition]))
    .sort((left, right) => left.cost - right.cost)
  const from = (start: number, entry: Entry, probe: Probe): Verdict => {
    for (let index = start; index < parts.length; index++) {
      const verdict = parts[index].decide(entry, probe)
      if (verdict === decisive) return decisive
      if (typeof verdict === "boolean") continue
      if (index === parts.length - 1) return verdict
      return andThen(verdict, (answer) => (answer === decisive ? answer : from(index + 1, entry, probe)))
    }
    return !decisive
  }
  return {
    cost: parts.at(-1)?.cost ?? costs.name,
    fault: parts.find((part) => part.fault !== undefined)?.fault,
    windowsFault: parts.find((part) => part.windowsFault !== undefined)?.windowsFault,
    asks: parts.some((part) => part.asks),
    junction: { decisive, parts },
    decide: (entry, probe) => from(0, entry, probe),
  }
}
