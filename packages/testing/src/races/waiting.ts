/** Tells when the second process of a race has to wait for the first, which stands still until it does. */
import { realPause } from "@pathkit/driver/concurrency/realPause"
import * as Clocks from "@pathkit/seam/Clocks"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import { aroundSleeps } from "../explore/time.js"
import type { Call } from "../intercept/call.js"
import { describeCall } from "../intercept/describe.js"

/** One call by name, made this often, is a loop that polls without sleeping. */
const mostRepeats = 200

/** In real milliseconds. A sleep is given longer, since a `TestClock` is moved on only after a pause. */
const [tick, patienceAwake, patienceAsleep] = [5, 20, 100]

export interface WaitDetector {
  /** To be run before each of the process's calls. */
  readonly notice: (call: Call) => Effect.Effect<unknown>
  /** Runs the process. */
  readonly observe: <A, E, R>(process: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R>
  /** Ends once the process sleeps a second time after the same call, spins on one call, or does nothing at all. */
  readonly untilItWaits: Effect.Effect<void>
}

export const makeWaitDetector: Effect.Effect<WaitDetector> = Effect.map(Deferred.make<void>(), (polling) => {
  const repeats = new Map<string, number>()
  const sleptAfter = new Set<string>()
  let latest: string | undefined
  let [idle, sleeping] = [0, 0]
  const pollsIf = (isSo: boolean): Effect.Effect<unknown> => (isSo ? Deferred.succeed(polling, undefined) : Effect.void)

  const beforeSleep = Effect.suspend(() => {
    const again = latest !== undefined && sleptAfter.has(latest)
    if (latest !== undefined) sleptAfter.add(latest)
    latest = undefined
    sleeping++
    return pollsIf(again)
  })
  const stalled = Effect.gen(function* () {
    for (; idle < (sleeping > 0 ? patienceAsleep : patienceAwake); idle += tick) yield* realPause(tick)
  })
  return {
    notice: (call) => {
      // Each try at a lock may make up a name of its own.
      latest = describeCall(call).replace(/[0-9a-f-]{12,}/g, "")
      idle = 0
      const count = typeof call.args[0] === "string" ? (repeats.get(latest) ?? 0) + 1 : 0
      repeats.set(latest, count)
      return pollsIf(count === mostRepeats)
    },
    observe: (process) =>
      Effect.clockWith((clock) =>
        Clocks.provide(
          process,
          aroundSleeps(clock, (sleep) =>
            Effect.acquireUseRelease(
              beforeSleep,
              () => sleep,
              () => Effect.sync(() => sleeping--),
            ),
          ),
        ),
      ),
    untilItWaits: Effect.race(Deferred.await(polling), stalled),
  }
})
