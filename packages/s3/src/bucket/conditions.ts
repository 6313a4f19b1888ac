/**
 * Conditional writes whose outcome is known. The SDK repeats a request whose answer was lost, and a write that had worked
 * is then refused as if another had come first. So such a write leaves a token in the object's metadata, in front of
 * those of the versions before it, and after a failure the object says what happened.
 */
import { Refusal } from "@pathkit/memory/volume/refusal"
import type { Bucket, Headers, Stored } from "./bucket.js"
import { Failure, hasStatus } from "./failures.js"

/** What a write may replace: only this version, nothing, or anything. */
export type Condition = Stored | "absent" | undefined

const field = "pathkit-writes"
const tokenLength = 10
const mostTokens = 40

/** How often a write is sent again that the server refused for racing another. */
const mostRaces = 8

/** Newest first. It ends with what stands for a version of another tool's, or for no object, unless it was cut short. */
const historyOf = (version: Condition): ReadonlyArray<string> =>
  typeof version === "object"
    ? (version.headers.Metadata?.[field]?.split(".") ?? [version.version.replace(/\W/g, "").slice(0, tokenLength)])
    : ["none"]

export const refusalOf = (condition: Condition): Refusal =>
  condition === "absent"
    ? new Refusal("EEXIST")
    : new Refusal("EAGAIN", { detail: "it was changed or removed meanwhile, and nothing was written; try again" })

/** One write of an object. */
export class Write {
  /** To be given to the request that begins the object. */
  readonly headers: Headers
  private readonly token: string

  constructor(
    private readonly bucket: Bucket,
    private readonly key: string,
    private readonly condition: Condition,
    headers: Headers,
  ) {
    const random = crypto.getRandomValues(new Uint8Array(tokenLength))
    this.token = Array.from(random, (byte) => (byte % 36).toString(36)).join("")
    const history = [this.token, ...(condition ? historyOf(condition) : [])].slice(0, mostTokens).join(".")
    this.headers = { ...headers, Metadata: { ...headers.Metadata, [field]: history } }
  }

  /** Runs `request`, which puts the object in place and gives its version. EEXIST and EAGAIN mean that it did not. */
  async commit(request: (terms: { IfMatch?: string; IfNoneMatch?: string }) => Promise<string>): Promise<string> {
    const { condition } = this
    const terms = condition === "absent" ? { IfNoneMatch: "*" } : condition ? { IfMatch: condition.version } : {}
    for (let races = 0, wasRepeated = false; ; races++) {
      try {
        return await request(terms)
      } catch (thrown) {
        if (!(thrown instanceof Failure)) throw thrown
        wasRepeated ||= thrown.wasRepeated
        if (thrown.status !== 409 || races === mostRaces) return this.settle(thrown, wasRepeated)
        await new Promise((resolve) => setTimeout(resolve, Math.random() * 10 * 2 ** races))
      }
    }
  }

  private async settle(failure: Failure, wasRepeated: boolean): Promise<string> {
    const { bucket, condition, key, token } = this
    const isRefused = hasStatus(failure, 409, 412) || (typeof condition === "object" && failure.code === "ENOENT")
    const isAnswered = failure.status !== undefined && failure.status >= 300 && failure.status < 500
    const isDoubtful = wasRepeated || !isAnswered
    const now = await bucket.head(key).catch(() => undefined)
    const history = now ? historyOf(now) : []
    if (now && history.includes(token)) return now.version
    // A request that has had no answer may still arrive, unless another write has spoilt its condition.
    const isOvertaken = isRefused && history.includes(historyOf(condition)[0])
    if (!isDoubtful || isOvertaken) throw isRefused ? refusalOf(condition) : failure
    if (condition === undefined) throw failure
    const cause = failure.more?.detail ?? `the server answered ${failure.status}`
    throw new Refusal("EIO", { detail: `it is not known whether it was written, so read it first; ${cause}` })
  }
}
