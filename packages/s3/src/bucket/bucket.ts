/** The objects under one prefix. A key here is without that prefix. Each call rejects with a `Refusal`. */
import * as S3 from "@aws-sdk/client-s3"
import { Refusal } from "@pathkit/memory/volume/refusal"
import { Failure, failureOf, ifMissing } from "./failures.js"
import { forEach, makeSlots } from "./slots.js"

/** One version of an object, as a listing tells of it. */
export interface Listed {
  readonly size: number
  /** The ETag, in its quotes. */
  readonly version: string
  readonly modified: Date
}

/** What an object is served with, and keeps when it is copied or written anew. */
export type Headers = Pick<
  S3.PutObjectRequest,
  "CacheControl" | "ContentDisposition" | "ContentEncoding" | "ContentLanguage" | "ContentType" | "Metadata"
>

export interface Stored extends Listed {
  readonly headers: Headers
}

export interface Page {
  /** `listed` is missing for a common prefix. */
  readonly keys: ReadonlyArray<{ readonly key: string; readonly listed?: Listed }>
  readonly next: string | undefined
}

export interface Settings {
  readonly client: S3.S3Client
  readonly name: string
  /** Tells this bucket from one of its name on another server. */
  readonly address: string
  /** Empty, or with a final `/`. */
  readonly prefix: string
  /** How long the server may be silent, in milliseconds. */
  readonly timeout: number
  readonly contentType: ((path: string) => string | undefined) | undefined
}

export interface Sending {
  readonly signal?: AbortSignal | undefined
  /** How much must be sent or copied before the answer can come. */
  readonly bytes?: number
}

/** The SDK has 50 sockets. A request waits here for one, so that its wait is not taken for the server's silence. */
const mostRequests = 48

/** The pace that a transfer is given time for, in bytes a millisecond. */
const slowest = 32

const backslash = "\uf05c"

const longestTimer = 2 ** 31 - 1

export const versionOf = (tag: string = ""): string => (tag.endsWith('"') ? tag : `"${tag}"`)

const listedOf = (size: number | undefined, tag: string | undefined, time: Date | undefined): Listed => ({
  size: size ?? 0,
  version: versionOf(tag),
  // Some servers list a time more exactly than they can give it in a header.
  modified: new Date(Math.floor(Number(time ?? 0) / 1000) * 1000),
})

export const storedOf = (answer: S3.HeadObjectOutput, size: number | undefined): Stored => {
  const { CacheControl, ContentDisposition, ContentEncoding, ContentLanguage, ContentType, Metadata } = answer
  const headers = { CacheControl, ContentDisposition, ContentEncoding, ContentLanguage, ContentType, Metadata }
  return { ...listedOf(size, answer.ETag, answer.LastModified), headers }
}

export class Bucket {
  /**
   * SeaweedFS answers a GET of a directory as if that were an empty file. It also takes a backslash for a `/`, so there
   * a key has the private character in its place that Cygwin uses. The first listing tells which server it is.
   */
  isSeaweed = false
  private readonly inSlot = makeSlots(mostRequests)

  constructor(readonly settings: Settings) {}

  at(key: string): { readonly Bucket: string; readonly Key: string } {
    const { name, prefix } = this.settings
    return { Bucket: name, Key: prefix + (this.isSeaweed ? key.replaceAll("\\", backslash) : key) }
  }

  /** The headers of a new object. */
  headersFor(key: string): Headers {
    return { ContentType: this.settings.contentType?.(`/${key}`) }
  }

  /** Runs one request, and gives up when the server is silent for too long. `alive` says that it has been heard from. */
  send<A>(
    request: (client: S3.S3Client, options: { abortSignal: AbortSignal }, alive: () => void) => Promise<A>,
    { bytes = 0, signal }: Sending = {},
  ): Promise<A> {
    const { client, name, timeout } = this.settings
    const patience = Math.min(timeout + bytes / slowest, longestTimer)
    return this.inSlot(() => {
      const controller = new AbortController()
      let timer: ReturnType<typeof setTimeout> | undefined
      let cancel = (): void => {}
      return new Promise<A>((resolve, reject) => {
        const stop = (refusal: Refusal): void => {
          reject(refusal)
          controller.abort()
        }
        const detail = `the server was silent for ${Math.round(patience)} ms; check the endpoint, or raise timeout`
        const alive = (): void => {
          clearTimeout(timer)
          if (!controller.signal.aborted) timer = setTimeout(() => stop(new Failure("ETIMEDOUT", detail)), patience)
        }
        cancel = () => stop(new Refusal("ECANCELED"))
        if (signal?.aborted) return cancel()
        signal?.addEventListener("abort", cancel)
        alive()
        request(client, { abortSignal: controller.signal }, alive).then(resolve, (thrown) =>
          reject(failureOf(thrown, name)),
        )
      }).finally(() => {
        clearTimeout(timer)
        signal?.removeEventListener("abort", cancel)
      })
    })
  }

