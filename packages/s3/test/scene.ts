import { it } from "@effect/vitest"
import { type Server, type Store, storeOn } from "@pathkit/harness/s3/servers"
import { Effect } from "effect"
import { createHash } from "node:crypto"

export const MiB = 1024 * 1024

/** Bytes of which no two mebibytes are alike. */
export const noise = (size: number, seed = "a"): Uint8Array =>
  createHash("shake128", { outputLength: size }).update(seed).digest()

export const digest = (...chunks: ReadonlyArray<Uint8Array>): string =>
  chunks.reduce((hash, chunk) => hash.update(chunk), createHash("md5")).digest("hex")

export const reasonOf = (call) => Effect.map(Effect.flip(call), (error) => error.reason)

/** The names of the requests that `call` makes. */
export const requestsOf = (store: Store, call) =>
  Effect.suspend(() => {
    const before = store.requests.length
    return Effect.map(call, () => store.requests.slice(before).map(({ name }) => name))
  })

/** A test on an empty prefix, into which another tool has put `objects`. */
export const testOn =
  (server: Server) =>
  (name: string, objects: Record<string, string | Uint8Array>, body: (store: Store) => Generator<never, void>): void =>
    it.live(name, () =>
      Effect.gen(function* () {
        const store = storeOn(server)
        yield* Effect.promise(() => store.raw.put(objects))
        yield* Effect.provide(Effect.scoped(Effect.gen(() => body(store))), store.layer)
      }),
    )
