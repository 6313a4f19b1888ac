/** Cursors. Directories where the same branches are in force share one, and it remembers what each outcome decides. */
import type { Automaton } from "./automaton.js"
import type { Branch, Role } from "./trie.js"

/**
 * What is left of a list of patterns inside one directory. It never changes, so a walk may keep one for each
 * directory and visit them in any order.
 */
export interface Cursor {
  /** Whether the child `name` of this directory matches the list. */
  matches(name: string, isDirectory: boolean): boolean
  /** The cursor inside the child directory `name`, or `undefined` if nothing below it could match. */
  enter(name: string): Cursor | undefined
}

interface Verdict {
  readonly file: boolean
  readonly directory: boolean
  /** The branches inside a directory of that name, and the rank up to which patterns decide nothing there. */
  readonly branches: ReadonlyArray<Branch>
  readonly floor: number
  /** `null` until a directory is entered. */
  inside: Cursor | undefined | null
}

const later = (a: Role | undefined, b: Role | undefined): Role | undefined => (a && (!b || a.rank > b.rank) ? a : b)

const verdictOf = (inForce: ReadonlyArray<Branch>, floor: number, segments: ReadonlyArray<number>): Verdict => {
  const branches: Array<Branch> = []
  let file: Role | undefined
  let directory: Role | undefined
  let excludedAt = floor
  for (const branch of inForce) {
    for (const segment of segments) {
      const edge = branch.edges.get(segment)
      if (edge === undefined) continue
      file = later(file, edge.file)
      directory = later(directory, edge.directory)
      excludedAt = Math.max(excludedAt, edge.excludedAt)
      if (edge.inside) branches.push(edge.inside)
      if (edge === branch.loop) branches.push(branch)
    }
  }
  const includes = (role: Role | undefined): boolean => role !== undefined && role.rank > floor && !role.excludes
  return { file: includes(file), directory: includes(directory), branches, floor: excludedAt, inside: null }
}

const withGlobstars = (branches: ReadonlyArray<Branch>): Array<Branch> => [
  ...new Set(branches.flatMap((branch) => (branch.afterGlobstar ? [branch, branch.afterGlobstar] : [branch]))),
]

/** An exclusion that ends in `/*` leaves nothing to earlier patterns, but hidden names if wildcards pass them over. */
const couldMatch = (branches: ReadonlyArray<Branch>, floor: number, hidden: boolean): boolean => {
  const emptiedAt = branches.reduce((rank, branch) => Math.max(rank, branch.emptiedAt), floor)
  return branches.some(({ dotIncludedAt, includedAt }) => includedAt > emptiedAt || (!hidden && dotIncludedAt > floor))
}

/** How much is remembered, in about words of memory. Past it, answers are worked out each time. */
const capacity = 1 << 21

export const rootCursor = (automaton: Automaton, root: Branch, hidden: boolean): Cursor => {
  const cursors = new Map<string, Cursor>()
  let weight = 0
  const remember = <A>(memory: Map<string, A>, key: string, value: A, size: number): A => {
    weight += 32 + size
    if (weight <= capacity) memory.set(key, value)
    return value
  }

  const cursorInside = (verdict: Verdict): Cursor | undefined => {
    const { floor } = verdict
    const branches = withGlobstars(verdict.branches)
    if (!couldMatch(branches, floor, hidden)) return undefined
    const key = `${floor};${Uint32Array.from(branches, ({ id }) => id).sort()}`
    return cursors.get(key) ?? remember(cursors, key, makeCursor(branches, floor), 32 + 2 * branches.length)
  }

  const makeCursor = (branches: ReadonlyArray<Branch>, floor: number): Cursor => {
    const verdicts = new Map<string, Verdict>()
    const judge = (name: string): Verdict => {
      const { key, segments } = automaton.read(name)
      const known = verdicts.get(key)
      if (known) return known
      const verdict = verdictOf(branches, floor, segments)
      return remember(verdicts, key, verdict, segments.length + verdict.branches.length)
    }
    return {
      matches: (name, isDirectory) => (isDirectory ? judge(name).directory : judge(name).file),
      enter: (name) => {
        const verdict = judge(name)
        if (verdict.inside === null) verdict.inside = cursorInside(verdict)
        return verdict.inside
      },
    }
  }

  return makeCursor(withGlobstars([root]), -1)
}