  head(key: string): Promise<Stored | undefined> {
    return this.send((client, options) => client.send(new S3.HeadObjectCommand(this.at(key)), options)).then(
      (answer) => storedOf(answer, answer.ContentLength),
      ifMissing,
    )
  }

  /** One page of the keys that start with `start`. It may be short or empty though more follow. */
  async page(start: string, query: Partial<S3.ListObjectsV2Request>): Promise<Page> {
    const { name, prefix } = this.settings
    const Prefix = this.at(start).Key
    const command = new S3.ListObjectsV2Command({ ...query, Bucket: name, Prefix, EncodingType: "url" })
    command.middlewareStack.add(
      (next) => async (args) => {
        const result = await next(args)
        const { headers } = result.response as { headers?: Record<string, string> }
        this.isSeaweed ||= headers?.server?.startsWith("SeaweedFS") === true
        return result
      },
      { step: "deserialize", priority: "low" },
    )
    const answer = await this.send((client, options) => client.send(command, options))
    const decode = (text: string = ""): string =>
      answer.EncodingType === "url" ? decodeURIComponent(text.replaceAll("+", " ")) : text
    const all = [
      ...(answer.Contents ?? []).map((one) => ({
        key: decode(one.Key),
        listed: listedOf(one.Size, one.ETag, one.LastModified),
      })),
      ...(answer.CommonPrefixes ?? []).map((one) => ({ key: decode(one.Prefix) })),
    ]
    const keys = all.flatMap((one) => {
      const key = one.key.slice(prefix.length)
      return one.key.startsWith(Prefix) ? { ...one, key: this.isSeaweed ? key.replaceAll(backslash, "\\") : key } : []
    })
    return { keys, next: answer.IsTruncated ? answer.NextContinuationToken : undefined }
  }

  /** The keys of every page. */
  async *keys(start: string, query: Partial<S3.ListObjectsV2Request> = {}): AsyncGenerator<Page["keys"][number]> {
    let next: string | undefined
    do {
      const page = await this.page(start, { ...query, ContinuationToken: next })
      yield* page.keys
      next = page.next
    } while (next !== undefined)
  }

  /**
   * The keys under a directory, of which one may come twice, for a caller that wants `count`. On SeaweedFS a flat page of a few keys can be
   * used up by emptied directories, and then says that no more follow.
   */
  async *firstKeys(start: string, count: number): AsyncGenerator<string> {
    const query = this.isSeaweed ? { Delimiter: "/", MaxKeys: 16 } : { MaxKeys: count }
    for await (const { key, listed } of this.keys(start, query)) {
      if (listed || key === start) yield key
      else {
        for await (const below of this.keys(start)) yield below.key
        return
      }
    }
  }

  /** A missing key is no failure. */
  async delete(key: string): Promise<void> {
    await this.send((client, options) => client.send(new S3.DeleteObjectCommand(this.at(key)), options)).catch(
      ifMissing,
    )
  }

  /** Gives the failure of each key that stays. */
  async deleteMany(keys: ReadonlyArray<string>): Promise<ReadonlyMap<string, Refusal>> {
    const { name, prefix } = this.settings
    const failures = new Map<string, Refusal>()
    const failing = (some: ReadonlyArray<string>) => (refusal: Refusal) => {
      for (const key of some) failures.set(key, refusal)
    }
    const batch = async (some: ReadonlyArray<string>): Promise<void> => {
      const input = { Bucket: name, Delete: { Quiet: true, Objects: some.map((key) => ({ Key: this.at(key).Key })) } }
      const { Errors = [] } = await this.send(
        (client, options) => client.send(new S3.DeleteObjectsCommand(input), options),
        { bytes: some.length * 1000 },
      )
      for (const { Code, Key = "", Message } of Errors) {
        if (Code === "NoSuchKey") continue
        const key = Key.slice(prefix.length)
        const detail = `the server answered ${Code}: ${Message}`
        failing(some.includes(key) ? [key] : some)(new Failure(Code === "AccessDenied" ? "EACCES" : "EIO", detail))
      }
    }
    // XML cannot carry these characters, and some servers trim the space around a key.
    const isAwkward = (key: string): boolean => /[\p{Cc}\ufffe\uffff]|^\s|\s$/u.test(key)
    await forEach(keys.filter(isAwkward), (key) => this.delete(key).catch(failing([key])))
    const plain = keys.filter((key) => !isAwkward(key))
    for (let start = 0; start < plain.length; start += 1000) {
      const some = plain.slice(start, start + 1000)
      await batch(some).catch(failing(some))
    }
    return failures
  }
}
