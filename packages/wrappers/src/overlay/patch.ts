/** From `start`, up to but not including `end`. */
export type Range = readonly [start: number, end: number]

/** How a file differs from the one below. Nothing of that is read in order to change it. */
export class Patch {
  /** Sorted, and apart from each other. */
  private readonly written: Array<Range> = []

  /** `kept` is how much of the file below is still part of this one, where it was not written over. */
  constructor(public kept: number) {}

  write(start: number, end: number): void {
    const { written } = this
    const first = this.firstReaching(start)
    let last = first
    while (last < written.length && written[last][0] <= end) last++
    const merged: Range =
      first === last ? [start, end] : [Math.min(start, written[first][0]), Math.max(end, written[last - 1][1])]
    written.splice(first, last - first, merged)
  }

  truncate(size: number): void {
    this.kept = Math.min(this.kept, size)
    const [cut] = this.written.splice(this.firstReaching(size))
    if (cut && cut[0] < size) this.written.push([cut[0], size])
  }

  /** What was written between `start` and `end`. */
  within(start: number, end: number): Array<Range> {
    const ranges: Array<Range> = []
    for (let index = this.firstReaching(start); index < this.written.length; index++) {
      const [from, to] = this.written[index]
      if (from >= end) break
      if (Math.max(from, start) < Math.min(to, end)) ranges.push([Math.max(from, start), Math.min(to, end)])
    }
    return ranges
  }

  covers(start: number, end: number): boolean {
    const [first] = this.within(start, end)
    return start >= end || (first?.[0] === start && first[1] === end)
  }

  private firstReaching(position: number): number {
    let [low, high] = [0, this.written.length]
    while (low < high) {
      const middle = (low + high) >>> 1
      if (this.written[middle][1] < position) low = middle + 1
      else high = middle
    }
    return low
  }
}

const largestPiece = 1 << 20

/** The same bytes, in pieces that are small enough to hold. */
export function* piecesOf(ranges: Iterable<Range>): Generator<Range> {
  for (const [start, end] of ranges) {
    for (let at = start; at < end; at += largestPiece) yield [at, Math.min(end, at + largestPiece)]
  }
}
