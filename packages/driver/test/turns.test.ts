import { expect, it } from "@effect/vitest"
import { Deferred, Effect, Fiber } from "effect"
import { makeTurns } from "../src/concurrency/turns.js"

const settle = Effect.sleep(2)

it.live("shared work runs together, but not past work that came earlier to be alone", () =>
  Effect.gen(function* () {
    const { alone, isIdle, shared } = makeTurns()
    const [log, gate] = [[] as Array<string>, yield* Deferred.make<void>()]
    const work = (name: string) =>
      Effect.flatMap(
        Effect.sync(() => log.push(name)),
        () => Deferred.await(gate),
      )
    const fibers = []
    for (const turn of [shared(work("a")), shared(work("b")), alone(work("c")), shared(work("d"))]) {
      fibers.push(yield* Effect.fork(turn))
      yield* settle
    }
    expect(log).toEqual(["a", "b"])
    yield* Deferred.succeed(gate, undefined)
    yield* Effect.forEach(fibers, Fiber.join)
    expect(log).toEqual(["a", "b", "c", "d"])
    expect(isIdle()).toBe(true)
  }),
)

it.live("one that is interrupted, waiting or working, holds nobody up", () =>
  Effect.gen(function* () {
    const { alone, isIdle, shared } = makeTurns()
    const reader = yield* Effect.fork(shared(Effect.never))
    yield* settle
    const writer = yield* Effect.fork(alone(Effect.die("it never has a turn")))
    yield* settle
    const last = yield* Effect.fork(shared(Effect.succeed("ran")))
    yield* Fiber.interrupt(writer)
    expect(yield* Fiber.join(last)).toBe("ran")
    yield* Fiber.interrupt(reader)
    expect(isIdle()).toBe(true)
  }),
)

it.live("5,000 short turns come in order, with a flat stack", () =>
  Effect.gen(function* () {
    const { alone } = makeTurns()
    const order: Array<number> = []
    const all = Array.from({ length: 5000 }, (_, index) => index)
    const turn = (index: number) => alone(Effect.map(index === 0 ? settle : Effect.void, () => order.push(index)))
    yield* Effect.forEach(all, turn, { concurrency: "unbounded" })
    expect(order).toEqual(all)
  }),
)
