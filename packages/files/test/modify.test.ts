import { describe, expect, it } from "@effect/vitest"
import { failure, inMemory, modeOf, reason, scenes, tree, withFaults } from "@pathkit/harness/scene"
import * as Fixture from "@pathkit/memory/Fixture"
import * as Confine from "@pathkit/wrappers/Confine"
import { Deferred, Effect, Exit, Fiber } from "effect"
import * as Files from "../src/Files.js"

const increment = (text: string) => `${Number(text) + 1}`
const together = { concurrency: "unbounded" } as const

/** An effect that returns once `count` fibers have run it. */
const meeting = (count: number) =>
  Effect.map(Deferred.make<void>(), (all) =>
    Effect.suspend(() => (--count === 0 ? Deferred.succeed(all, undefined) : Deferred.await(all))),
  )

const takers = {
  modify: (file, work) => Files.modify(file, (text) => Effect.as(work, increment(text))),
  "modify with a lock": (file, work) => Files.modify(file, (text) => Effect.as(work, increment(text)), { lock: true }),
  withLock: (file, work) => Files.withLock(file)(work),
}

describe.each(scenes)("modify on $name", ({ inTree }) => {
  it.effect("takes turns across confinements that spell one directory differently", () =>
    inTree({ "real/f": "0", link: Fixture.symlink("real") }, function* () {
      const through = (root: string) => Effect.provide(Files.modify("f", increment), Confine.layer(root))
      yield* Effect.forEach(["real", "link", "real", "link", "real", "link"], through, together)
      expect(yield* Files.readText("real/f")).toBe("6")
    }),
  )

  it.effect("takes turns with those that take a lock, and works inside withLock", () =>
    inTree({ f: "0" }, function* () {
      const [plain, locked] = [Files.modify("f", increment), Files.modify("f", increment, { lock: true })]
      yield* Effect.all([locked, ...Array(10).fill(plain), locked, Files.withLock("f")(plain)], together)
      expect(yield* tree).toEqual({ f: "13" })
    }),
  )

  it.effect.each(Object.keys(takers))("%s refuses exactly one of the calls that would wait in a circle", (name) =>
    inTree({ a: "0", b: "0", c: "0" }, function* () {
      for (const circle of [["aa"], ["ab", "ba"], ["ab", "bc", "ca"]]) {
        const [take, meet] = [takers[name], yield* meeting(circle.length)]
        const nested = ([outer, inner]: string) =>
          Effect.exit(
            take(
              outer,
              Effect.flatMap(meet, () => take(inner, Effect.void)),
            ),
          )
        const failed = (yield* Effect.forEach(circle, nested, together)).filter(Exit.isFailure)
        expect(yield* Effect.forEach(failed, reason)).toEqual(["Busy"])
      }
    }),
  )

  it.effect("lets nested calls wait where there is no circle, and forgets a waiter that is interrupted", () =>
    inTree({ a: "0", b: "0" }, function* () {
      const nested = takers.modify("a", Files.modify("b", increment))
      yield* Effect.all([nested, Files.modify("b", increment), nested], together)
      const meet = yield* meeting(2)
      const stuck = yield* Effect.fork(
        takers.modify(
          "a",
          Effect.flatMap(meet, () => Effect.never),
        ),
      )
      yield* meet
      yield* Fiber.interrupt(yield* Effect.fork(nested))
      yield* Fiber.interrupt(stuck)
      yield* nested
      expect(yield* tree).toEqual({ a: "3", b: "4" })
    }),
  )

  it.effect.each([false, true])("keeps the mode and the link, and heeds mode and maxBytes, with lock: %s", (lock) =>
    inTree({ f: Fixture.file("9", { mode: 0o640 }), "d/link": Fixture.symlink("../f") }, function* () {
      expect(yield* reason(Files.modify("f", increment, { lock, maxBytes: 1 }))).toBe("TooLarge")
      yield* Files.modify("d/link", increment, { lock })
      yield* Files.modify("new", increment, { lock, initial: "0", mode: 0o600 })
      expect([yield* Files.readText("f"), yield* modeOf("f"), yield* modeOf("new")]).toEqual(["10", 0o640, 0o600])
    }),
  )

  it.effect("takes only a missing file for its initial value, never one that it cannot read", () =>
    inTree({ f: "7" }, function* () {
      const unreadable = withFaults({ operation: "open", path: "f", code: "EACCES" })
      expect((yield* failure(unreadable(Files.modify("f", increment, { initial: "0" })))).code).toBe("EACCES")
      expect(yield* tree).toEqual({ f: "7" })
    }),
  )
})

it.effect.each(Object.keys(takers))("%s on one filesystem in memory does not wait for another", (name) =>
  Effect.flatMap(meeting(2), (meet) => {
    const alone = inMemory({ "/f": "0" }, {}, function* () {
      yield* takers[name]("/f", meet)
    })
    return Effect.all([alone, alone], together)
  }),
)

it.effect("1,000 calls at once all count", () =>
  inMemory({ "/f": "0" }, {}, function* () {
    yield* Effect.all(Array(1000).fill(Files.modify("/f", increment)), together)
    expect(yield* Files.readText("/f")).toBe("1000")
  }),
)
