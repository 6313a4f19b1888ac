/**
 * Says which segments a name matches, reading each of its characters once and never going back.
 *
 * A state is a set of nodes of the graph. States and the steps between them are made when a name first needs them, and
 * kept, so that after a few names a character costs one array lookup, however many patterns there are.
 */
import type { Graph, Node } from "./graph.js"
import { dot } from "./syntax.js"

/** The segments that a name matches. Equal sets have equal keys. */
export interface Outcome {
  readonly segments: ReadonlyArray<number>
  readonly key: string
}

/** A `!(…)` that is being read. While `inside` has no match, the name may go on at `next`. */
interface Negation {
  readonly inside: State
  readonly next: Node
}

interface State extends Outcome {
  readonly id: number
  readonly nodes: ReadonlyArray<Node>
  readonly negations: ReadonlyArray<Negation>
  /** Whether nothing can match any more, however the name goes on. */
  readonly isDead: boolean
  /** The known steps. Those beyond ASCII are apart, because a far index would turn the array into a dictionary. */
  asciiSteps: Array<State | undefined> | undefined
  otherSteps: Map<number, State> | undefined
  /** The step of every character that only stars take, as most do. */
  usualStep: State | undefined
}

/** How much is kept, in about words of memory. Some patterns have more states than any machine could hold. */
const capacity = 1 << 20

const ascending = (a: number, b: number): number => a - b

const loops = (node: Node): boolean => node.loops

const knownStep = (state: State, code: number): State | undefined =>
  code < 128 ? state.asciiSteps?.[code] : state.otherSteps?.get(code)

export class Automaton {
  private made = 0
  private weight = 0
  private readonly states = new Map<string, State>()
  private readonly entrances = new Map<Node, State>()
  private readonly withSteps = new Set<State>()
  private readonly start: State
  private readonly afterLeadingDot: State

  constructor(
    private readonly graph: Graph,
    hidden: boolean,
  ) {
    this.start = this.enter(graph.root)
    this.afterLeadingDot = hidden ? this.step(this.start, dot) : this.spellDot()
  }

  read(name: string): Outcome {
    const hasDot = name.charCodeAt(0) === dot
    let state = hasDot ? this.afterLeadingDot : this.start
    for (let at = hasDot ? 1 : 0; at < name.length && !state.isDead; at++) {
      const code = name.codePointAt(at)!
      if (code > 0xffff) at++
      state = knownStep(state, code) ?? this.learn(state, code)
    }
    return state
  }

  private learn(state: State, code: number): State {
    // Only between characters: within one, it is the kept steps that stop nested negations from repeating work.
    if (this.weight > capacity) {
      for (const known of this.withSteps) known.asciiSteps = known.otherSteps = known.usualStep = undefined
      this.withSteps.clear()
      this.states.clear()
      this.entrances.clear()
      this.weight = 0
    }
    return this.step(state, code)
  }

  private step(state: State, code: number): State {
    const known = knownStep(state, code)
    if (known) return known
    const reached: Array<Node> = []
    for (const node of state.nodes) {
      const spelt = this.graph.afterLiteral(node, code)
      if (spelt) reached.push(spelt)
      for (const { has, next } of node.tests ?? []) if (has(code)) reached.push(next)
    }
    const negations = state.negations.map(({ inside, next }) => ({ inside: this.step(inside, code), next }))
    const isUsual = reached.length === 0 && negations.length === 0
    const after = (isUsual && state.usualStep) || this.close(reached.concat(state.nodes.filter(loops)), negations)
    if (isUsual) state.usualStep = after
    this.weight += this.withSteps.has(state) ? 4 : 128
    this.withSteps.add(state)
    if (code < 128) (state.asciiSteps ??= new Array(128))[code] = after
    else (state.otherSteps ??= new Map()).set(code, after)
    return after
  }

  /** The state after a leading dot that no wildcard may match, nor stand before. */
  private spellDot(): State {
    const before = new Set([this.graph.root])
    for (const node of before) for (const next of node.free ?? []) before.add(next)
    return this.close(
      [...before].flatMap((node) => this.graph.afterLiteral(node, dot) ?? []),
      [],
    )
  }

  private enter(node: Node): State {
    const state = this.entrances.get(node) ?? this.close([node], [])
    this.entrances.set(node, state)
    return state
  }

  /** The state that holds these nodes and negations, and all that they reach without reading a character. */
  private close(reached: ReadonlyArray<Node>, running: ReadonlyArray<Negation>): State {
    const nodes = new Set(reached)
    const negations = new Map<string, Negation>()
    const run = (negation: Negation): void => {
      negations.set(`${negation.inside.id}>${negation.next.id}`, negation)
      if (negation.inside.segments.length === 0) nodes.add(negation.next)
    }
    running.forEach(run)
    for (const node of nodes) {
      if (node.star) nodes.add(node.star)
      for (const next of node.free ?? []) nodes.add(next)
      for (const { inside, next } of node.negations ?? []) run({ inside: this.enter(inside), next })
    }
    const identity = `${Array.from(nodes, (node) => node.id).sort(ascending)};${[...negations.keys()].sort()}`
    const state = this.states.get(identity) ?? this.make([...nodes], [...negations.values()])
    this.states.set(identity, state)
    return state
  }

  private make(nodes: ReadonlyArray<Node>, negations: ReadonlyArray<Negation>): State {
    const segments = nodes.flatMap((node) => node.ends ?? []).sort(ascending)
    this.weight += 32 + 2 * nodes.length + 8 * negations.length
    return {
      id: this.made++,
      nodes,
      negations,
      segments,
      key: segments.join(),
      isDead: nodes.length === 0 && negations.length === 0,
      asciiSteps: undefined,
      otherSteps: undefined,
      usualStep: undefined,
    }
  }
}
