/**
 * A walk as a stream. The `ReadAhead` says which directories to read, the `Workers` read them in batches beside the consumer,
 * and the `Traversal` turns what has been read into batches of outputs. Effect is paid for each batch, not each entry.
 */
import type { Driver } from "@pathkit/driver/Driver"
import { extension } from "@pathkit/driver/port/extensions"
import * as Batches from "@pathkit/seam/Batches"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import type * as Stream from "effect/Stream"
import type { Entry } from "../entry.js"
import { type Condition, withStat } from "../filter/condition.js"
import { applyFilter } from "./applyFilter.js"
import type { Item, Output } from "./directory.js"
import { judgeAhead } from "./judgeAhead.js"
import type { Plan } from "./options.js"
import { makeRead } from "./read.js"
import { ReadAhead } from "./readAhead.js"
import { type Root, startAt } from "./root.js"
import { keepShapes } from "./shapes.js"
import { Traversal } from "./traversal.js"
import { makeWalk, type Pull, runningSteps, Step, type Walk, type Work } from "./walk.js"
import { Workers } from "./workers.js"

/** Enough that the disk is busy while one batch is handled, and few enough that their answers never stall the process. */
const reading = { batches: 2, directories: 192 }

type Outputs = Pull<ReadonlyArray<Output>>

/** Reads start only here, so a consumer that does not pull causes none. */
const traverse = (walk: Walk, root: Root, start: ReadonlyArray<Item>, scope: Scope.Scope): Outputs => {
  const { order, sameDevice } = walk.plan
  const readAhead = new ReadAhead(order, start)
  const traversal = new Traversal(order, readAhead, start)
  const read = makeRead(walk, readAhead, sameDevice ? root.stat.dev : undefined)
  const workers = new Workers(scope, walk.plan.descend === undefined)

  const dueJobs = (waiting: boolean): Array<Work> => {
    const jobs: Array<Work> = []
    while (workers.running + jobs.length < reading.batches) {
      const batch = readAhead.due(reading.directories, waiting)
      if (batch.length > 0) jobs.push(read(batch))
      if (batch.length < reading.directories) break
    }
    return jobs
  }

  const pull: Outputs = Effect.suspend(() => {
    const next = traversal.advance()
    if (next instanceof Step) return Effect.succeed(next)
    if (traversal.isDone) return Effect.succeed(next.length > 0 ? next : undefined)
    const jobs = dueJobs(next.length === 0)
    if (next.length > 0) return jobs.length === 0 ? Effect.succeed(next) : Effect.as(workers.start(jobs), next)
    // With nothing else to do or to wait for, a fiber of its own would only cost time.
    if (jobs.length === 1 && workers.running === 0) return Effect.flatMap(jobs[0], again)
    return Effect.flatMap(jobs.length === 0 ? workers.progress : Effect.flatMap(workers.start(jobs), progress), again)
  })
  const again = (): Outputs => pull
  const progress = (): Work => workers.progress
  return pull
}

const filtered = (
  walk: Walk,
  filter: Condition,
  source: Pull<ReadonlyArray<Entry>>,
  scope: Scope.Scope,
): Work<ReadonlyArray<Entry> | undefined> => {
  const { driver } = walk
  const inBatches = filter.asks && (extension(driver, "statMany") ?? extension(driver, "readMany")) !== undefined
  const judged = inBatches
    ? runningSteps(judgeAhead(walk, filter, source, scope))
    : Effect.map(runningSteps(source), (entries) => entries && { entries })
  return applyFilter(walk, filter, judged, scope)
}

/** The entries under `root`, or the paths of the regular files among them. */
export const walkFrom = (
  driver: Driver,
  plan: Plan,
  root: Root,
  wanted: "entries" | "paths",
): Stream.Stream<Output, unknown, unknown> =>
  Batches.withScope((scope) => {
    const filter = plan.stat && wanted === "entries" ? withStat(plan.filter) : plan.filter
    const emits = wanted === "paths" && filter !== undefined ? "files" : wanted
    const walk = makeWalk(driver, plan, emits)
    keepShapes()
    const streamFrom = (start: ReadonlyArray<Item>): Stream.Stream<Output, unknown, unknown> => {
      const outputs = traverse(walk, root, start, scope)
      if (filter === undefined) return Batches.stream(runningSteps(outputs))
      const passed = filtered(walk, filter, outputs as Pull<ReadonlyArray<Entry>>, scope)
      if (wanted === "entries") return Batches.stream(passed)
      return Batches.stream(Effect.map(passed, (entries) => entries?.map((entry) => entry.path as Output)))
    }
    return Batches.unwrap(
      Effect.map(
        Effect.suspend(() => startAt(walk, root)),
        streamFrom,
      ),
    )
  })
