/** Putting an object in place: in one request, or in parts that are sent or copied. */
import * as S3 from "@aws-sdk/client-s3"
import { Refusal } from "@pathkit/memory/volume/refusal"
import { type Bucket, type Headers, type Stored, versionOf } from "./bucket.js"
import { type Condition, refusalOf, Write } from "./conditions.js"
import { hasStatus, ifMissing } from "./failures.js"

const MiB = 1024 * 1024

/** There may be 10,000 parts, so they double after each thousand. That reaches past 5 TiB. */
const partSize = (sent: number): number => 8 * MiB * 2 ** Math.floor(sent / 1000)
const copiedPartSize = 1024 * MiB
const partsAtOnce = 4

const copySource = (bucket: Bucket, key: string, { version }: Stored) => {
  const { Bucket, Key } = bucket.at(key)
  return {
    CopySource: `${Bucket}/${Key}`.split("/").map(encodeURIComponent).join("/"),
    // SeaweedFS never finds that an object which came in parts matches.
    CopySourceIfMatch: bucket.isSeaweed ? undefined : version,
  }
}

const changed = (): Refusal => new Refusal("EAGAIN", { detail: "the source changed meanwhile; try again" })

const sourceChanged = (thrown: unknown): never => {
  throw hasStatus(thrown, 412) ? changed() : thrown
}

/** The bytes of a new version, in order. Nothing shows before `finish`, and `abandon` must follow in any case. */
export class Upload {
  /** How many bytes have left as parts. Those after them are in memory, and can still be read and changed. */
  sent = 0
  size = 0
  private buffer: Uint8Array = new Uint8Array(0)
  private readonly spare: Array<Uint8Array> = []
  private readonly parts: Array<S3.CompletedPart> = []
  private readonly underWay = new Set<Promise<void>>()
  private readonly failures: Array<unknown> = []
  private readonly controller = new AbortController()
  private readonly write: Write
  private id: Promise<string | undefined> | undefined

  constructor(
    private readonly bucket: Bucket,
    private readonly key: string,
    private readonly condition: Condition,
    private readonly headers: Headers,
  ) {
    this.write = new Write(bucket, key, condition, headers)
  }

  /** The bytes from `sent` to `size`. */
  get held(): Uint8Array {
    return this.buffer.subarray(0, this.size - this.sent)
  }

  async add(bytes: Uint8Array): Promise<void> {
    for (let done = 0; done < bytes.length;) {
      if (this.held.length === partSize(this.parts.length)) await this.sendHeld()
      const { held } = this
      const most = partSize(this.parts.length)
      const piece = bytes.subarray(done, done + most - held.length)
      if (held.length + piece.length > this.buffer.length) {
        const wanted = this.sent > 0 ? most : Math.max(held.length * 4, held.length + piece.length)
        this.buffer = new Uint8Array(wanted > most / 8 ? most : wanted)
        this.buffer.set(held)
      }
      this.buffer.set(piece, held.length)
      this.size += piece.length
      done += piece.length
    }
  }

  /** Begins with the first `size` bytes of an object, which the server copies. Unless nothing follows, at least 5 MiB. */
  async copy(key: string, source: Stored, size: number): Promise<void> {
    const count = Math.ceil(size / copiedPartSize)
    for (let index = 1; index <= count; index++) {
      const [start, end] = [this.sent, Math.round((size * index) / count)]
      const input = {
        ...copySource(this.bucket, key, source),
        CopySourceRange: end - start < source.size ? `bytes=${start}-${end - 1}` : undefined,
      }
      this.size = this.sent = end
      await this.startPart((part) =>
        this.bucket
          .send((client, options) => client.send(new S3.UploadPartCopyCommand({ ...part, ...input }), options), {
            bytes: end - start,
            signal: this.controller.signal,
          })
          .then((answer) => answer.CopyPartResult?.ETag, sourceChanged),
      )
    }
    if (!this.bucket.isSeaweed) return
    await this.waitFor(0)
    if ((await this.bucket.head(key))?.version !== source.version) throw changed()
  }

