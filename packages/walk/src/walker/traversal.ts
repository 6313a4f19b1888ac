/** The order of a walk, in plain code: from directories that have been read to batches of outputs. */
import { Directory, type Item, type Output } from "./directory.js"
import type { Order } from "./options.js"
import type { ReadAhead } from "./readAhead.js"
import { Step } from "./walk.js"

const largestBatch = 2048

const spent: ReadonlyArray<Item> = []

interface Frame {
  readonly directory: Directory | undefined
  readonly items: ReadonlyArray<Item>
  index: number
}

export class Traversal {
  /** The directories that are being emitted: depth first, all from the root down; otherwise one. */
  private readonly frames: Array<Frame>
  private readonly depthFirst: boolean
  /** Whether the next outputs are those of the read-ahead's next directory. */
  private entering = false

  constructor(
    private readonly order: Order,
    private readonly readAhead: ReadAhead,
    start: ReadonlyArray<Item>,
  ) {
    this.frames = [{ directory: undefined, items: start, index: 0 }]
    this.depthFirst = order === "pre" || order === "post"
  }

  get isDone(): boolean {
    return this.frames.length === 0 && this.readAhead.isEmpty
  }

  /** The next outputs, or the step that comes before them. None if the walk is done, or waits for a directory. */
  advance(): Array<Output> | Step {
    const { frames } = this
    const batch: Array<Output> = []
    while (batch.length < largestBatch) {
      if ((this.entering || frames.length === 0) && !this.enter()) break
      const frame = frames[frames.length - 1]
      if (frame.index === frame.items.length) {
        frames.pop()
        if (this.order === "post" && frame.directory?.emitted) batch.push(frame.directory.entry)
        continue
      }
      const item = frame.items[frame.index]
      if (typeof item === "string") {
        batch.push(item)
      } else if (item instanceof Directory) {
        if (this.order !== "post" && item.emitted) batch.push(item.entry)
        this.entering = this.depthFirst
      } else if (item instanceof Step) {
        if (batch.length > 0) break
        frame.index++
        return item
      } else {
        batch.push(item)
      }
      frame.index++
    }
    return batch
  }

  private enter(): boolean {
    const directory = this.readAhead.take()
    if (directory?.items === undefined) return false
    this.frames.push({ directory, items: directory.items, index: 0 })
    // Its parent's items and its children still point to it, and would keep all that was emitted below it alive.
    directory.items = spent
    this.entering = false
    return true
  }
}
