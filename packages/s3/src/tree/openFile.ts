/** A file that handles have open. An object cannot be changed, so writing builds its next version from front to back. */
import { Refusal } from "@pathkit/memory/volume/refusal"
import type { Bucket, Listed, Stored } from "../bucket/bucket.js"
import { Download } from "../bucket/download.js"
import { makeSlots } from "../bucket/slots.js"
import { complete, Upload } from "../bucket/upload.js"

const MiB = 1024 * 1024

/** Amazon's limit. */
const largestObject = 5 * 1024 * 1024 * MiB

/** Below this, old bytes come through this process, since only the last part of an upload may be small. */
const smallestCopy = 8 * MiB

/** Its contents are those of `next`, then the stored bytes up to `kept`, then zeros up to `size`. */
export class OpenFile {
  /** Every use of the file goes through this. */
  readonly inTurn: <A>(job: () => Promise<A>) => Promise<A> = makeSlots(1)
  handles = 0
  writers = 0
  size: number
  /** Whether it has lost its name. What is written to it is then never stored. */
  isRemoved = false
  isChanged = false
  private kept: number
  private next: Upload | undefined
  /** Whether the next version owes nothing to the stored one, and so may replace any. */
  private isEmptied = false
  /** Why writes were lost, after which the file is of no use. */
  private failure: unknown

  constructor(
    private readonly bucket: Bucket,
    public key: string,
    private source: Download,
  ) {
    this.size = this.kept = source.stored.size
  }

  get stored(): Stored {
    return this.source.stored
  }

  get listed(): Listed {
    return { ...this.stored, size: this.size }
  }

  async read(position: number, length: number): Promise<Uint8Array> {
    if (this.failure) throw this.failure
    if (position >= this.size || length === 0) return new Uint8Array(0)
    await this.reach(position)
    const { next } = this
    const wanted = Math.min(length, this.size - position)
    const pieceAt = (at: number, rest: number): Uint8Array | Promise<Uint8Array> =>
      next && at < next.size ? next.held.subarray(at - next.sent).subarray(0, rest) : this.old(at, rest)
    const first = await pieceAt(position, wanted)
    // A slice is not filled with zeros first.
    if (first.length === wanted) return first.slice()
    const bytes = new Uint8Array(wanted)
    bytes.set(first)
    for (let done = first.length; done < wanted;) {
      const piece = await pieceAt(position + done, wanted - done)
      bytes.set(piece, done)
      done += piece.length
    }
    return bytes
  }

  async write(position: number, bytes: Uint8Array): Promise<void> {
    if (position + bytes.length > largestObject) throw new Refusal("EFBIG")
    await this.reach(position)
    await this.changing(async () => {
      const next = await this.fillTo(position)
      const over = bytes.subarray(0, next.size - position)
      next.held.set(over, position - next.sent)
      await next.add(bytes.subarray(over.length))
      this.size = Math.max(this.size, next.size)
    })
  }

  async truncate(size: number): Promise<void> {
    if (size > largestObject) throw new Refusal("EFBIG")
    if (size > 0) await this.reach(size)
    await this.changing(async () => {
      if (size === 0) await this.dropNext()
      if (this.next) this.next.size = Math.min(this.next.size, size)
      this.isEmptied ||= size === 0
      this.kept = Math.min(this.kept, size)
      this.size = size
    })
  }

  /** Stores what has been written. */
  async flush(): Promise<void> {
    if (this.failure) throw this.failure
    if (!this.isChanged || this.isRemoved) return
    await this.changing(async () => {
      const next = await this.fillTo(this.size)
      const whole = next.sent === 0 ? next.held : undefined
      this.storedAs(this.key, await complete(next, async () => {}), whole)
    })
  }

  /** Says where its contents now are. */
  storedAs(key: string, stored: Stored, bytes?: Uint8Array): void {
    this.source.release()
    this.source = new Download(this.bucket, key, stored, bytes)
    this.key = key
    this.next = undefined
    this.size = this.kept = stored.size
    this.isChanged = this.isEmptied = false
  }

  /** Before its object goes: keeps the start of it, which for a small file is all. */
  async hold(): Promise<void> {
    if (this.kept > 0 && this.kept <= MiB) await this.source.view(0, MiB).catch(() => {})
  }

  release(): Promise<void> {
    this.source.release()
    return this.dropNext()
  }

  private async dropNext(): Promise<void> {
    const { next } = this
    this.next = undefined
    await next?.abandon()
  }

  /** Bytes that have left as parts can be read or changed only once they are an object. */
  private async reach(position: number): Promise<void> {
    if (position >= (this.next?.sent ?? 0)) return
    if (this.isRemoved) throw new Refusal("ESTALE", { detail: "it was removed, and is too large to be kept in memory" })
    await this.flush()
  }

  private async changing(change: () => Promise<void>): Promise<void> {
    if (this.failure) throw this.failure
    this.isChanged = true
    try {
      await change()
    } catch (thrown) {
      this.failure = thrown
      this.isRemoved = true
      throw thrown
    }
  }

  private old(position: number, length: number): Promise<Uint8Array> {
    return position < this.kept
      ? this.source.view(position, Math.min(length, this.kept - position))
      : Promise.resolve(new Uint8Array(Math.min(length, MiB)))
  }

  /** The next version, with all that comes before `position`. */
  private async fillTo(position: number): Promise<Upload> {
    const { bucket, key, stored } = this
    const next = (this.next ??= this.isEmptied
      ? new Upload(bucket, key, undefined, bucket.headersFor(key))
      : new Upload(bucket, key, stored, stored.headers))
    const unchanged = Math.min(position, this.kept)
    if (next.size === 0 && unchanged >= smallestCopy) await next.copy(key, stored, unchanged)
    while (next.size < position) await next.add(await this.old(next.size, position - next.size))
    return next
  }
}
