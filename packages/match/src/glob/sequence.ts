/** What stands between the braces of `{1..10}`, `{01..10..3}` and `{a..z}`. */

export interface Sequence {
  readonly count: number
  /** No word is longer than this. */
  readonly width: number
  /** Each word, as a pattern. */
  readonly words: () => Array<string>
  /** A few patterns that together match the same names as `words`, where there are such. */
  readonly summary: () => Array<string> | undefined
}

/** Patterns for the numerals from `low` to `high`, which have the same number of digits. */
const numeralsBetween = (low: string, high: string): Array<string> => {
  if (low === high) return [low]
  const [from, to, width] = [Number(low[0]), Number(high[0]), low.length - 1]
  const under = (digit: number, low: string, high: string): Array<string> =>
    numeralsBetween(low, high).map((rest) => digit + rest)
  if (from === to) return under(from, low.slice(1), high.slice(1))
  const [zeros, nines] = ["0".repeat(width), "9".repeat(width)]
  const [wholeFrom, wholeTo] = [low.endsWith(zeros) ? from : from + 1, high.endsWith(nines) ? to : to - 1]
  return [
    ...(wholeFrom > from ? under(from, low.slice(1), nines) : []),
    ...(wholeFrom <= wholeTo ? [`[${wholeFrom}-${wholeTo}]${"[0-9]".repeat(width)}`] : []),
    ...(wholeTo < to ? under(to, zeros, high.slice(1)) : []),
  ]
}

/** Patterns for the natural numbers from `low` to `high`, padded with zeros to `padding` digits. */
const naturalsBetween = (low: bigint, high: bigint, padding: number): Array<string> => {
  const patterns: Array<string> = []
  while (low <= high) {
    const width = String(low).length
    const widest = 10n ** BigInt(width) - 1n
    const zeros = "0".repeat(Math.max(0, padding - width))
    for (const digits of numeralsBetween(String(low), String(high < widest ? high : widest))) {
      patterns.push(zeros + digits)
    }
    low = widest + 1n
  }
  return patterns
}

const absolute = (value: bigint): bigint => (value < 0n ? -value : value)

const countOf = (from: bigint, to: bigint, step: bigint): number => Number(absolute(to - from) / step) + 1

const valuesOf = (from: bigint, to: bigint, step: bigint): Array<bigint> =>
  Array.from({ length: countOf(from, to, step) }, (_, index) => from + BigInt(from < to ? index : -index) * step)

const numbers = (first: string, last: string, step: bigint): Sequence => {
  const [from, to] = [BigInt(first), BigInt(last)]
  const [low, high] = from < to ? [from, to] : [to, from]
  const width = Math.max(first.length, last.length)
  const padding = /^-?0\d/.test(first) || /^-?0\d/.test(last) ? width : 0
  const spell = (value: bigint): string =>
    value < 0n ? `-${String(-value).padStart(padding - 1, "0")}` : String(value).padStart(padding, "0")
  return {
    count: countOf(from, to, step),
    width,
    words: () => valuesOf(from, to, step).map(spell),
    summary: () =>
      step === 1n
        ? [
            ...naturalsBetween(high < 0n ? -high : 1n, -low, padding - 1).map((digits) => `-${digits}`),
            ...naturalsBetween(low < 0n ? 0n : low, high, padding),
          ]
        : undefined,
  }
}

const letters = (first: string, last: string, step: bigint): Sequence => {
  const [from, to] = [BigInt(first.charCodeAt(0)), BigInt(last.charCodeAt(0))]
  // Between "Z" and "a" lie characters that would be syntax.
  const words = (): Array<string> =>
    valuesOf(from, to, step).map((code) => String.fromCharCode(Number(code)).replace(/\W/, "\\$&"))
  return { count: countOf(from, to, step), width: 2, words, summary: words }
}

/** The sequence that `text` spells, if it spells one. */
export const parseSequence = (text: string): Sequence | undefined => {
  const found = /^(?:([-+]?\d{1,19})\.\.([-+]?\d{1,19})|([a-z])\.\.([a-z]))(?:\.\.([-+]?\d{1,19}))?$/i.exec(text)
  if (found === null) return undefined
  const step = absolute(BigInt(found[5] ?? 1)) || 1n
  return found[1] ? numbers(found[1], found[2], step) : letters(found[3], found[4], step)
}
