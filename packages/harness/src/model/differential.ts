/** Seeded sequences of any kind of operation, run on two sides in step. A difference is shrunk to a short sequence. */
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { inspect, isDeepStrictEqual } from "node:util"
import { type Random, seeded } from "../random.js"

/** One side, for the length of one sequence. Results are plain data, and a failure that is expected is a result too. */
export interface Side<Operation> {
  readonly apply: (operation: Operation) => Effect.Effect<unknown, unknown>
  /** What is compared after the last operation, such as the whole tree. */
  readonly finish: Effect.Effect<unknown, unknown>
}

export interface Sides<Operation> {
  readonly expected: Side<Operation>
  readonly actual: Side<Operation>
}

export interface Model<Operation> {
  /** Starts a sequence. What it returns is given the expected result of the last operation, to steer the next one. */
  readonly generate: (random: Random) => (lastResult: unknown) => Operation
  /** Two fresh sides. Any part of a sequence must be safe to run on them, as shrinking leaves operations out. */
  readonly sides: Effect.Effect<Sides<Operation>, unknown, Scope.Scope>
}

export interface Budget {
  /** Sequence `n` has the seed `seed + n`. */
  readonly seed: number
  readonly sequences: number
  readonly length: number
}

export interface Difference<Operation> {
  /** The results are those of the last one, or of `finish`. */
  readonly operations: ReadonlyArray<Operation>
  readonly at: "the last operation" | "the end"
  readonly expected: unknown
  readonly actual: unknown
}

export interface Report {
  /** How many operations agreed. */
  readonly operations: number
  /** The first difference, shrunk and put in words. */
  readonly difference?: string
}

const run = <Operation>(
  model: Model<Operation>,
  length: number,
  next: (index: number, lastResult: unknown) => Operation,
): Effect.Effect<Difference<Operation> | undefined, unknown> =>
  Effect.scoped(
    Effect.gen(function* () {
      const sides = yield* model.sides
      const operations: Array<Operation> = []
      let expected: unknown
      while (operations.length < length) {
        const operation = next(operations.length, expected)
        operations.push(operation)
        expected = yield* sides.expected.apply(operation)
        const actual = yield* sides.actual.apply(operation)
        if (!isDeepStrictEqual(expected, actual))
          return { operations, at: "the last operation" as const, expected, actual }
      }
      expected = yield* sides.expected.finish
      const actual = yield* sides.actual.finish
      return isDeepStrictEqual(expected, actual) ? undefined : { operations, at: "the end" as const, expected, actual }
    }),
  )

/** Runs a sequence that is written out, and gives the difference that it shows, if any. */
export const replay = <Operation>(
  model: Model<Operation>,
  operations: ReadonlyArray<Operation>,
): Effect.Effect<Difference<Operation> | undefined, unknown> =>
  run(model, operations.length, (index) => operations[index])

/** Leaves out ever smaller runs of operations, until no single one can go. */
const shrink = <Operation>(
  model: Model<Operation>,
  found: Difference<Operation>,
): Effect.Effect<Difference<Operation>, unknown> =>
  Effect.gen(function* () {
    let best = found
    for (let size = Math.ceil(best.operations.length / 2); size > 0;) {
      const before = best
      for (let start = 0; start < best.operations.length;) {
        const rest = best.operations.filter((_, index) => index < start || index >= start + size)
        const shorter = yield* replay(model, rest)
        if (shorter) best = shorter
        else start += size
      }
      if (size > 1 || best === before) size >>= 1
    }
    return best
  })

const show = (value: unknown): string => inspect(value, { depth: null, breakLength: 200, maxStringLength: 300 })

/** Of two records, only the keys at which they differ. */
const contrast = (value: unknown, other: unknown): unknown =>
  [value, other].every((side) => side?.constructor === Object)
    ? Object.fromEntries(
        Object.entries(value as object)
          .map(([key, own]) => [key, own, (other as Record<string, unknown>)[key]] as const)
          .filter(([, own, theirs]) => !isDeepStrictEqual(own, theirs))
          .map(([key, own, theirs]) => [key, contrast(own, theirs)]),
      )
    : value

const tell = (seed: number, { actual, at, expected, operations }: Difference<unknown>): string =>
  [
    `The sequence of seed ${seed} shrinks to:`,
    ...operations.map((operation) => `  ${show(operation)}`),
    `At ${at}, expected ${show(contrast(expected, actual))}`,
    `but got ${show(contrast(actual, expected))}`,
  ].join("\n")

/** Runs sequences until one shows a difference, or the budget is spent. */
export const differential = <Operation>(model: Model<Operation>, budget: Budget): Effect.Effect<Report, unknown> =>
  Effect.gen(function* () {
    for (let index = 0; index < budget.sequences; index++) {
      const seed = budget.seed + index
      const next = model.generate(seeded(seed))
      const found = yield* run(model, budget.length, (_, lastResult) => next(lastResult))
      if (found) return { operations: index * budget.length, difference: tell(seed, yield* shrink(model, found)) }
    }
    return { operations: budget.sequences * budget.length }
  })
