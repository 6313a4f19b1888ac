/** The calls of a recording, filed under their keys. */
import { decodeBytes } from "./decode.js"
import { Ledger, type Standing } from "./ledger.js"
import { type Bytes, type Call, isChange } from "./recording.js"

type Paths = Pick<Call, "path" | "destination">

interface Queue {
  readonly calls: Array<Call>
  /** All before this have been used. */
  next: number
}

interface Extent {
  readonly offset: number
  readonly bytes: Uint8Array
}

const add = <A>(map: Map<string, A>, key: string, fresh: A): A => map.get(key) ?? (map.set(key, fresh), fresh)

const exactly = (key: string, { destination, path }: Paths): string => JSON.stringify([key, path, destination])

const successes = "succeeded"

export class Archive {
  private readonly queues = new Map<string, Queue>()
  private readonly extents = new Map<string, Array<Extent>>()
  private readonly parentMade = new Map<Call, number>()
  private readonly used = new Set<Call>()

  constructor(calls: ReadonlyArray<Call>) {
    const ledger = new Ledger()
    for (const call of calls) {
      const key = ledger.keyOf(call)
      const standing = ledger.standingOf(call)
      this.parentMade.set(call, standing.parentMade)
      const shelves = isChange(call) ? ["", standing.key, ...(call.error ? [] : [successes])] : [""]
      for (const scope of [key, exactly(key, call)]) {
        for (const shelf of shelves) add(this.queues, scope + shelf, { calls: [], next: 0 }).calls.push(call)
      }
      let count = call.error ? undefined : typeof call.result === "number" ? call.result : 0
      if (call.operation === "read" && !call.error) {
        const bytes = decodeBytes(call.result as Bytes)
        const extent = { offset: ledger.offsetOf(call), bytes }
        if (call.length !== 0) add(this.extents, ledger.contentsOf(call), []).push(extent)
        count = bytes.length
      }
      ledger.settle(call, key, count)
    }
  }

  /** The next answer with this key, of those on `paths` if there are any. When they run out, the last one again. */
  takeAnswer(key: string, paths: Paths): Call | undefined {
    const queue = this.queues.get(exactly(key, paths)) ?? this.queues.get(key)
    return this.unused(queue) ?? queue?.calls.at(-1)
  }

  /**
   * A change succeeds only as often as it did. It fails where it stands as it did when it failed, so that a fiber which
   * has made a missing parent is not handed the failures of those that came before.
   */
  takeChange(key: string, paths: Paths, standing: Standing): Call | undefined {
    const lastFailure = (queue: Queue | undefined) => (queue?.calls.at(-1)?.error ? queue.calls.at(-1) : undefined)
    for (const scope of [exactly(key, paths), key]) {
      const [alike, made, all] = [standing.key, successes, ""].map((shelf) => this.queues.get(scope + shelf))
      const call = this.unused(alike) ?? lastFailure(alike) ?? this.success(made, standing) ?? lastFailure(all)
      if (call) return call
    }
    return undefined
  }

  /** Another answer to a question that has been asked before, if the recorded run asked it more often. */
  takeAgain(key: string | undefined): Call | undefined {
    const queue = key === undefined ? undefined : this.queues.get(key)
    return queue && this.used.has(queue.calls[0]) ? this.unused(queue) : undefined
  }

  /** Serves a read that is cut differently from the recorded ones, so that a recording outlives a change of chunk size. */
  read(contents: string, offset: number, length: number): Uint8Array | undefined {
    const extents = this.extents.get(contents) ?? []
    const found = extents.find((extent) => extent.offset <= offset && offset < extent.offset + extent.bytes.length)
    if (found) return found.bytes.slice(offset - found.offset, offset - found.offset + length)
    return extents.some((extent) => extent.bytes.length === 0 && extent.offset <= offset) ? new Uint8Array() : undefined
  }

  /** A fiber that found its directory made by another may now come first. It learns what the disk would tell it. */
  private success(queue: Queue | undefined, { parentMade }: Standing): Call | undefined {
    const call = this.peek(queue)
    if (!call || this.parentMade.get(call)! <= parentMade) return this.unused(queue)
    const { destination, operation, path } = call
    return { ...call, error: { reason: "NotFound", code: "ENOENT", operation, path, destination } }
  }

  private peek(queue: Queue | undefined): Call | undefined {
    while (queue && this.used.has(queue.calls[queue.next])) queue.next++
    return queue?.calls.at(queue.next)
  }

  private unused(queue: Queue | undefined): Call | undefined {
    const call = this.peek(queue)
    if (call) this.used.add(call)
    return call
  }
}
