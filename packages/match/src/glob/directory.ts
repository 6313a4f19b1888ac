/** Cursors. Directories where the same places come next share one, and it remembers what each outcome decides. */
import type { Automaton } from "./automaton.js"
import { type Place, placesInside } from "./places.js"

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

/** The places that share a segment, and of those that end their patterns the last, for a file and for a directory. */
interface Group {
  readonly places: Array<Place>
  file?: Place | undefined
  directory?: Place | undefined
}

interface Verdict {
  readonly matched: ReadonlyArray<Group>
  readonly file: boolean
  readonly directory: boolean
  /** `null` until a directory is entered. */
  inside: Cursor | undefined | null
}

const later = (a: Place | undefined, b: Place | undefined): Place | undefined => (a && (!b || a.rank > b.rank) ? a : b)

const groupBySegment = (places: ReadonlyArray<Place>): ReadonlyMap<number, Group> => {
  const groups = new Map<number, Group>()
  for (const place of places) {
    const group = groups.get(place.segment) ?? { places: [] }
    groups.set(place.segment, group)
    group.places.push(place)
    if (place.endsFile) group.file = later(group.file, place)
    if (place.endsDirectory) group.directory = later(group.directory, place)
  }
  return groups
}

const verdictOf = (groups: ReadonlyMap<number, Group>, segments: ReadonlyArray<number>): Verdict => {
  const matched = segments.map((segment) => groups.get(segment)).filter((group) => group !== undefined)
  const includes = (kind: "file" | "directory"): boolean =>
    matched.reduce<Place | undefined>((last, group) => later(last, group[kind]), undefined)?.excludes === false
  return { matched, file: includes("file"), directory: includes("directory"), inside: null }
}

/** How much is remembered, in about words of memory. Past it, answers are worked out each time. */
const capacity = 1 << 21

/** The cursor where `rootPlaces` come next. */
export const rootCursor = (automaton: Automaton, rootPlaces: ReadonlyArray<Place>, hidden: boolean): Cursor => {
  const cursors = new Map<string, Cursor>()
  let weight = 0
  const remember = <A>(memory: Map<string, A>, key: string, value: A, size: number): A => {
    weight += 32 + size
    if (weight <= capacity) memory.set(key, value)
    return value
  }

  const cursorAt = (places: ReadonlyArray<Place>): Cursor | undefined => {
    if (places.length === 0) return undefined
    const key = Uint32Array.from(places, (place) => place.id)
      .sort()
      .join()
    return cursors.get(key) ?? remember(cursors, key, makeCursor(places), 8 * places.length)
  }

  const makeCursor = (places: ReadonlyArray<Place>): Cursor => {
    const groups = groupBySegment(places)
    const verdicts = new Map<string, Verdict>()
    const judge = (name: string): Verdict => {
      const { key, segments } = automaton.read(name)
      return verdicts.get(key) ?? remember(verdicts, key, verdictOf(groups, segments), segments.length)
    }
    return {
      matches: (name, isDirectory) => (isDirectory ? judge(name).directory : judge(name).file),
      enter: (name) => {
        const verdict = judge(name)
        if (verdict.inside === null) {
          verdict.inside = cursorAt(
            placesInside(
              verdict.matched.flatMap((group) => group.places),
              hidden,
            ),
          )
        }
        return verdict.inside
      },
    }
  }

  return makeCursor(rootPlaces)
}
