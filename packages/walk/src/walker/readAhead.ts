/** Which directories to read, and how far ahead of the consumer. */
import { Directory, type Item } from "./directory.js"
import type { Order } from "./options.js"

/** How far the reading looks ahead, in directories and in the names that they hold or are expected to. */
const farthest = { directories: 1024, names: 32_768 }

/**
 * It starts slowly, so that a consumer that stops early has caused few reads. Then it grows fast: while the thread pool's
 * queue is short its threads sleep between reads, and waking one costs more than the read.
 */
const reachAfter = (entered: number): number =>
  Math.min(Math.max((entered >> 1) - 1, (entered - 16) * 16), farthest.directories)

/**
 * The directories that are known but not yet entered, in the order in which they will be. Only the first few are read.
 * Depth first, a directory's children go in before its later siblings, so the reading follows the consumer down, and
 * what waits in memory grows with the depth alone.
 */
export class ReadAhead {
  private first: Directory | undefined = undefined
  private last: Directory | undefined = undefined
  /** Under `"any"`, those that have been read, as they came. */
  private readonly arrived: Array<Directory> = []
  private entered = 0
  private names = 0

  constructor(
    private readonly order: Order,
    start: ReadonlyArray<Item>,
  ) {
    this.insert(undefined, start)
  }

  get isEmpty(): boolean {
    return this.first === undefined
  }

  /** The directory to enter now, or `undefined` if it has not been read yet. */
  take(): Directory | undefined {
    const directory = this.order === "any" ? this.arrived.shift() : this.first
    if (directory?.items === undefined) return undefined
    this.join(directory.previous, directory.next)
    directory.previous = directory.next = undefined
    if (this.order === "breadth") this.insert(this.last, directory.items)
    this.entered++
    this.names += directory.size
    return directory
  }

  complete(directory: Directory, items: ReadonlyArray<Item>): void {
    directory.items = items
    if (this.order !== "breadth") this.insert(directory, items)
    if (this.order === "any") this.arrived.push(directory)
  }

  /**
   * Up to `limit` directories that should be read now, which count as started. A consumer that is `waiting` needs the
   * first in any case.
   */
  due(limit: number, waiting: boolean): Array<Directory> {
    const due: Array<Directory> = []
    const usual = this.names / (this.entered || 1)
    let reach = Math.max(waiting ? 1 : 0, reachAfter(this.entered))
    let names = 0
    for (let next = this.first; next && reach-- > 0 && names < farthest.names && due.length < limit; next = next.next) {
      names += next.items === undefined ? usual : next.size
      if (next.started) continue
      next.started = true
      due.push(next)
    }
    return due
  }

  private insert(after: Directory | undefined, items: ReadonlyArray<Item>): void {
    const following = after?.next
    let previous = after
    for (const item of items) {
      if (!(item instanceof Directory)) continue
      this.join(previous, item)
      previous = item
    }
    this.join(previous, following)
  }

  private join(left: Directory | undefined, right: Directory | undefined): void {
    if (left) left.next = right
    else this.first = right
    if (right) right.previous = left
    else this.last = left
  }
}
