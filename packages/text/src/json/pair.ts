/** Which old item of an array each new one stems from, so that it keeps what the schema does not know of. */
import { align } from "../align.js"
import { at, equal, isContainer, type Version } from "./values.js"

type Pairs = Array<number | undefined>

/** What may tell an item from the others. A flag does not. */
const tellers = (sample: unknown): Array<(item: unknown) => unknown> => {
  const keys = isContainer(sample) ? Object.keys(sample).filter((key) => typeof sample[key] !== "boolean") : []
  const one = (key: string) => (item: unknown) => at(item, key)
  return keys.length < 2 ? keys.map(one) : [...keys.map(one), (item) => keys.map((key) => at(item, key))]
}

const id = (item: unknown): unknown => at(item, "id")

/** Pairs by the property that tells most items apart. */
const byProperty = (old: ReadonlyArray<unknown>, next: ReadonlyArray<unknown>): Pairs => {
  let best: Pairs = []
  let bestScore = 0
  for (const tell of [id, ...tellers(old[0])]) {
    const [from, to] = [old, next].map((items) => items.map((item): unknown => JSON.stringify(tell(item)) ?? Symbol()))
    if (new Set(from).size < from.length) continue
    const pairs = align(from, to)
    const found = pairs.filter((pair) => pair !== undefined).length
    // A count or a rank may have changed into another item's, so it says less than a name, and nothing unless all match.
    const names = tell === id || typeof tell(old[0]) === "string"
    if (!names && found < Math.min(old.length, next.length)) continue
    const unmoved = pairs.filter((pair, index) => pair === index).length / (next.length + 1)
    const score = found * (tell === id ? 3 : names ? 2 : 1) + unmoved
    if (score > bestScore) [best, bestScore] = [pairs, score]
  }
  return best
}

/** Above 0 for an item and its edit. Text that differs, such as a name, speaks for another item. */
const likeness = (old: unknown, next: unknown): number =>
  Object.entries(isContainer(old) ? old : {}).reduce((sum, [key, part]) => {
    if (!equal(part, at(next, key))) return typeof part === "string" ? sum - 1 : sum
    return sum + (typeof part === "boolean" ? 0.25 : 1)
  }, 0.1)

/** How far ahead the likeliest item is sought, which keeps the time linear. */
const reach = 64

/** Pairs the items that lie between the same neighbours: in order if there are as many, and else the most alike. */
const byPlace = (old: ReadonlyArray<unknown>, next: ReadonlyArray<unknown>): Pairs => {
  if (old.length === next.length) return next.map((_, index) => index)
  const grown = next.length > old.length
  const [few, many] = grown ? [old, next] : [next, old]
  const pairs: Pairs = []
  let start = 0
  few.forEach((item, index) => {
    const end = Math.min(start + reach, many.length - (few.length - 1 - index))
    const scores = many.slice(start, end).map((other) => (grown ? likeness(item, other) : likeness(other, item)))
    const most = Math.max(...scores)
    if (most <= 0) return
    start += scores.indexOf(most) + 1
    pairs[grown ? start - 1 : index] = grown ? index : start - 1
  })
  return pairs
}

/** For each item of `next`, the index of its origin in `old`. An item that the change passed on as it was is known for sure. */
export const pair = (old: ReadonlyArray<Version>, next: ReadonlyArray<Version>): Pairs => {
  const identity = ({ json, value }: Version): unknown =>
    !isContainer(json) ? json : isContainer(value) ? value : Symbol()
  const pairs = align(old.map(identity), next.map(identity))
  const used = new Set(pairs)
  const match = (from: ReadonlyArray<number>, to: ReadonlyArray<number>, by: typeof byPlace): void =>
    by(
      from.map((index) => old[index].json),
      to.map((index) => next[index].json),
    ).forEach((found, index) => used.add((pairs[to[index]] = found === undefined ? undefined : from[found])))

  match(
    [...old.keys()].filter((index) => !used.has(index)),
    [...next.keys()].filter((index) => pairs[index] === undefined),
    byProperty,
  )
  for (let start = 0; start < next.length; start++) {
    const to: Array<number> = []
    const from: Array<number> = []
    const first = (pairs[start - 1] ?? -1) + 1
    while (start < next.length && pairs[start] === undefined) to.push(start++)
    for (let index = first; to.length > 0 && index < old.length && !used.has(index); index++) from.push(index)
    if (from.length > 0) match(from, to, byPlace)
  }
  return pairs
}
