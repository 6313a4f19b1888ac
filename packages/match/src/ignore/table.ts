/**
 * The rules of one file as a tree of tables, which is built once. Rules that start alike share tables, and in each the
 * steps are filed so that a name is tried against few of them.
 */
import type { Rule, Step } from "./syntax.js"
import { isByte, lowerAscii, matchesWildcard, type Wildcard } from "./wildcard.js"

/** What a name that matches one wildcard comes to. */
interface Edge {
  readonly wildcard: Wildcard
  /** The strongest rule that ends here, for a file and for a directory. */
  file: Rule | undefined
  directory: Rule | undefined
  inside: Table | undefined
}

type Shelf = ReadonlyArray<Edge>

/** How many wildcards share an ending or a first byte, before the rest are filed in a way that is slower to look up. */
const fullShelf = 16

const file = <Key>(shelves: Map<Key, Array<Edge>>, key: Key, edge: Edge, most = Infinity): boolean => {
  const shelf = shelves.get(key)
  if (shelf === undefined) shelves.set(key, [edge])
  else if (shelf.length < most) shelf.push(edge)
  else return false
  return true
}

/** The last two bytes, which tell most extensions apart. */
const ending = (beforeLast: number, last: number): number => (beforeLast << 8) | last

/** The runs of plain bytes, each of which a matching name must hold. */
const piecesOf = (wildcard: Wildcard): Array<string> =>
  wildcard
    .map((token) => (isByte(token) ? String.fromCharCode(token) : "/"))
    .join("")
    .split("/")

const strongest = (
  shelf: Shelf | undefined,
  name: string,
  isDirectory: boolean,
  best: Rule | undefined,
): Rule | undefined => {
  if (shelf === undefined) return best
  for (let index = 0; index < shelf.length; index++) {
    const edge = shelf[index]
    const rule = isDirectory ? edge.directory : edge.file
    if (rule && (!best || best.rank < rule.rank) && matchesWildcard(edge.wildcard, name)) best = rule
  }
  return best
}

export class Table {
  /** The steps that may come here or in any directory below. */
  floating: Table | undefined = undefined
  private byName: Map<string, Array<Edge>> | undefined = undefined
  /** Those that are no plain name, by their text. */
  private byKey: Map<string, Edge> | undefined = undefined
  private byEnding: Map<number, Array<Edge>> | undefined = undefined
  private byFirstByte: Map<number, Array<Edge>> | undefined = undefined
  private others: Array<Edge> | undefined = undefined
  /** By the length of a piece, and then by the piece. */
  private byPiece: Map<number, Map<string, Array<Edge>>> | undefined = undefined
  /** Whether some step has a next one. */
  private leadsOn = false

  constructor(private readonly ignoreCase: boolean) {}

  get isEmpty(): boolean {
    return this.byName === undefined && this.byKey === undefined
  }

  /** Rules must be added from the weakest to the strongest. */
  add(first: Step): void {
    const { ignoreCase } = this
    for (let step: Step | undefined = first, table = this as Table; step; step = step.next) {
      if (step.floats) table = table.floating ??= new Table(ignoreCase)
      const edge = table.edgeOf(step)
      if (step.next) {
        table.leadsOn = true
        table = edge.inside ??= new Table(ignoreCase)
      } else {
        edge.directory = step.rule
        if (!step.rule.directoriesOnly) edge.file = step.rule
      }
    }
  }

  /** Of `best` and the rules that end by matching the name, the one of highest rank. */
  decide(units: string, isDirectory: boolean, best: Rule | undefined): Rule | undefined {
    const name = this.ignoreCase ? lowerAscii(units) : units
    best = strongest(this.byName?.get(name), name, isDirectory, best)
    best = strongest(this.withEndingOf(name), name, isDirectory, best)
    best = strongest(this.byFirstByte?.get(name.charCodeAt(0)), name, isDirectory, best)
    best = strongest(this.withPiecesOf(name), name, isDirectory, best)
    return strongest(this.others, name, isDirectory, best)
  }

  /** Adds to `found` the tables that come next inside a directory of that name. */
  follow(units: string, found: Array<Table>): void {
    if (!this.leadsOn) return
    const name = this.ignoreCase ? lowerAscii(units) : units
    const shelves = [this.byName?.get(name), this.withEndingOf(name), this.byFirstByte?.get(name.charCodeAt(0))]
    for (const shelf of [...shelves, this.withPiecesOf(name), this.others]) {
      for (const { inside, wildcard } of shelf ?? []) if (inside && matchesWildcard(wildcard, name)) found.push(inside)
    }
  }

  private edgeOf({ key, wildcard }: Step): Edge {
    const pieces = piecesOf(wildcard)
    const known = pieces.length === 1 ? this.byName?.get(pieces[0])?.[0] : this.byKey?.get(key)
    if (known) return known
    const edge: Edge = { wildcard, file: undefined, directory: undefined, inside: undefined }
    if (pieces.length === 1) file((this.byName ??= new Map()), pieces[0], edge)
    else {
      ;(this.byKey ??= new Map()).set(key, edge)
      if (!this.fileByEnds(edge)) this.fileByPiece(edge, pieces)
    }
    return edge
  }

  private fileByEnds(edge: Edge): boolean {
    const [first, beforeLast, last] = [edge.wildcard[0], edge.wildcard.at(-2), edge.wildcard.at(-1)]
    if (isByte(beforeLast) && isByte(last)) {
      return file((this.byEnding ??= new Map()), ending(beforeLast, last), edge, fullShelf)
    }
    if (isByte(first)) return file((this.byFirstByte ??= new Map()), first, edge, fullShelf)
    const others = (this.others ??= [])
    return (others.length < fullShelf || !edge.wildcard.some(isByte)) && others.push(edge) > 0
  }

  /** Under the piece that the fewest others are, and of those the longest. */
  private fileByPiece(edge: Edge, pieces: ReadonlyArray<string>): void {
    const byPiece = (this.byPiece ??= new Map<number, Map<string, Array<Edge>>>())
    const crowd = (piece: string): number => byPiece.get(piece.length)?.get(piece)?.length ?? 0
    const [piece] = pieces.filter((piece) => piece !== "").sort((a, b) => crowd(a) - crowd(b) || b.length - a.length)
    const shelves = byPiece.get(piece.length) ?? new Map()
    byPiece.set(piece.length, shelves)
    file(shelves, piece, edge)
  }

  private withEndingOf(name: string): Shelf | undefined {
    if (name.length < 2) return undefined
    return this.byEnding?.get(ending(name.charCodeAt(name.length - 2), name.charCodeAt(name.length - 1)))
  }

  private withPiecesOf(name: string): Shelf | undefined {
    if (this.byPiece === undefined) return undefined
    const found = new Set<Shelf>()
    for (const [length, shelves] of this.byPiece) {
      for (let at = 0; at + length <= name.length; at++) {
        const shelf = shelves.get(name.slice(at, at + length))
        if (shelf) found.add(shelf)
      }
    }
    return [...found].flat()
  }
}
