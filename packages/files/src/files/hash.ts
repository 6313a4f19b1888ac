/** The digest of a file's contents. */
import type { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { withAnyOpened } from "@pathkit/driver/handles/scoped"
import * as Effect from "effect/Effect"
import type { Digest } from "../vendor/digests.js"

/** The algorithms of `hash`. SHA-1 and MD5 are for matching other tools: their collisions can be made on purpose. */
export type HashAlgorithm = "sha256" | "sha512" | "sha1" | "md5"

/** Which digest `hash` gives. */
export interface HashOptions {
  /** Default: `"sha256"`. */
  readonly algorithm?: HashAlgorithm | undefined
}

/** Web Crypto takes only whole messages, so it is no use here. A runtime in FIPS mode throws for MD5. */
const platformDigest = (algorithm: HashAlgorithm): Digest | undefined => {
  try {
    return globalThis.process.getBuiltinModule("node:crypto").createHash(algorithm)
  } catch {
    return undefined
  }
}

const startDigest = (algorithm: HashAlgorithm): Effect.Effect<Digest> => {
  const digest = platformDigest(algorithm)
  return digest
    ? Effect.succeed(digest)
    : Effect.promise(async () => (await import("../vendor/digests.js")).createHash(algorithm))
}

// A driver may set aside all that it is asked for, so the steps grow only as the file proves large.
const smallestStep = 64 * 1024
const largestStep = 1024 * 1024

export const hash = (driver: Driver, path: string, options?: HashOptions): Effect.Effect<string, FileError> =>
  withAnyOpened(driver, path, undefined, (handle) =>
    Effect.gen(function* () {
      const digest = yield* startDigest(options?.algorithm ?? "sha256")
      for (let step = smallestStep; ;) {
        const chunk = yield* driver.read(handle, step)
        if (chunk.length === 0) break
        digest.update(chunk)
        if (chunk.length === step) step = Math.min(2 * step, largestStep)
      }
      return Array.from(digest.digest(), (byte) => byte.toString(16).padStart(2, "0")).join("")
    }),
  )
