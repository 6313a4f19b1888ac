/** The `filter` option, applied to batches of entries. */
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type { Entry } from "../entry.js"
import { judge, type Condition } from "../filter/condition.js"
import { asEffect, type Verdict } from "../filter/verdict.js"
import type { Judged } from "./judgeAhead.js"
import { outcome, Step, type Walk, type Work } from "./walk.js"
import { Workers } from "./workers.js"

type Pull = Work<ReadonlyArray<Entry> | undefined>

/**
 * What passes `condition`, in the order of `source`. Effects run in a window that slides with the consumer: an entry is
 * emitted as soon as all before it are decided, and a consumer that stops has caused one window of work too much.
 */
export const applyFilter = (
  walk: Walk,
  condition: Condition,
  source: Work<Judged | undefined>,
  scope: Scope.Scope,
): Pull => {
  const workers = new Workers(scope, false)
  let entries: ReadonlyArray<Entry> = []
  let verdicts: ReadonlyArray<Verdict> | undefined
  /** For each entry that has been asked about; `undefined` while its effect runs. */
  let answers: Array<boolean | Step | undefined> = []
  /** The places of the effects that have been started but not passed. */
  const window: Array<number> = []
  let position = 0

  const ask = (): Array<Work> => {
    const jobs: Array<Work> = []
    while (window.length > 0 && window[0] < position) window.shift()
    while (answers.length < entries.length && window.length < walk.plan.concurrency) {
      const index = answers.length
      const verdict = verdicts?.[index] ?? judge(condition, entries[index], walk.probe)
      answers.push(typeof verdict === "boolean" ? verdict : undefined)
      if (typeof verdict === "boolean") continue
      window.push(index)
      jobs.push(Effect.map(outcome(walk, asEffect(verdict)), (answer) => (answers[index] = answer)))
    }
    return jobs
  }

  const collect = (): Pull => {
    const passed: Array<Entry> = []
    const from = position
    for (; typeof answers[position] === "boolean"; position++) if (answers[position]) passed.push(entries[position])
    if (passed.length > 0) return Effect.succeed(passed)
    if (position > from) return pull
    const answer = answers[position]
    if (!(answer instanceof Step)) return Effect.flatMap(workers.progress, collect)
    position++
    return Effect.flatMap(answer.run, () => pull)
  }

  const pull: Pull = Effect.suspend(() => {
    if (position < entries.length) {
      const jobs = ask()
      return jobs.length === 0 ? collect() : Effect.flatMap(workers.start(jobs), collect)
    }
    return Effect.flatMap(source, (batch) => {
      if (batch === undefined) return Effect.succeed(undefined)
      entries = batch.entries
      verdicts = batch.verdicts
      answers = []
      window.length = position = 0
      return pull
    })
  })
  return pull
}
