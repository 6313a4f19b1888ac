import { describe, expect, it } from "@effect/vitest"
import { Crashes, Faults, Races } from "@pathkit/entries/testing"
import * as Files from "@pathkit/files/Files"
import { Deferred, Effect, Fiber, Schedule } from "effect"

const fixture = { "/count": "0" }
const increment = Effect.flatMap(Files.readText("/count"), (text) => Files.writeAtomic("/count", `${Number(text) + 1}`))
const counts = (expected: string) => Effect.map(Files.readText("/count"), (text) => text === expected)
const race = (run, other = run, check: any = counts("2")) => Races.explore({ fixture, run, other, check }) // eslint-disable-line @typescript-eslint/no-explicit-any
const claim = Files.writeText("/lock", "", { exclusive: true })
const holding = (take) =>
  Effect.acquireUseRelease(
    Effect.interruptible(take),
    () => increment,
    () => Effect.orDie(Files.remove("/lock")),
  )

describe.each([
  ["a TestClock", it.effect],
  ["the real clock", it.live],
])("under %s", (_, test) => {
  test("finds a lost update, even where fibers would take turns", () =>
    Effect.gen(function* () {
      const found = yield* Effect.flip(race(Files.modify("/count", (text) => `${Number(text) + 1}`)))
      expect(found).toMatchObject({ _tag: "Counterexample", reason: "Check", state: { "/count": "1" } })
    }))

  test("goes on with run where other polls, with or without sleeping", () =>
    Effect.gen(function* () {
      for (const take of [Effect.retry(claim, Schedule.spaced("2 millis")), Effect.retry(claim, Schedule.forever)]) {
        expect((yield* race(holding(take))).explored).toBeGreaterThan(10)
      }
    }))

  test("goes on with run where other waits without a call", () =>
    Effect.gen(function* () {
      const turn = yield* Effect.makeSemaphore(1)
      yield* race(turn.withPermits(1)(increment))
    }))

  test("does not take a sleep for a wait", () =>
    Effect.gen(function* () {
      const run = Effect.flatMap(Files.exists("/f"), (taken) => (taken ? Effect.void : Files.writeText("/f", "run")))
      const other = Effect.all([Effect.sleep(2), Files.exists("/f"), Effect.sleep(2), Files.writeText("/f", "other")])
      const check = Effect.map(Files.readText("/f"), (text) => text === "other")
      expect((yield* Effect.flip(race(run, other, check))).message).toContain("when other comes after call 1,")
    }))
})

it.effect("tells who made each call, and how both ended", () =>
  Effect.gen(function* () {
    const run = Effect.flatMap(Files.exists("/count"), (there) => (there ? Files.size("/count") : Effect.void))
    const other = Files.rename("/count", "/moved")
    const { message } = yield* Effect.flip(race(run, other, ({ succeeded }) => Effect.succeed(succeeded)))
    expect(message.split("\n")).toEqual([
      "when other comes after call 1, the check fails: it gives false",
      "The calls:",
      "  1. run:   stat /count",
      "  2. other: rename /count to /moved",
      "  3. run:   stat /count: ENOENT",
      "  run fails: cannot stat /count: there is no such file or directory (ENOENT); other succeeds",
      "The disk then held:",
      '  /moved: "0"',
    ])
  }),
)

it.effect("tries other in every gap, and shows the check both results", () =>
  Effect.gen(function* () {
    const seen = []
    const look = Files.exists("/count")
    const result = yield* race(Effect.all([look, look]), Files.remove("/count"), ({ exit, otherSucceeded }) =>
      Effect.map(exit, (looks) => seen.push(`${looks} ${otherSucceeded}`)),
    )
    expect(result).toEqual({ explored: 3 })
    expect(seen).toEqual(["true,true true", "false,false true", "true,false true"])
  }),
)

it.effect("objects to a run that fails by itself, to a defect, and to a missing other", () =>
  Effect.gen(function* () {
    const reason = (run, other) => Effect.map(Effect.flip(race(run, other, Effect.void)), (found) => found.reason)
    expect(yield* reason(Files.readText("/missing"), Effect.void)).toBe("Run")
    expect(yield* reason(increment, Effect.die("bug"))).toBe("Defect")
    expect(yield* reason(increment, null)).toBe("InvalidArgument")
    yield* race(Effect.orDie(increment), Files.remove("/count"), Effect.void)
  }),
)

it.live("can be interrupted while run stands still where it cannot be", () =>
  Effect.gen(function* () {
    const inGap = yield* Deferred.make<void>()
    const other = Effect.flatMap(Files.exists("/done"), (done) =>
      done ? Effect.void : Effect.flatMap(Deferred.succeed(inGap, undefined), () => Effect.never),
    )
    const fiber = yield* Effect.fork(race(Effect.uninterruptible(Files.writeText("/done", "")), other, Effect.void))
    yield* Deferred.await(inGap)
    yield* Fiber.interrupt(fiber)
    expect((yield* Fiber.await(fiber))._tag).toBe("Failure")
  }),
)

it.effect("a check that gives false objects, in every explorer", () =>
  Effect.gen(function* () {
    const scenario = { run: Effect.void, check: Effect.succeed(false) }
    for (const explored of [
      Faults.explore(scenario),
      Crashes.explore(scenario),
      race(Effect.void, Effect.void, scenario.check),
    ]) {
      expect(yield* Effect.flip(explored)).toMatchObject({ _tag: "Counterexample", reason: "Check" })
    }
  }),
)
