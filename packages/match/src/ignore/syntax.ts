/** From the text of an ignore file to its rules. */
import { readBracket } from "./bracket.js"
import { lowerAscii, star, type Token, toUnits, type Wildcard } from "./wildcard.js"

/** What one line does to the paths that it matches. */
export interface Rule {
  /** Of the rules that match, the one of highest rank decides. */
  readonly rank: number
  readonly negated: boolean
  readonly directoriesOnly: boolean
}

/** What lies between two slashes. Parts with equal keys match the same names. */
interface Part {
  readonly key: string
  readonly wildcard: Wildcard
}

/** One name of a rule's pattern. */
export interface Step extends Part {
  /** Whether any number of directories may come before the name. */
  readonly floats: boolean
  /** The step for the next name; the last step has none. */
  readonly next: Step | undefined
  readonly rule: Rule
}

const anyByte: Token = () => true

/** Drops the spaces at the end that no backslash protects. */
const trimEnd = (line: string): string => {
  let end = 0
  for (let at = 0; at < line.length; at++) {
    if (line[at] === " ") continue
    if (line[at] === "\\") at++
    end = at + 1
  }
  return line.slice(0, end)
}

/** The parts between slashes, or `undefined` for a faulty pattern, which git lets match nothing. */
const split = (pattern: string, ignoreCase: boolean): Array<Part> | undefined => {
  const literals = ignoreCase ? lowerAscii(pattern) : pattern
  const parts: Array<Part> = []
  let part: Array<Token> = []
  let start = 0
  for (let at = 0; at < pattern.length; at++) {
    if (pattern[at] === "*") part.push(star)
    else if (pattern[at] === "?") part.push(anyByte)
    else if (pattern[at] === "[") {
      const bracket = readBracket(pattern, at, ignoreCase)
      if (bracket === undefined) return undefined
      part.push(bracket.has)
      at = bracket.end - 1
    } else {
      const escaped = pattern[at] === "\\"
      if (escaped && ++at === pattern.length) return undefined
      if (pattern[at] !== "/") {
        part.push(literals.charCodeAt(at))
        continue
      }
      parts.push({ key: pattern.slice(start, escaped ? at - 1 : at), wildcard: part })
      // Before an escaped slash, a globstar must match at least one directory.
      if (escaped && isGlobstar(part)) parts.push({ key: "*", wildcard: [star] })
      part = []
      start = at + 1
    }
  }
  return [...parts, { key: pattern.slice(start), wildcard: part }]
}

const isGlobstar = (part: Wildcard): boolean => part.length > 1 && part.every((token) => token === star)

/** The first step of a pattern that starts at the directory of its file. */
const chain = (parts: ReadonlyArray<Part>, rule: Rule): Step | undefined => {
  let next: Step | undefined
  for (let index = parts.length - 1; index >= 0; index--) {
    const { key, wildcard } = parts[index]
    const globstar = isGlobstar(wildcard)
    if (globstar && next) next = { ...next, floats: true }
    else next = { key, wildcard, floats: globstar, next, rule }
  }
  return next
}

/**
 * Git compares the text before the first wildcard by itself, and takes the rest for a whole pattern. So two stars just
 * after that text are a globstar though no slash comes before them. These patterns say the same in the usual way.
 */
const withoutJoinedGlobstar = (pattern: string): Array<string> => {
  const found = /^([^*?[\\]*[^*?[\\/])\*{2,}(?=$|\\?\/)/.exec(pattern)
  if (found === null) return [pattern]
  const rest = pattern.slice(found[0].length)
  const deeper = `${found[1]}*/**${rest}`
  const directly = rest.replace(/^(?:\/\*{2,}(?=$|\\?\/))+/, "")
  return [deeper, directly[0] === "/" ? found[1] + directly.slice(1) : `${found[1]}*${directly}`]
}

const parseLine = (line: string, rank: number, ignoreCase: boolean): Array<Step> => {
  const negated = line.startsWith("!")
  const directoriesOnly = line.endsWith("/")
  const pattern = line.slice(negated ? 1 : 0, directoriesOnly ? -1 : undefined)
  const rule = { rank, negated, directoriesOnly }
  if (!pattern.includes("/")) {
    const parts = pattern === "" ? undefined : split(pattern, ignoreCase)
    return parts ? [{ key: pattern, wildcard: parts[0].wildcard, floats: true, next: undefined, rule }] : []
  }
  return withoutJoinedGlobstar(pattern.replace(/^\//, "")).flatMap(
    (anchored) => chain(split(anchored, ignoreCase) ?? [], rule) ?? [],
  )
}

/** The first steps of the rules in `text`, in order. Ranks count up from `firstRank`. */
export const parseRules = (text: string, firstRank: number, ignoreCase: boolean): Array<Step> =>
  toUnits(text.replace(/^\ufeff/, ""))
    .split("\n")
    .filter((line) => !line.startsWith("#"))
    .flatMap((line, index) => {
      const content = line.replace(/\r$/, "").split("\0", 1)[0]
      return parseLine(trimEnd(content), firstRank + index, ignoreCase)
    })

/** The first step of a pattern that is no line of a file: nothing at its ends has a meaning of its own. */
export const parsePath = (pattern: string, ignoreCase: boolean): Step | undefined =>
  chain(split(toUnits(pattern), ignoreCase) ?? [], { rank: 0, negated: false, directoriesOnly: false })
