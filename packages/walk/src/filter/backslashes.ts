import { PathError } from "@pathkit/path/PathError"

/** A backslash that escapes nothing that a name on Windows could need escaped. */
const separating = /\\(?![[\]{}()!,+@#^$ -])/

/** The refusal, for Windows rules, of a pattern that is written as a native path: it would quietly match nothing. */
export const backslashFault = (patterns: string | ReadonlyArray<string>): PathError | undefined => {
  const input = [patterns].flat().find((pattern) => separating.test(pattern))
  const detail =
    'a backslash escapes the next character in a pattern, and does not separate names; write "/" between names'
  return input === undefined ? undefined : new PathError({ reason: "InvalidPattern", input, detail })
}
