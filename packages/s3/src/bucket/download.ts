/** Reading one version of an object. Every answer is read to its end at once, so a slow reader holds no socket. */
import * as S3 from "@aws-sdk/client-s3"
import { Refusal } from "@pathkit/memory/volume/refusal"
import { type Bucket, type Stored, storedOf, versionOf } from "./bucket.js"
import { Failure, hasStatus } from "./failures.js"

const MiB = 1024 * 1024

/** The first request asks for this much. While the reading goes straight on, each asks for more, and ahead of it. */
const windowSize = { first: MiB, most: 12 * MiB }
const windowsAhead = 2

/** How often in a row a connection may break with no byte gained. */
const mostBreaks = 3

interface Range {
  readonly start: number
  /** Default: the end of the object. */
  readonly end?: number
  /** Default: that which the first answer has. */
  readonly version?: string
  /** A range that holds more is EFBIG. */
  readonly limit?: number
  readonly signal?: AbortSignal | undefined
  /** Memory to use, if it is large enough. */
  readonly into?: Uint8Array | undefined
}

const replaced = (): Refusal =>
  new Refusal("ESTALE", { detail: "it was replaced or removed while it was being read; read it again" })

/** The bytes of a range. Where the connection breaks, it goes on from there in the same version. */
export const fetchRange = async (
  bucket: Bucket,
  key: string,
  { end, into, limit = Infinity, signal, start, version }: Range,
): Promise<{ readonly bytes: Uint8Array; readonly stored: Stored }> => {
  let result: { readonly bytes: Uint8Array; readonly stored: Stored } | undefined
  let filled = 0
  for (let breaks = 0; ;) {
    const [from, wanted] = [start + filled, result?.stored.version ?? version]
    const Range = from === 0 && end === undefined ? undefined : `bytes=${from}-${end === undefined ? "" : end - 1}`
    const command = new S3.GetObjectCommand({ ...bucket.at(key), Range, IfMatch: wanted })
    let isAnswered = false
    try {
      const fetched = await bucket.send(
        async (client, options, alive) => {
          const answer = await client.send(command, options)
          const body = answer.Body as AsyncIterable<Uint8Array> & { destroy?: () => void }
          const { ContentLength: length = 0, ContentRange: range } = answer
          try {
            if (wanted !== undefined && versionOf(answer.ETag) !== wanted) throw replaced()
            if (from > 0 && !range?.startsWith(`bytes ${from}-`)) {
              throw new Refusal("ENOTSUP", { detail: "the server does not give the range that it is asked for" })
            }
            if (length > limit) throw new Refusal("EFBIG")
            isAnswered = true
            result ??= {
              bytes: into && into.length >= length ? into.subarray(0, length) : new Uint8Array(length),
              stored: storedOf(answer, range ? Number(range.split("/")[1]) : length),
            }
            for await (const chunk of body) {
              if (options.abortSignal.aborted) break
              result.bytes.set(chunk, filled)
              filled += chunk.length
              alive()
            }
          } finally {
            body.destroy?.()
          }
          if (filled < result.bytes.length) throw new Failure("ENOTCONN", "the connection broke in the download")
          return result
        },
        { signal },
      )
      if (bucket.isSeaweed && fetched.stored.size === 0 && !(await bucket.head(key))) throw new Refusal("ENOENT")
      return fetched
    } catch (thrown) {
      if (wanted !== undefined && hasStatus(thrown, 404, 412, 416)) throw replaced()
      breaks = start + filled > from ? 0 : breaks + 1
      // With every byte in, it is the SDK's checksum that has failed.
      const mayResume = isAnswered && thrown instanceof Failure && filled < (result?.bytes.length ?? 0)
      if (!mayResume || breaks === mostBreaks) throw thrown
    }
  }
}

interface Window {
  readonly start: number
  readonly end: number
  readonly bytes: Promise<Uint8Array>
}

/** Reads at any position. One read must end before the next begins. */
export class Download {
  /** That which was read last, and those that follow it. */
  private windows: Array<Window> = []
  private spare: Uint8Array | undefined
  private controller = new AbortController()

  constructor(
    private readonly bucket: Bucket,
    private readonly key: string,
    readonly stored: Stored,
    first?: Uint8Array,
  ) {
    if (first) this.windows.push({ start: 0, end: first.length, bytes: Promise.resolve(first) })
  }

  /** One request, which for a small object is the only one. */
  static async open(bucket: Bucket, key: string): Promise<Download> {
    const first = await fetchRange(bucket, key, { start: 0, end: windowSize.first }).catch((thrown) => {
      // An empty object has no range.
      if (!hasStatus(thrown, 416)) throw thrown
    })
    const stored = first?.stored ?? (await bucket.head(key))
    if (stored === undefined) throw new Refusal("ENOENT")
    return new Download(bucket, key, stored, first?.bytes)
  }

  /** At least a byte, for a `position` inside the object. The result is good until the next read. */
  async view(position: number, length: number): Promise<Uint8Array> {
    const holds = (window: Window | undefined): boolean => !!window && window.start <= position && position < window.end
    if (!holds(this.windows[0])) {
      const left = this.windows[0]
      if (left?.end === position) {
        this.spare = await left.bytes.then((bytes) => new Uint8Array(bytes.buffer))
        while (this.windows.length < windowsAhead + 2 && this.windows.at(-1)!.end < this.stored.size) {
          const { end, start } = this.windows.at(-1)!
          this.fetch(end, (end - start) * 2)
        }
        this.windows.shift()
      } else {
        this.release()
        this.fetch(position, Math.max(length, windowSize.first / 16))
      }
    }
    const [{ bytes, start }] = this.windows
    try {
      return (await bytes).subarray(position - start, position - start + length)
    } catch (thrown) {
      this.release()
      throw thrown
    }
  }

  /** Stops what is being fetched. */
  release(): void {
    this.controller.abort()
    this.controller = new AbortController()
    this.windows = []
  }

  private fetch(start: number, length: number): void {
    const { size, version } = this.stored
    const end = Math.min(start + Math.min(length, windowSize.most), size)
    const range = { start, end, version, signal: this.controller.signal, into: this.spare }
    const bytes = fetchRange(this.bucket, this.key, range).then((result) => result.bytes)
    // The failure of a window that is never read is nobody's.
    bytes.catch(() => {})
    this.spare = undefined
    this.windows.push({ start, end, bytes })
  }
}