  async finish(): Promise<Stored> {
    const { bucket, condition, key, size, write } = this
    if (this.parts.length > 0 && this.held.length > 0) await this.sendHeld()
    await this.waitFor(0)
    // Some servers take If-Match on a missing key for a match.
    if (typeof condition === "object" && (await bucket.head(key))?.version !== condition.version) {
      throw refusalOf(condition)
    }
    const UploadId = await this.id
    // Only a write that cannot simply be repeated needs its token.
    const headers = UploadId !== undefined || condition !== undefined ? write.headers : this.headers
    const version = await write.commit(async (terms) => {
      const target = { ...bucket.at(key), ...terms }
      const { ETag } = await bucket.send<{ ETag?: string | undefined }>(
        (client, options) =>
          UploadId === undefined
            ? client.send(
                new S3.PutObjectCommand({ ...target, ...headers, Body: this.held, ContentLength: size }),
                options,
              )
            : client.send(
                new S3.CompleteMultipartUploadCommand({ ...target, UploadId, MultipartUpload: { Parts: this.parts } }),
                options,
              ),
        { bytes: size },
      )
      return versionOf(ETag)
    })
    this.id = undefined
    return { size, version, headers, modified: new Date(Math.floor(Date.now() / 1000) * 1000) }
  }

  /** Drops the parts of an upload that is not finished, which the server would keep and bill for. */
  async abandon(): Promise<void> {
    this.controller.abort()
    await Promise.all(this.underWay)
    const UploadId = await this.id?.catch(() => undefined)
    this.id = undefined
    if (UploadId === undefined) return
    const command = new S3.AbortMultipartUploadCommand({ ...this.bucket.at(this.key), UploadId })
    await this.bucket
      .send((client, options) => client.send(command, options))
      .catch((refusal) => hasStatus(refusal, 404) || ifMissing(refusal))
  }

  private async sendHeld(): Promise<void> {
    const { buffer, held } = this
    const sending = { bytes: held.length, signal: this.controller.signal }
    this.sent = this.size
    this.buffer = new Uint8Array(0)
    await this.startPart(async (part) => {
      const command = new S3.UploadPartCommand({ ...part, Body: held })
      const { ETag } = await this.bucket.send((client, options) => client.send(command, options), sending)
      this.spare.push(buffer)
      return ETag
    })
    this.buffer = this.spare.pop() ?? this.buffer
  }

  /** Returns once there is room for another part. */
  private async startPart(request: (part: S3.UploadPartRequest) => Promise<string | undefined>): Promise<void> {
    const { bucket, key, write } = this
    if (this.controller.signal.aborted) throw new Refusal("ECANCELED")
    this.id ??= bucket
      .send((client, options) =>
        client.send(new S3.CreateMultipartUploadCommand({ ...bucket.at(key), ...write.headers }), options),
      )
      .then((answer) => answer.UploadId)
    const part: S3.CompletedPart = { PartNumber: this.parts.length + 1 }
    this.parts.push(part)
    const done: Promise<void> = this.id
      .then(async (UploadId) => {
        part.ETag = await request({ ...bucket.at(key), UploadId, PartNumber: part.PartNumber })
      })
      .catch((thrown) => void this.failures.push(thrown))
      .then(() => void this.underWay.delete(done))
    this.underWay.add(done)
    await this.waitFor(partsAtOnce - 1)
  }

  private async waitFor(most: number): Promise<void> {
    while (this.underWay.size > most && this.failures.length === 0) await Promise.race(this.underWay)
    if (this.failures.length > 0) throw this.failures[0]
  }
}

/** Finishes `upload` once `fill` has filled it. A failure leaves nothing. */
export const complete = async (upload: Upload, fill: () => Promise<unknown>): Promise<Stored> => {
  try {
    await fill()
    return await upload.finish()
  } catch (thrown) {
    await upload.abandon().catch(() => {})
    throw thrown
  }
}

/** Copies inside the bucket. Some servers ignore the condition of a plain copy, but none that of an upload. */
export const copyObject = async (
  bucket: Bucket,
  from: string,
  source: Stored,
  to: string,
  condition: Condition,
): Promise<Stored> => {
  if (condition !== undefined || source.size === 0 || source.size > copiedPartSize) {
    const upload = new Upload(bucket, to, condition, source.headers)
    return complete(upload, () => upload.copy(from, source, source.size))
  }
  const input = { ...bucket.at(to), ...copySource(bucket, from, source) }
  const { CopyObjectResult } = await bucket
    .send((client, options) => client.send(new S3.CopyObjectCommand(input), options), { bytes: source.size })
    .catch(sourceChanged)
  return { ...source, version: versionOf(CopyObjectResult?.ETag) }
}
