/** Moves a `TestClock` for a program that sleeps. The test cannot: it does not know when each of the many runs begins. */
import { realPause } from "@pathkit/driver/concurrency/realPause"
import * as Clocks from "@pathkit/seam/Clocks"
import type * as Clock from "effect/Clock"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"

interface TestClock extends Clock.Clock {
  readonly adjust: (millis: number) => Effect.Effect<void>
}

interface Sleeper {
  readonly until: number
}

const isTestClock = (clock: Clock.Clock): clock is TestClock => "adjust" in clock

/** `clock`, with each of its sleeps run through `around`. */
export const aroundSleeps = (
  clock: Clock.Clock,
  around: (sleep: Effect.Effect<void>, duration: Duration.Duration) => Effect.Effect<void>,
): Clock.Clock => {
  const sleep: Clock.Clock["sleep"] = (duration) => around(clock.sleep(duration), duration)
  return Object.assign(Object.create(clock) as Clock.Clock, { sleep })
}

/** `clock`, with `sleepers` kept up to date. */
const observed = (clock: TestClock, sleepers: Set<Sleeper>): Clock.Clock =>
  aroundSleeps(clock, (sleep, duration) =>
    Effect.flatMap(clock.currentTimeMillis, (now) => {
      const sleeper = { until: now + Duration.toMillis(duration) }
      sleepers.add(sleeper)
      return Effect.ensuring(
        sleep,
        Effect.sync(() => sleepers.delete(sleeper)),
      )
    }),
  )

/** A long sleep is more likely a timeout around work that is still going on, so it is given longer. In real milliseconds. */
const patience = (millis: number): number => Math.min(millis / 200, 50)

const wakeWhenIdle = (clock: TestClock, sleepers: ReadonlySet<Sleeper>, calls: () => number): Effect.Effect<never> => {
  const earliest = (): number => [...sleepers].reduce((least, { until }) => Math.min(least, until), Infinity)
  return Effect.forever(
    Effect.gen(function* () {
      const [until, made] = [earliest(), calls()]
      yield* realPause(until === Infinity ? 1 : patience(until - (yield* clock.currentTimeMillis)))
      if (until === Infinity || until !== earliest() || made !== calls()) return
      yield* clock.adjust(Math.max(0, until - (yield* clock.currentTimeMillis)))
    }),
  )
}

/** Under a `TestClock`, skips to the end of the next sleep of `effect` whenever the count of its `calls` stands still. */
export const skippingSleeps = <A, E, R>(effect: Effect.Effect<A, E, R>, calls: () => number): Effect.Effect<A, E, R> =>
  Effect.clockWith((clock) => {
    if (!isTestClock(clock)) return effect
    const sleepers = new Set<Sleeper>()
    return Effect.acquireUseRelease(
      Effect.fork(Effect.interruptible(wakeWhenIdle(clock, sleepers, calls))),
      () => Clocks.provide(effect, observed(clock, sleepers)),
      (waker) => Fiber.interrupt(waker),
    )
  })
