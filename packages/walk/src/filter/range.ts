import { faulty, type Condition } from "./condition.js"

/** Bounds that are both inclusive. One that is left out is no bound. */
export interface Range<A = number> {
  readonly min?: A | undefined
  readonly max?: A | undefined
}

/** The condition that `make` builds on a range, or a faulty one if the range makes no sense. `filter` is for the message. */
export const ranged = (
  filter: string,
  range: Range,
  make: (within: (value: number) => boolean) => Condition,
): Condition => {
  if (typeof range !== "object" || range === null) return faulty(`Filter.${filter} takes { min, max }`)
  const { max = Infinity, min = -Infinity } = range
  if ([min, max].some((bound) => typeof bound !== "number" || Number.isNaN(bound))) {
    return faulty(`a bound of Filter.${filter} cannot be read; correct it, or leave it out`)
  }
  if (min > max) return faulty(`the bounds of Filter.${filter} are the wrong way round; swap them`)
  return make((value) => min <= value && value <= max)
}
