/** Steps, filed so that a name is tried against few of them. */
import type { Rule, Step } from "./syntax.js"
import { isByte, matchesWildcard } from "./wildcard.js"

const file = <Key>(shelves: Map<Key, Array<Step>>, key: Key, step: Step): void => {
  const shelf = shelves.get(key)
  if (shelf) shelf.push(step)
  else shelves.set(key, [step])
}

/** The last two bytes, which tell most extensions apart. */
const ending = (beforeLast: number, last: number): number => (beforeLast << 8) | last

const strongest = (
  steps: ReadonlyArray<Step> | undefined,
  name: string,
  isDirectory: boolean,
  best: Rule | undefined,
): Rule | undefined => {
  if (steps === undefined) return best
  for (let index = 0; index < steps.length; index++) {
    const { rule, wildcard, next } = steps[index]
    if (next || (best && best.rank > rule.rank) || (rule.directoriesOnly && !isDirectory)) continue
    if (matchesWildcard(wildcard, name)) best = rule
  }
  return best
}

export class Table {
  private readonly byName = new Map<string, Array<Step>>()
  private readonly byEnding = new Map<number, Array<Step>>()
  private readonly byFirstByte = new Map<number, Array<Step>>()
  private readonly others: Array<Step> = []
  /** Whether some step has a next one. */
  private readonly leadsOn: boolean = false

  constructor(steps: ReadonlyArray<Step>) {
    for (const step of steps) {
      const { wildcard } = step
      const [first, beforeLast, last] = [wildcard[0], wildcard.at(-2), wildcard.at(-1)]
      if (wildcard.every(isByte)) file(this.byName, wildcard.map((byte) => String.fromCharCode(byte)).join(""), step)
      else if (isByte(beforeLast) && isByte(last)) file(this.byEnding, ending(beforeLast, last), step)
      else if (isByte(first)) file(this.byFirstByte, first, step)
      else this.others.push(step)
      if (step.next) this.leadsOn = true
    }
  }

  /** Of `best` and the rules that end by matching `name`, the one of highest rank. */
  decide(name: string, isDirectory: boolean, best: Rule | undefined): Rule | undefined {
    best = strongest(this.byName.get(name), name, isDirectory, best)
    best = strongest(this.withEndingOf(name), name, isDirectory, best)
    best = strongest(this.byFirstByte.get(name.charCodeAt(0)), name, isDirectory, best)
    return strongest(this.others, name, isDirectory, best)
  }

  /** Adds to `found` the steps that come next inside the directory `name`. */
  follow(name: string, found: Array<Step>): void {
    if (!this.leadsOn) return
    const shelves = [this.byName.get(name), this.withEndingOf(name), this.byFirstByte.get(name.charCodeAt(0))]
    for (const steps of [...shelves, this.others]) {
      for (const { wildcard, next } of steps ?? []) if (next && matchesWildcard(wildcard, name)) found.push(next)
    }
  }

  private withEndingOf(name: string): ReadonlyArray<Step> | undefined {
    if (name.length < 2) return undefined
    return this.byEnding.get(ending(name.charCodeAt(name.length - 2), name.charCodeAt(name.length - 1)))
  }
}
