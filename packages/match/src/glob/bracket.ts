/** Bracket expressions as bash reads them in a UTF-8 locale: `[a-z]`, `[!a]`, `[[:alpha:]]`. */
import { foldCase, upperCase } from "./letterCase.js"

export interface Bracket {
  readonly has: (code: number) => boolean
  /** The index after the closing `]`. */
  readonly end: number
}

const classNamed = (name: string): RegExp | undefined => {
  switch (name) {
    case "alnum":
      return /[\p{Alphabetic}\p{Nd}]/u
    case "alpha":
      return /(?![0-9])[\p{Alphabetic}\p{Nd}]/u
    case "ascii":
      return /\p{ASCII}/u
    case "blank":
      return /(?![\xa0\u2007\u202f])[\t\p{Zs}]/u
    case "cntrl":
      return /[\p{Cc}\p{Zl}\p{Zp}]/u
    case "digit":
      return /[0-9]/
    case "graph":
      return /[^\p{Cc}\p{Cs}\p{Cn}\p{Z}]|[\xa0\u2007\u202f]/u
    case "lower":
      return /\p{Lowercase}/u
    case "print":
      return /[^\p{Cc}\p{Cs}\p{Cn}\p{Zl}\p{Zp}]/u
    case "punct":
      return /[^\p{Cc}\p{Cs}\p{Cn}\p{Z}\p{Alphabetic}\p{Nd}]|[\xa0\u2007\u202f]/u
    case "space":
      return /(?![\xa0\u2007\u202f])[\t-\r\p{Z}]/u
    case "upper":
      return /\p{Uppercase}/u
    case "word":
      return /[\p{Alphabetic}\p{Nd}_]/u
    case "xdigit":
      return /[0-9A-Fa-f]/
  }
}

const matchAt = (expression: RegExp, text: string, at: number): RegExpExecArray | null => {
  expression.lastIndex = at
  return expression.exec(text)
}

/** One character, written plainly, escaped, or as `[.a.]` or `[=a=]`. A bracket never holds a `/`. */
const readMember = (text: string, at: number): { code: number; end: number } | undefined => {
  const found = matchAt(/\[\.([^/])\.\]|\[=([^/])=\]|\\([^/])|([^\\/])/uy, text, at)
  if (found === null) return undefined
  return { code: (found[1] ?? found[2] ?? found[3] ?? found[4]).codePointAt(0)!, end: at + found[0].length }
}

/** Gives a function that reads the bracket that opens at an index of `text`, or `undefined` if nothing closes it. */
export const bracketReader = (text: string, ignoreCase: boolean): ((open: number) => Bracket | undefined) => {
  // A scan that comes to where an earlier one passed will fail as that one did. This keeps `[[[[…` linear.
  const passed = new Set<number>()
  return (open) => {
    const negated = text[open + 1] === "!" || text[open + 1] === "^"
    const first = open + (negated ? 2 : 1)
    const ranges: Array<readonly [low: number, high: number]> = []
    const classes: Array<RegExp> = []
    let at = first
    while (at === first || text[at] !== "]") {
      if (passed.has(at)) return undefined
      if (at !== first) passed.add(at)
      const named = matchAt(/\[:(\w*):\]/y, text, at)
      if (named !== null) {
        const members = classNamed(named[1])
        if (members) classes.push(members)
        at += named[0].length
        continue
      }
      const low = readMember(text, at)
      const high = low && text[low.end] === "-" && text[low.end + 1] !== "]" ? readMember(text, low.end + 1) : low
      if (!low || !high) return undefined
      ranges.push([low.code, high.code])
      at = high.end
    }
    const inRange = (code: number): boolean => ranges.some(([low, high]) => low <= code && code <= high)
    const holds = (code: number): boolean =>
      inRange(code) ||
      (ignoreCase && (inRange(foldCase(code)) || inRange(upperCase(code)))) ||
      classes.some((members) => members.test(String.fromCodePoint(code)))
    return { has: (code) => holds(code) !== negated, end: at + 1 }
  }
}
