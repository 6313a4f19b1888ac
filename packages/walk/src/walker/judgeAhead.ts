/** Keeps the disk busy with the questions of a filter, a bounded way ahead of the consumer. */
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { Entry } from "../entry.js"
import type { Condition } from "../filter/condition.js"
import type { Verdict } from "../filter/verdict.js"
import { answerAll } from "./answer.js"
import { type Pull, Step, type Walk, type Work } from "./walk.js"
import { Workers } from "./workers.js"

/** Entries, with as much as is known about them. */
export interface Judged {
  readonly entries: ReadonlyArray<Entry>
  readonly verdicts?: ReadonlyArray<Verdict> | undefined
}

/** A slice starts small, so that a consumer that stops early has caused few calls, and doubles. */
const slices = { first: 16, largest: 512, atOnce: 2 }

export const judgeAhead = (
  walk: Walk,
  condition: Condition,
  source: Pull<ReadonlyArray<Entry>>,
  scope: Scope.Scope,
): Pull<Judged> => {
  const { bounded, concurrency } = walk.plan
  const [largest, atOnce] = bounded ? [Math.min(concurrency, slices.largest), 1] : [slices.largest, slices.atOnce]
  const workers = new Workers(scope, walk.plan.descend === undefined)
  /** What the source has given, and is in no slice yet. Of the first, `taken` entries are. */
  const arrived: Array<ReadonlyArray<Entry> | Step> = []
  /** The slices in their order. One has no `result` while it is being judged. */
  const queue: Array<{ result?: Judged | Step }> = []
  let size = Math.min(slices.first, largest)
  let taken = 0
  let state: "idle" | "pulling" | "ended" = "idle"

  const fetch = Effect.map(source, (batch) => {
    state = batch === undefined ? "ended" : "idle"
    if (batch !== undefined) arrived.push(batch)
  })

  const dueJobs = (): Array<Work> => {
    const jobs: Array<Work> = []
    while (queue.length < atOnce && arrived.length > 0) {
      const [batch] = arrived
      const slice: (typeof queue)[number] = {}
      queue.push(slice)
      if (batch instanceof Step) slice.result = batch
      else {
        const entries = batch.slice(taken, (taken += size))
        size = Math.min(2 * size, largest)
        const judging = Effect.suspend(() => answerAll(walk, condition, entries))
        jobs.push(Effect.map(judging, (verdicts) => (slice.result = { entries, verdicts })))
        if (taken < batch.length) continue
      }
      arrived.shift()
      taken = 0
    }
    if (state === "idle" && arrived.length === 0 && (queue.length === 0 || size === slices.largest)) {
      state = "pulling"
      jobs.push(fetch)
    }
    return jobs
  }

  const pull: Pull<Judged> = Effect.suspend(() => {
    const result = queue[0]?.result
    if (result !== undefined) queue.shift()
    const jobs = result !== undefined && size < slices.largest ? [] : dueJobs()
    const started = workers.start(jobs)
    if (result !== undefined) return Effect.as(started, result)
    if (queue.length === 0 && state === "ended") return Effect.succeed(undefined)
    return Effect.flatMap(started, () => (queue[0]?.result ? pull : Effect.flatMap(workers.progress, () => pull)))
  })
  return pull
}
