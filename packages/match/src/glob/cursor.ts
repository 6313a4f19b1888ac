import { PathError } from "@pathkit/path/PathError"
import * as Either from "effect/Either"
import { Automaton } from "./automaton.js"
import { braceExpander } from "./braces.js"
import { type Cursor, rootCursor } from "./directory.js"
import { Graph } from "./graph.js"
import { maxLength, Refusal } from "./refusal.js"
import { parsePattern } from "./syntax.js"
import { Trie } from "./trie.js"

export type { Cursor } from "./directory.js"

/** How patterns are read. */
export interface Options {
  /** Whether wildcards match a dot at the start of a name. Default: `false`. */
  readonly hidden?: boolean | undefined
  /** Whether letters match in either case. Default: `false`. */
  readonly ignoreCase?: boolean | undefined
}

const invalid = (pattern: unknown, { cause, wayOut }: Refusal): PathError =>
  new PathError({
    reason: "InvalidPattern",
    input: typeof pattern === "string" ? pattern : `<${typeof pattern}>`,
    detail: `${cause}. ${wayOut}`,
  })

/** The cursor at the root, or `InvalidPattern`. The root itself never matches. */
export const compileCursor = (
  patterns: string | ReadonlyArray<string>,
  options?: Options,
): Either.Either<Cursor, PathError> => {
  const hidden = options?.hidden === true
  const ignoreCase = options?.ignoreCase === true
  const graph = new Graph(ignoreCase)
  const expand = braceExpander()
  const trie = new Trie((segment) => graph.add(segment.tokens))

  const compile = (pattern: unknown, rank: number): void => {
    if (typeof pattern !== "string") throw new Refusal("it is no string", "Give a string or an array of strings.")
    if (pattern.length > maxLength) {
      throw new Refusal(`it is over ${maxLength} characters`, "Write it as a list of shorter patterns.")
    }
    const excludes = pattern.startsWith("!") && !pattern.startsWith("!(")
    const words = expand(excludes ? pattern.slice(1) : pattern)
    const named = words.map((word) => parsePattern(word, ignoreCase)).filter(({ segments }) => segments.length > 0)
    if (named.length === 0) throw new Refusal("it names nothing below the root", 'Write "**" for all that is there.')
    for (const parsed of named) trie.add(parsed, { rank, excludes })
  }

  const list: ReadonlyArray<unknown> = Array.isArray(patterns) ? patterns : [patterns]
  for (const [rank, pattern] of list.entries()) {
    try {
      compile(pattern, rank)
    } catch (thrown) {
      if (thrown instanceof Refusal) return Either.left(invalid(pattern, thrown))
      throw thrown
    }
  }
  return Either.right(rootCursor(new Automaton(graph, hidden), trie.root, hidden))
}
