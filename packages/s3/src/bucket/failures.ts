/** From what the SDK throws to the errno and the words of a `FileError`. */
import type { Code } from "@pathkit/driver/FileError"
import { Refusal } from "@pathkit/memory/volume/refusal"

/** What the SDK adds to an error. A HEAD has no body, so its error has a status and no telling name. */
interface Thrown extends Error {
  readonly code?: string
  readonly $metadata?: { readonly httpStatusCode?: number; readonly attempts?: number }
}

/** A request that failed. It keeps nothing of the SDK's error but words, since that can hold a signed request. */
export class Failure extends Refusal {
  constructor(
    code: Code,
    detail: string | undefined,
    /** That of the last answer, if one came. */
    readonly status?: number,
    /** Whether the SDK sent it more than once, so that an earlier attempt may have worked. */
    readonly wasRepeated: boolean = false,
    /** The server's name for it. */
    readonly answer?: string,
  ) {
    super(code, { detail })
  }
}

const badCredentials = /^(?:InvalidAccessKeyId|SignatureDoesNotMatch|ExpiredToken|InvalidToken|TokenRefreshRequired)$/

const explain = ({ $metadata, code, message, name }: Thrown, bucket: string): readonly [Code, string?] => {
  const status = $metadata?.httpStatusCode
  const answer = `the server answered ${status}${/^Unknown|^\d+$/.test(name) ? "" : ` ${name}`}`
  // Not ENOENT, which `exists` and `force` would take for an answer.
  if (name === "NoSuchBucket") return ["ENODEV", `there is no bucket ${JSON.stringify(bucket)}; check its name`]
  if (name === "NoSuchUpload") return ["ESTALE", "the server has dropped the upload; write the file again"]
  if (name === "CredentialsProviderError") return ["EACCES", `the AWS SDK has no credentials: ${message}`]
  if (badCredentials.test(name)) return ["EACCES", `the credentials are wrong, or have expired: ${answer}`]
  if (name === "KeyTooLongError") return ["ENAMETOOLONG"]
  if (name === "EntityTooLarge") return ["EFBIG"]
  if (status === 301) return ["ENODEV", `the bucket ${JSON.stringify(bucket)} is in another region; set that region`]
  if (status === 401 || status === 403) {
    return ["EACCES", `${answer}; check the credentials, and that they may list ${JSON.stringify(bucket)} and do this`]
  }
  if (status === 404) return ["ENOENT"]
  if (status === 429 || status === 503) return ["EBUSY", `${answer} to each attempt; slow down, and try again`]
  if (status === 501) return ["ENOTSUP", `${answer}: it does not offer what this needs`]
  if (status === 507) return ["ENOSPC"]
  if (status !== undefined && status >= 300) return ["EIO", `${answer}: ${message}`]
  return code === undefined
    ? ["EIO", `the request failed: ${message || name}`]
    : ["ENOTCONN", `cannot reach the server, or lost the connection: ${message || code}; check the endpoint`]
}

export const failureOf = (thrown: unknown, bucket: string): Refusal => {
  if (thrown instanceof Refusal) return thrown
  const error: Thrown = thrown instanceof Error ? thrown : new Error(String(thrown))
  const [code, detail] = explain(error, bucket)
  return new Failure(code, detail, error.$metadata?.httpStatusCode, (error.$metadata?.attempts ?? 1) > 1, error.name)
}

export const hasStatus = (thrown: unknown, ...statuses: ReadonlyArray<number>): boolean =>
  thrown instanceof Failure && statuses.includes(thrown.status ?? 0)

/** For `catch`: `undefined` where there is no such object. */
export const ifMissing = (thrown: unknown): undefined => {
  if (thrown instanceof Refusal && thrown.code === "ENOENT") return undefined
  throw thrown
}
