/**
 * A list of patterns as a tree of their segments. Patterns that start alike share branches, so a directory costs as much
 * as the different ways that lead into it, however many patterns take them.
 *
 * A pattern's rank is its index in the list: of those that match, the last decides. -1 stands for none.
 */
import { dot, type Pattern, type Segment } from "./syntax.js"

/** A pattern's part in its list. */
export interface Role {
  readonly rank: number
  readonly excludes: boolean
}

/** What a name that matches one segment comes to. */
export interface Edge {
  /** The last pattern that a file, or a directory, of that name matches. */
  file: Role | undefined
  directory: Role | undefined
  /** The last exclusion that matches such a directory, and so all that it holds. */
  excludedAt: number
  inside: Branch | undefined
}

/** The segments that come next after some patterns' common start. */
export interface Branch {
  readonly id: number
  /** By the segment's number in the graph. */
  readonly edges: Map<number, Edge>
  /** What follows a globstar that stands here. It may match no name, so that branch is in force beside this one. */
  afterGlobstar: Branch | undefined
  /** In such a branch, the edge by which the globstar takes a further name and stays in force. */
  loop: Edge | undefined
  /** The last inclusion that passes here, and the last whose segment may match a hidden name where wildcards do not. */
  includedAt: number
  dotIncludedAt: number
  /** The last exclusion that ends here in a segment of only stars. */
  emptiedAt: number
}

const maySpellDot = ({ tokens: [first] }: Segment): boolean =>
  typeof first === "number" ? first === dot : first.kind === "extglob"

export class Trie {
  private made = 0
  readonly root: Branch = this.branch()

  constructor(private readonly numberOf: (segment: Segment) => number) {}

  /** Patterns must be added in the order of their ranks. */
  add({ directoriesOnly, segments }: Pattern, role: Role): void {
    const { excludes, rank } = role
    let branch = this.root
    segments.forEach((segment, index) => {
      if (segment.isGlobstar) branch = branch.afterGlobstar ??= this.branch()
      const number = this.numberOf(segment)
      const edge = branch.edges.get(number) ?? {
        file: undefined,
        directory: undefined,
        excludedAt: -1,
        inside: undefined,
      }
      branch.edges.set(number, edge)
      const isLast = index === segments.length - 1
      if (!excludes) branch.includedAt = rank
      if (!excludes && maySpellDot(segment)) branch.dotIncludedAt = rank
      if (isLast && !directoriesOnly) {
        edge.file = role
        if (excludes && /^\*+$/.test(segment.source)) branch.emptiedAt = rank
      }
      // `a/**` matches `a/` too.
      if (isLast || (index === segments.length - 2 && segments[index + 1].isGlobstar)) {
        edge.directory = role
        if (excludes) edge.excludedAt = rank
      }
      if (segment.isGlobstar) branch.loop = edge
      else if (!isLast) branch = edge.inside ??= this.branch()
    })
  }

  private branch(): Branch {
    return {
      id: this.made++,
      edges: new Map(),
      afterGlobstar: undefined,
      loop: undefined,
      includedAt: -1,
      dotIncludedAt: -1,
      emptiedAt: -1,
    }
  }
}
