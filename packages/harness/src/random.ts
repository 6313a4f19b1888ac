/** Numbers and choices that a seed decides, so that a failure can be run again. */
export interface Random {
  /** From 0, up to but not including 1. */
  readonly next: () => number
  /** From 0, up to but not including `bound`. */
  readonly int: (bound: number) => number
  readonly chance: (probability: number) => boolean
  readonly pick: <A>(choices: ReadonlyArray<A>) => A
}

export const seeded = (seed: number): Random => {
  let counter = seed | 0
  const next = (): number => {
    // A counter through an integer hash, so that neighbouring seeds give unrelated runs.
    let bits = (counter = (counter + 0x9e3779b9) | 0)
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b)
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35)
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32
  }
  const int = (bound: number): number => Math.floor(next() * bound)
  return { next, int, chance: (probability) => next() < probability, pick: (choices) => choices[int(choices.length)] }
}
