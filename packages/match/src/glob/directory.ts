/** Cursors. Directories where the same places come next share one, and it remembers what each outcome decides. */
import type { Automaton } from "./automaton.js"
import type { Cursor } from "./cursor.js"
import { includes, type Place, placesInside } from "./places.js"

interface Verdict {
  readonly matched: ReadonlyArray<Place>
  readonly file: boolean
  readonly directory: boolean
  /** `null` until a directory is entered. */
  inside: Cursor | undefined | null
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
    const bySegment = new Map<number, Array<Place>>()
    for (const place of places) {
      const others = bySegment.get(place.segment)
      if (others) others.push(place)
      else bySegment.set(place.segment, [place])
    }
    const verdicts = new Map<string, Verdict>()
    const judge = (name: string): Verdict => {
      const { key, segments } = automaton.read(name)
      const known = verdicts.get(key)
      if (known) return known
      const matched = segments.flatMap((segment) => bySegment.get(segment) ?? [])
      const file = includes(matched, (place) => place.endsFile)
      const directory = includes(matched, (place) => place.endsDirectory)
      return remember(verdicts, key, { matched, file, directory, inside: null }, matched.length)
    }
    return {
      matches: (name, isDirectory) => (isDirectory ? judge(name).directory : judge(name).file),
      enter: (name) => {
        const verdict = judge(name)
        if (verdict.inside === null) verdict.inside = cursorAt(placesInside(verdict.matched, hidden))
        return verdict.inside
      },
    }
  }

  return makeCursor(rootPlaces)
}
