/** What a filter is inside, and how filters combine. */
import type { PathError } from "@pathkit/path/PathError"
import * as Effect from "effect/Effect"
import { type Pipeable, pipeArguments } from "effect/Pipeable"
import type { Entry } from "../entry.js"
import type { Probe } from "./probe.js"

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

/** An answer at once where the entry itself tells. The effect fails with `Trouble`, or with a user's own error. */
export type Verdict = boolean | Effect.Effect<boolean, unknown, unknown>

export const costs = { name: 0, stat: 1, read: 2, effect: 3 } as const

export interface Condition {
  readonly cost: number
  readonly decide: (entry: Entry, probe: Probe) => Verdict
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

export const toCondition = (input: Input<unknown, unknown>): Condition => {
  if (typeof input === "function") return { cost: costs.name, decide: (entry) => Boolean(input(entry)) }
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

export const asEffect = (verdict: Verdict): Effect.Effect<boolean, unknown, unknown> =>
  typeof verdict === "boolean" ? Effect.succeed(verdict) : verdict

export const negate = ({ cost, decide, fault }: Condition): Condition => ({
  cost,
  fault,
  decide: (entry, probe) => {
    const verdict = decide(entry, probe)
    return typeof verdict === "boolean" ? !verdict : Effect.map(verdict, (passes) => !passes)
  },
})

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
      return Effect.flatMap(verdict, (answer) => asEffect(answer === decisive ? answer : from(index + 1, entry, probe)))
    }
    return !decisive
  }
  return {
    cost: parts.at(-1)?.cost ?? costs.name,
    fault: parts.find((part) => part.fault !== undefined)?.fault,
    junction: { decisive, parts },
    decide: (entry, probe) => from(0, entry, probe),
  }
}
