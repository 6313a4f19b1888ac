import { describe, expect, it } from "@effect/vitest"
import { Crashes, Faults } from "@pathkit/entries/testing"
import * as Files from "@pathkit/files/Files"
import { Clock, Effect, Schedule } from "effect"

const save = Files.writeText("/f", "new")

describe("under a TestClock", () => {
  it.effect("a retry with a delay gets through, before the timeout around it", () =>
    Faults.explore({
      run: save.pipe(Effect.retry(Schedule.spaced("1 second")), Effect.timeout("1500 millis")),
      check: ({ succeeded }) => Effect.sync(() => expect(succeeded).toBe(true)),
    }),
  )

  it.effect("sleeps end in the order of their times, in the program, its finalizers and the check", () =>
    Effect.gen(function* () {
      const woken = []
      const nap = (millis) =>
        Effect.flatMap(Effect.sleep(millis), () => Effect.map(Clock.currentTimeMillis, (now) => woken.push(now)))
      const run = Effect.ensuring(Effect.forEach([3_600_000, 5, 70], nap, { concurrency: 3 }), nap(1))
      yield* Faults.explore({ run, check: nap(1) })
      expect(woken).toEqual([5, 70, 3_600_000, 3_600_001, 3_600_002])
    }),
  )

  it.effect("a timeout does not cut short a program that is busy", () =>
    Crashes.explore({
      run: Effect.timeout(
        Effect.forEach(Array(1000).fill("/f"), (path) => Files.exists(path)),
        "1 millis",
      ),
      check: Effect.void,
    }),
  )

  it.effect("a delay of Faults.layer passes", () =>
    Crashes.explore({ run: Effect.provide(save, Faults.layer([{ delay: "1 second" }])), check: Effect.void }),
  )
})
