/** The test kit under Effect 4's own `@effect/vitest`. The suite in the checkout has only a stand-in for that. */
import { describe, expect, it, layer } from "@effect/vitest"
import { Effect, Fiber, Layer, Stream } from "effect"
import { Files, Walker } from "effect-pathkit/v4"
import { MemoryFs } from "effect-pathkit/v4/memory"
import { Conformance, Faults } from "effect-pathkit/v4/testing"
import { itOnMemoryAndDisk } from "effect-pathkit/v4/vitest"
import { TestClock } from "effect/testing"

itOnMemoryAndDisk("walks what it wrote", { "a.txt": "a" }, (root) =>
  Effect.gen(function* () {
    yield* Files.writeAtomic("b.txt", "b")
    expect(yield* Stream.runCollect(Walker.files(root))).toEqual([`${root}a.txt`, `${root}b.txt`])
  }),
)

it.effect("follows the test's clock", () =>
  Effect.gen(function* () {
    const writing = yield* Effect.forkChild(Files.writeText("/a", "late"))
    yield* TestClock.adjust("1 hour")
    yield* Fiber.join(writing)
    expect((yield* Files.stat("/a")).mtime.getTime()).toBe(3_600_000)
  }).pipe(Effect.provide(Layer.provide(Faults.layer([{ operation: "open", delay: "1 hour" }]), MemoryFs.layer()))),
)

layer(MemoryFs.layer({ "/a": "old" }))("a layer that tests share", (it) => {
  it.effect("is written by one", () => Files.writeText("/a", "new"))
  it.effect("and read by the next", () => Effect.map(MemoryFs.dump(), (tree) => expect(tree).toHaveFile("/a", "new")))
})

describe("conformance", () => Conformance.register(it, MemoryFs.layer()))
