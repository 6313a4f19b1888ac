/** Why a pattern cannot be used. The parsers throw it, and `compileCursor` turns it into a `PathError`. */
export class Refusal {
  constructor(
    readonly cause: string,
    readonly wayOut: string,
  ) {}
}

/** The longest pattern, in UTF-16 units: that of the longest path. */
export const maxLength = 32_767

/** How deep braces may nest, and how deep extglobs may. It bounds every recursion over a pattern. */
export const maxNesting = 32

/** How many extglobs one pattern may hold. Each of them can be at work on every character of a name. */
export const maxExtglobs = 256

/** How many characters writing out its braces may add to a list of patterns. */
export const maxGrowth = 250_000

/** The same for one pattern that holds a `!(…)`, each copy of which may be tried from every character of a name. */
export const maxNegatingGrowth = 4000

export const tooDeep = (what: string): Refusal =>
  new Refusal(`its ${what} nest more than ${maxNesting} deep`, "Write it as a list of simpler patterns.")
