import { describe, expect, it } from "@effect/vitest"
import { failure, handleCounter, inMemory, reason, scenes, withFaults } from "@pathkit/harness/scene"
import { Effect } from "effect"
import { createHash } from "node:crypto"
import { vi } from "vitest"
import * as Files from "../src/Files.js"

const algorithms = ["sha256", "sha512", "sha1", "md5"] as const
const large = Uint8Array.from({ length: 300_001 }, (_, index) => index % 251)
const digest = (algorithm: string, bytes: Uint8Array) => createHash(algorithm).update(bytes).digest("hex")

describe.each(scenes)("hash on $name", ({ inTree }) => {
  it.effect("is SHA-256 in lower-case hex, unless another is named", () =>
    inTree({ abc: "abc", empty: "", large }, function* () {
      expect(yield* Files.hash("abc")).toBe("ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad")
      expect(yield* Files.hash("empty", { algorithm: "md5" })).toBe("d41d8cd98f00b204e9800998ecf8427e")
      for (const algorithm of algorithms)
        expect(yield* Files.hash("large", { algorithm })).toBe(digest(algorithm, large))
    }),
  )

  it.effect("fails for what cannot be read, and closes the file", () =>
    inTree({ d: {}, large }, function* () {
      expect(yield* reason(Files.hash("missing"))).toBe("NotFound")
      expect(yield* reason(Files.hash("d"))).toBe("IsADirectory")
      expect((yield* failure(Files.hash("large", { algorithm: "crc" as never }))).message).toContain('"sha256"')
      const { count, watched } = handleCounter()
      const broken = withFaults({ operation: "read", code: "EIO" })
      expect(yield* failure(watched(broken(Files.hash("large"))))).toMatchObject({ code: "EIO" })
      expect(count).toEqual({ open: 0, most: 1 })
    }),
  )
})

it.effect("hash gives the same where the platform has no digests", () =>
  inMemory({ "/large": large }, {}, function* () {
    const probe = vi.spyOn(process, "getBuiltinModule").mockReturnValue(undefined)
    const found = yield* Effect.ensuring(
      Effect.forEach(algorithms, (algorithm) => Files.hash("/large", { algorithm })),
      Effect.sync(() => probe.mockRestore()),
    )
    expect(found).toEqual(algorithms.map((algorithm) => digest(algorithm, large)))
  }),
)
