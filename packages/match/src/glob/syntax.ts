/** From a pattern without braces to its segments. */
import { bracketReader } from "./bracket.js"
import { maxExtglobs, maxNesting, Refusal, tooDeep } from "./refusal.js"

export type Operator = "?" | "*" | "+" | "@" | "!"

/** A number is a code point that stands for itself. */
export type Token =
  | number
  | { readonly kind: "star" }
  | { readonly kind: "one"; readonly source: string; readonly has: (code: number) => boolean }
  | {
      readonly kind: "extglob"
      readonly source: string
      readonly operator: Operator
      readonly options: ReadonlyArray<ReadonlyArray<Token>>
    }

/** What lies between two slashes. A globstar has the tokens of `*`, and matches any number of names. */
export interface Segment {
  readonly source: string
  readonly tokens: ReadonlyArray<Token>
  readonly isGlobstar: boolean
}

export interface Pattern {
  readonly segments: ReadonlyArray<Segment>
  readonly directoriesOnly: boolean
}

export const dot = 0x2e

const star: Token = { kind: "star" }
const anyOne: Token = { kind: "one", source: "?", has: () => true }

const isOperator = (character: string): character is Operator => "?*+@!".includes(character)

const split = (text: string, ignoreCase: boolean): Array<Segment> => {
  const readBracket = bracketReader(text, ignoreCase)
  let at = 0
  let extglobs = 0

  const literal = (): number => {
    if (text[at] === "\\" && at + 1 < text.length) at++
    const code = text.codePointAt(at)!
    at += code > 0xffff ? 2 : 1
    return code
  }

  /** The next token, or `undefined` at an extglob that nothing closes. */
  const token = (depth: number): Token | undefined => {
    const character = text[at]
    if (isOperator(character) && text[at + 1] === "(") return extglob(character, depth + 1)
    if (character === "*" || character === "?") {
      at++
      return character === "*" ? star : anyOne
    }
    const bracket = character === "[" ? readBracket(at) : undefined
    if (bracket === undefined) return literal()
    const source = text.slice(at, bracket.end)
    at = bracket.end
    return { kind: "one", source, has: bracket.has }
  }

  const extglob = (operator: Operator, depth: number): Token | undefined => {
    if (depth > maxNesting) throw tooDeep("extglobs")
    if (++extglobs > maxExtglobs) {
      throw new Refusal(
        `it holds more than ${maxExtglobs} extglobs and braces`,
        "Write it as a list of simpler patterns.",
      )
    }
    const options: Array<Array<Token>> = [[]]
    const start = at
    let plainParentheses = 0
    for (at += 2; at < text.length;) {
      if (plainParentheses === 0 && (text[at] === ")" || text[at] === "|")) {
        if (text[at++] === ")") return { kind: "extglob", source: text.slice(start, at), operator, options }
        options.push([])
        continue
      }
      if (text[at] === "(") plainParentheses++
      else if (text[at] === ")") plainParentheses--
      const next = token(depth)
      if (next === undefined) break
      options.at(-1)!.push(next)
    }
    return undefined
  }

  const atEnd = (): boolean => at === text.length || text[at] === "/" || text.startsWith("\\/", at)

  const segment = (): Segment => {
    const start = at
    const tokens: Array<Token> = []
    while (!atEnd()) {
      const before = at
      const next = token(0)
      if (next !== undefined) tokens.push(next)
      else for (at = before; !atEnd();) tokens.push(literal())
    }
    const source = text.slice(start, at)
    return { source, tokens, isGlobstar: source === "**" }
  }

  const segments = [segment()]
  while (at < text.length) {
    literal()
    segments.push(segment())
  }
  return segments
}

const isDots = ({ tokens }: Segment, count: number): boolean =>
  tokens.length === count && tokens.every((token) => token === dot)

const namesNothing = (segment: Segment): boolean => isDots(segment, 0) || isDots(segment, 1)

const leavesRoot = (cause: string): Refusal =>
  new Refusal(cause, "A pattern matches below a root: move that part into the root.")

/** The pattern that `text` spells. It has no segments if it names only the root. */
export const parsePattern = (text: string, ignoreCase: boolean): Pattern => {
  const written = split(text, ignoreCase)
  if ((written.length > 1 && written[0].source === "") || /^[a-z]:\//i.test(text)) throw leavesRoot("it is absolute")
  if (written.some((segment) => isDots(segment, 2))) throw leavesRoot('it holds ".."')
  return {
    segments: written
      .filter((segment) => !namesNothing(segment))
      .filter((segment, index, all) => !(segment.isGlobstar && all[index - 1]?.isGlobstar)),
    directoriesOnly: namesNothing(written.at(-1)!),
  }
}
