/** From a layer's options to its driver. */
import { S3Client } from "@aws-sdk/client-s3"
import type { Driver } from "@pathkit/driver/Driver"
import { refuse } from "@pathkit/driver/errors/refusal"
import { FileError } from "@pathkit/driver/FileError"
import { callback, duration, optionsProblem, rule, type Rules } from "@pathkit/driver/service/options"
import { isUnicode } from "@pathkit/path/path/bytes"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { Bucket } from "./bucket/bucket.js"
import { Failure } from "./bucket/failures.js"
import { asking, makeDriver } from "./driver.js"
import { inside, isName } from "./tree/keys.js"

/** Which objects a layer works on, and through which client. */
export interface Options {
  readonly bucket: string
  /** The directory of the bucket that is `/`: with `"app"`, the file `/a.txt` is the object `app/a.txt`. Default: none. */
  readonly prefix?: string | undefined
  /** It stays yours to destroy. Default: one that the SDK sets up from the environment, and that ends with the layer. */
  readonly client?: S3Client | undefined
  /** The `Content-Type` of a new object, by its path. Default: `application/octet-stream`. */
  readonly contentType?: ((path: string) => string | undefined) | undefined
  /** How long the server may be silent. A request that carries bytes is given time for them too. Default: 15 seconds. */
  readonly timeout?: Duration.DurationInput | undefined
}

const trimmed = (prefix: string): string => prefix.replace(/^\/|\/$/g, "")

const isPrefix = (value: unknown): boolean =>
  typeof value === "string" && isUnicode(value) && (trimmed(value) === "" || trimmed(value).split("/").every(isName))

const rules: Rules = {
  bucket: {
    accepts: (value) => typeof value === "string" && /^(?:arn:.+|[^/\s]+)$/.test(value),
    expected: "the name of a bucket, without s3:// or a path",
    required: true,
  },
  prefix: rule(isPrefix, 'names between "/", of which none is empty, "." or ".."'),
  client: rule((value) => typeof (value as S3Client | null)?.send === "function", "an S3Client"),
  contentType: callback,
  timeout: rule(
    (value) => duration.accepts(value) && Duration.toMillis(Duration.decode(value as Duration.DurationInput)) > 0,
    `${duration.expected}, and above zero`,
  ),
}

/** A server that is named by its address or as `localhost` has no host name for each bucket, nor have most but Amazon's. */
const clientFromEnvironment = (): S3Client => {
  const { env = {} } = (globalThis as { process?: { env?: Record<string, string | undefined> } }).process ?? {}
  return new S3Client({ forcePathStyle: Boolean(env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL) })
}

/** One request shows whether the server, the bucket and the credentials are right. */
export const connect = (options: Options): Effect.Effect<Driver, FileError, Scope.Scope> =>
  Effect.gen(function* () {
    const problem = optionsProblem(options, rules)
    if (problem) return yield* refuse({ operation: "open", path: "s3://" }, "InvalidArgument", problem)
    const { bucket: name, contentType, timeout = "15 seconds" } = options
    const prefix = inside(trimmed(options.prefix ?? ""))
    const client =
      options.client ??
      (yield* Effect.acquireRelease(Effect.sync(clientFromEnvironment), (own) => Effect.sync(() => own.destroy())))
    const server = yield* Effect.promise(async () => client.config?.endpoint?.().catch(() => undefined))
    const address = `s3://${server ? `${server.hostname}:${server.port ?? ""}` : ""}/${name}`
    const bucket = new Bucket({
      client,
      name,
      address,
      prefix,
      contentType,
      timeout: Duration.toMillis(Duration.decode(timeout)),
    })
    const probe = (): Promise<unknown> =>
      bucket.page("", { MaxKeys: 1 }).catch((thrown) => {
        // Credentials that may not list can still read a file.
        if (!(thrown instanceof Failure && thrown.answer === "AccessDenied")) throw thrown
      })
    yield* Effect.mapError(asking("open", `s3://${name}/${prefix}`, probe), (error) =>
      error.code === "ENODEV" ? new FileError({ ...error, reason: "NotFound" }) : error,
    )
    return makeDriver(bucket)
  })
