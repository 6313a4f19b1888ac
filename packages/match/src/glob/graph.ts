/** All the segments of a list of patterns as one nondeterministic automaton. Segments that start alike share nodes. */
import { foldCase } from "./letterCase.js"
import type { Token } from "./syntax.js"

export interface Node {
  readonly id: number
  /** Whether it is a `*`: any character leads back to it. */
  readonly loops: boolean
  /** The number of the segment that ends here. The inside of a `!(…)` ends with 0. */
  ends?: number
  /** The `*` that may start here. */
  star?: Node
  /** Nodes that are reached without reading a character. */
  free?: Array<Node>
  tests?: Array<{ readonly has: (code: number) => boolean; readonly next: Node }>
  /** Any text that `inside` does not match leads to `next`. */
  negations?: Array<{ readonly inside: Node; readonly next: Node }>
}

export class Graph {
  private nodes = 0
  private segments = 0
  private readonly literals = new Map<number, Node>()
  /** Where each bracket, `?` and extglob leads, by the node that it starts from and its text. */
  private readonly groups = new Map<string, Node>()
  readonly root: Node = this.node()

  constructor(private readonly ignoreCase: boolean) {}

  /** Adds a segment and gives its number, which an equal segment may share. */
  add(tokens: ReadonlyArray<Token>): number {
    return (this.path(this.root, tokens).ends ??= this.segments++)
  }

  /** Where the character `code`, spelt out in a pattern, leads from `node`. */
  afterLiteral(node: Node, code: number): Node | undefined {
    return this.literals.get(this.edge(node, code))
  }

  private edge(node: Node, code: number): number {
    return node.id * 0x110000 + (this.ignoreCase ? foldCase(code) : code)
  }

  private node(loops = false): Node {
    return { id: this.nodes++, loops }
  }

  private link(from: Node, to: Node): void {
    ;(from.free ??= []).push(to)
  }

  private path(from: Node, tokens: ReadonlyArray<Token>): Node {
    return tokens.reduce<Node>((node, token) => this.extend(node, token), from)
  }

  private extend(from: Node, token: Token): Node {
    if (typeof token === "number") {
      const next = this.afterLiteral(from, token) ?? this.node()
      this.literals.set(this.edge(from, token), next)
      return next
    }
    if (token.kind === "star") return from.loops ? from : (from.star ??= this.node(true))
    const key = `${from.id} ${token.source}`
    const shared = this.groups.get(key)
    if (shared) return shared
    const next = this.node()
    this.groups.set(key, next)
    if (token.kind === "one") {
      ;(from.tests ??= []).push({ has: token.has, next })
      return next
    }
    const { operator, options } = token
    const inside = this.node()
    const ends = options.map((option) => this.path(inside, option))
    if (operator === "!") {
      for (const end of ends) end.ends = 0
      ;(from.negations ??= []).push({ inside, next })
      return next
    }
    this.link(from, inside)
    for (const end of ends) this.link(end, next)
    if (operator === "?" || operator === "*") this.link(from, next)
    if (operator === "+" || operator === "*") this.link(next, inside)
    return next
  }
}
