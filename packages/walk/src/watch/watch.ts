/**
 * A walk that is kept up to date. Events are only hints, which say where to walk again: the tree is the truth. Passes run
 * when the consumer asks, so while it is busy nothing grows but the set of names in doubt.
 */
import type { Driver } from "@pathkit/driver/Driver"
import { asDir, locate } from "@pathkit/driver/paths/locate"
import { lacksAt } from "@pathkit/driver/port/abilities"
import * as Batches from "@pathkit/seam/Batches"
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { globPlan, toPlan } from "../walker/options.js"
import type { Work } from "../walker/walk.js"
import type { Change } from "./changes.js"
import { Events } from "./events.js"
import { type Timing, toTiming, type WatchOptions } from "./options.js"
import { makePasses, type Passes } from "./pass.js"
import { Schedule } from "./schedule.js"
import { Snapshot } from "./snapshot.js"

type Batch = ReadonlyArray<Change>

/** So few dependencies are also checked before each batch, so that it tells the whole of a change. */
const fewDependencies = 64

/** Gives the next batch each time that it is run. */
const batches = (
  { poll }: Timing,
  passes: Passes,
  snapshot: Snapshot,
  schedule: Schedule,
  events: Events | undefined,
): Work<Batch> => {
  const dependencies = events?.dependencies
  let polled: number | undefined
  let checked = 0
  /** Whether a poll has found changes, so that only another can tell that they have stopped. */
  let isUnsettled = false

  return Effect.gen(function* () {
    if (polled === undefined) {
      polled = checked = schedule.now()
      yield* passes.run
      return snapshot.changes.take()
    }
    for (;;) {
      const now = schedule.now()
      // The clock was set back.
      if (now < Math.max(polled, checked)) {
        polled = checked = now
        schedule.reset()
        schedule.stir()
      }
      const isDue = now >= schedule.due
      if (dependencies && (now >= checked + dependencies.interval || (isDue && dependencies.size <= fewDependencies))) {
        checked = now
        if ((yield* dependencies.check()) && !isDue) schedule.stir(now)
      }
      const since: number = polled
      const polls = now >= polled + poll || (isDue && isUnsettled)
      if (polls) {
        polled = now
        passes.poll()
      }
      const newest = snapshot.hasDoubts && (isDue || polls) ? yield* passes.run : undefined
      if (polls && newest !== undefined) {
        // The times of files only narrow down when it happened, for they may be those of another machine.
        schedule.stir(Math.min(Math.max(newest, since), now))
        isUnsettled = true
      }
      if (now < schedule.due) {
        yield* schedule.wait(Math.min(polled + poll, checked + (dependencies?.interval ?? Infinity)))
        continue
      }
      isUnsettled = false
      schedule.reset()
      if (snapshot.hasDoubts) schedule.stir()
      const batch = snapshot.changes.take()
      if (batch.length > 0) return batch
    }
  })
}

export const watch = (
  driver: Driver,
  input: string,
  options: WatchOptions<unknown, unknown> = {},
): Stream.Stream<Batch, unknown, unknown> =>
  Stream.unwrapScoped(
    Effect.gen(function* () {
      const timing = yield* toTiming(input, options)
      const plan = yield* options.glob === undefined ? toPlan(input, options) : globPlan(input, options.glob, options)
      const located = yield* locate(driver, "watch", input)
      const clock = yield* Clock.clockWith(Effect.succeed)
      const schedule = new Schedule(timing.settle, () => Effect.runSync(clock.currentTimeMillis))
      const snapshot = new Snapshot()
      const polls = options.poll !== undefined || (yield* lacksAt(driver, located)).includes("Watch")
      const events = polls ? undefined : new Events(driver, plan, snapshot, schedule, yield* Effect.scope)
      if (events) yield* Effect.addFinalizer(() => events.release())
      const root = input.endsWith("/") ? asDir(located) : located
      const passes = makePasses(driver, root, plan, snapshot, events, schedule.now)
      return Batches.stream(Effect.map(batches(timing, passes, snapshot, schedule, events), (batch) => [batch]))
    }),
  )
