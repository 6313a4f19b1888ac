/** The calls of a recording, filed under their keys. */
import { decodeBytes } from "./decode.js"
import { Ledger } from "./ledger.js"
import { type Bytes, type Call, isChange } from "./recording.js"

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

const exactly = (key: string, { destination, path }: Pick<Call, "path" | "destination">): string =>
  JSON.stringify([key, path, destination])

export class Archive {
  private readonly queues = new Map<string, Queue>()
  private readonly extents = new Map<string, Array<Extent>>()
  private readonly used = new Set<Call>()

  constructor(calls: ReadonlyArray<Call>) {
    const ledger = new Ledger()
    for (const call of calls) {
      const key = ledger.keyOf(call)
      for (const name of [key, exactly(key, call)]) add(this.queues, name, { calls: [], next: 0 }).calls.push(call)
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

  /**
   * The first unused call with this key, of those on `paths` if there are any. A read can be asked any number of times,
   * and gets the last answer again; a change is made only as often as it was.
   */
  take(key: string, paths: Pick<Call, "path" | "destination">): Call | undefined {
    const queues = [this.queues.get(exactly(key, paths)), this.queues.get(key)]
    for (const queue of queues) {
      const call = this.unused(queue)
      if (call) return call
      const last = queue?.calls.at(-1)
      if (last && (!isChange(last) || (last.error && queue === queues[1]))) return last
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

  private unused(queue: Queue | undefined): Call | undefined {
    if (!queue) return undefined
    while (this.used.has(queue.calls[queue.next])) queue.next++
    const call = queue.calls.at(queue.next)
    if (call) this.used.add(call)
    return call
  }
}
