/** Braces, which bash writes out as text before it looks for wildcards. */
import { maxGrowth, maxNegatingGrowth, maxNesting, Refusal, tooDeep } from "./refusal.js"
import { parseSequence } from "./sequence.js"

/** Words that are not written out yet, so that too many can be refused before any is made. */
interface Words {
  readonly count: number
  /** Their lengths together, at most. */
  readonly size: number
  readonly write: () => Array<string>
}

const word = (text: string): Words => ({ count: 1, size: text.length, write: () => [text] })

const eachOf = (options: ReadonlyArray<Words>): Words => ({
  count: options.reduce((sum, option) => sum + option.count, 0),
  size: options.reduce((sum, option) => sum + option.size, 0),
  write: () => options.flatMap((option) => option.write()),
})

const inTurn = (parts: ReadonlyArray<Words>): Words => {
  const count = parts.reduce((product, part) => product * part.count, 1)
  return {
    count,
    size: parts.reduce((sum, part) => sum + part.size * (count / part.count), 0),
    write: () =>
      parts.reduce(
        (heads, part) => {
          const tails = part.write()
          return heads.flatMap((head) => tails.map((tail) => head + tail))
        },
        [""],
      ),
  }
}

/** For each `{` that is closed: the indexes of its own commas, and last that of its `}`. */
const findBraces = (pattern: string): Map<number, Array<number>> => {
  const closed = new Map<number, Array<number>>()
  const open: Array<{ readonly at: number; readonly stops: Array<number> }> = []
  for (let at = 0; at < pattern.length; at++) {
    if (pattern[at] === "\\") at++
    else if (pattern[at] === "{") open.push({ at, stops: [] })
    else if (pattern[at] === ",") open.at(-1)?.stops.push(at)
    else if (pattern[at] === "}") {
      const brace = open.pop()
      if (brace) closed.set(brace.at, [...brace.stops, at])
    }
  }
  return closed
}

/** Text that means the same beside any other: no syntax, and no way to spell an empty name, `.` or `..`. */
const isInert = (text: string): boolean => /[^.]/.test(text) && !/[\\/*?+@!|()[\]{}]/.test(text)

const parse = (pattern: string): Words => {
  const braces = findBraces(pattern)
  // Outside brackets and extglobs, a choice of inert words is the extglob `@(a|b)`, which multiplies nothing.
  const firstOpening = pattern.replace(/\\./gs, "__").search(/[[(]/)
  const asExtglob = (at: number, options: ReadonlyArray<string> | undefined): Words | undefined =>
    options && (firstOpening < 0 || at < firstOpening) ? word(`@(${options.join("|")})`) : undefined

  const group = (open: number, stops: ReadonlyArray<number>, depth: number): Words | undefined => {
    if (stops.length === 1) {
      const sequence = parseSequence(pattern.slice(open + 1, stops[0]))
      if (sequence === undefined) return undefined
      const { count, width, words, summary } = sequence
      return asExtglob(open, summary()) ?? { count, size: count * width, write: words }
    }
    if (depth === maxNesting) throw tooDeep("braces")
    const spans = stops.map((stop, index) => [(stops[index - 1] ?? open) + 1, stop] as const)
    const options = spans.map(([from, to]) => pattern.slice(from, to))
    return (
      asExtglob(open, options.every(isInert) ? options : undefined) ??
      eachOf(spans.map(([from, to]) => span(from, to, depth + 1)))
    )
  }

  const span = (from: number, to: number, depth: number): Words => {
    const parts: Array<Words> = []
    for (let at = from; at < to; at++) {
      const stops = braces.get(at)
      const words = stops && group(at, stops, depth)
      if (!words) continue
      parts.push(word(pattern.slice(from, at)), words)
      at = stops.at(-1)!
      from = at + 1
    }
    return inTurn([...parts, word(pattern.slice(from, to))])
  }

  return span(0, pattern.length, 0)
}

/** Braces can part the two characters of a `!(`, as in `{!,@}(a)`. */
const mayNegate = (pattern: string): boolean => /![({},]/.test(pattern) && pattern.includes("(")

const tooMuch = (limit: string): Refusal =>
  new Refusal(
    `writing out the braces would add more than ${limit}`,
    'Use a wildcard in their place, such as "+([0-9])" or "@(a|b)".',
  )

/** Gives a function from a pattern to patterns without braces. Its calls share one allowance, `maxGrowth`. */
export const braceExpander = (): ((pattern: string) => Array<string>) => {
  let allowance = maxGrowth
  return (pattern) => {
    if (!pattern.includes("{")) return [pattern]
    const words = parse(pattern)
    const growth = Math.max(0, words.size + words.count - pattern.length)
    allowance -= growth
    // Written so that it also refuses the NaN that an infinite count leaves.
    if (!(allowance >= 0)) throw tooMuch(`${maxGrowth} characters`)
    if (growth > maxNegatingGrowth && mayNegate(pattern)) {
      throw tooMuch(`${maxNegatingGrowth} characters to a pattern with "!("`)
    }
    return words.write()
  }
}
