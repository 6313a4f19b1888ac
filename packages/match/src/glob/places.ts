/** A list of patterns, one directory at a time: which segments come next, and what matching them decides. */
import { dot, type Pattern, type Segment } from "./syntax.js"

/** A pattern's part in its list. */
export interface Role {
  /** Its index: of the patterns that match, the last decides. */
  readonly rank: number
  readonly excludes: boolean
}

/** One segment of one pattern. */
export interface Place extends Role {
  readonly id: number
  /** The segment's number in the graph. */
  readonly segment: number
  /** Whether a file, or a directory, whose name matches the segment matches the whole pattern. */
  readonly endsFile: boolean
  readonly endsDirectory: boolean
  /** The places that come next inside a directory whose name matches. */
  readonly inside: Array<Place>
  /** Whether the segment is only stars. */
  readonly takesAll: boolean
  /** Whether it may match a hidden name where wildcards do not. */
  readonly maySpellDot: boolean
}

const maySpellDot = ({ tokens: [first] }: Segment): boolean =>
  typeof first === "number" ? first === dot : first.kind === "extglob"

/** Gives a function from a pattern to its places at the root. */
export const placeMaker = (
  numberOf: (segment: Segment) => number,
): ((pattern: Pattern, role: Role) => Array<Place>) => {
  let made = 0
  return ({ segments, directoriesOnly }, { excludes, rank }) =>
    segments.reduceRight<Array<Place>>((following, segment, index) => {
      const isLast = index === segments.length - 1
      const place: Place = {
        rank,
        excludes,
        id: made++,
        segment: numberOf(segment),
        endsFile: isLast && !directoriesOnly,
        // `a/**` matches `a/` too.
        endsDirectory: isLast || (index === segments.length - 2 && segments[index + 1].isGlobstar),
        inside: following,
        takesAll: /^\*+$/.test(segment.source),
        maySpellDot: maySpellDot(segment),
      }
      // A globstar may match no name or a further one, so it stands beside what follows it, outside and inside.
      if (!segment.isGlobstar) return [place]
      following.push(place)
      return following
    }, [])
}

const lastRank = (places: ReadonlyArray<Place>, test: (place: Place) => boolean): number =>
  places.reduce((rank, place) => (place.rank > rank && test(place) ? place.rank : rank), -1)

/** The places that matter inside a directory whose name matched these. There are none if nothing there could match. */
export const placesInside = (matched: ReadonlyArray<Place>, hidden: boolean): Array<Place> => {
  // An exclusion that matches the directory matches all that it holds, so no earlier pattern decides anything there.
  const excludedAt = lastRank(matched, (place) => place.excludes && place.endsDirectory)
  const next = [...new Set(matched.flatMap((place) => (place.rank > excludedAt ? place.inside : [])))]
  // One that ends in `/*` does the same, but for hidden names if wildcards pass them over.
  const emptiedAt = lastRank(next, (place) => place.excludes && place.endsFile && place.takesAll)
  const live = next.filter((place) => place.rank >= emptiedAt || (!hidden && place.maySpellDot))
  const firstInclusion = live.reduce((rank, place) => (place.excludes ? rank : Math.min(rank, place.rank)), Infinity)
  return live.filter((place) => place.rank >= firstInclusion)
}
