/** The ways in which a write can be partly there. */
import { plural } from "../intercept/describe.js"

/** All of a write reaches the disk but its bytes from `from` up to `to`. */
export interface Tear {
  readonly from: number
  readonly to: number
  /** The file grows as if the write were whole, so that the gap reads as zeros. */
  readonly grown: boolean
}

/**
 * A few tears that stand for all: one in a record's header, one in its body, one that takes only its terminator, and holes.
 * `before` is what the write covers, and is shorter if the file grows.
 */
export const tearsOf = (bytes: Uint8Array, before: Uint8Array): ReadonlyArray<Tear> => {
  const { length } = bytes
  // A tear shows only where it parts bytes that the write changes.
  let [start, end] = [0, length]
  while (start < end && bytes[start] === before[start]) start++
  while (start < end && bytes[end - 1] === before[end - 1]) end--
  const middle = start + Math.floor((end - start) / 2)

  const cuts = [...new Set([start + 1, middle, end - 1])].filter((cut) => start < cut && cut < end)
  const tears = cuts.map((from) => ({ from, to: length, grown: false }))
  if (end - start > 1) tears.push({ from: 0, to: middle, grown: false })
  if (end - start > 2) tears.push({ from: middle, to: middle + 1, grown: false })
  if (before.length < length) {
    for (const from of new Set([0, middle])) tears.push({ from, to: length, grown: true })
  }
  return tears
}

/** For the story. */
export const describeTear = ({ from, grown, to }: Tear, length: number): string => {
  const but = `all but ${from === 0 ? `its first ${plural(to, "byte")}` : `byte ${to} of ${length}`} is kept`
  if (grown) return `only the new size is kept${from === 0 ? "" : `, and ${from} of ${length} bytes`}`
  return to === length ? `cut off after ${from} of ${length} bytes` : but
}
