/**
 * A walk as a stream. The `ReadAhead` says which directories to read, the `Workers` read them in batches beside the consumer,
 * and the `Traversal` turns what has been read into batches of outputs. Effect is paid for each batch, not each entry.
 */
import type { Driver } from "@pathkit/driver/Driver"
import * as Batches from "@pathkit/seam/Batches"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"
import type { Entry } from "../entry.js"
import { Probe } from "../filter/probe.js"
import { applyFilter } from "./applyFilter.js"
import type { Item, Output } from "./directory.js"
import type { Plan } from "./options.js"
import { makeRead } from "./read.js"
import { ReadAhead } from "./readAhead.js"
import { type Root, startAt } from "./root.js"
import { Traversal } from "./traversal.js"
import { Step, type Walk, type Work } from "./walk.js"
import { Workers } from "./workers.js"

/** Enough that the disk is busy while one batch is handled, and few enough that their answers never stall the process. */
const reading = { batches: 2, directories: 192 }

type Pull<A = Output> = Work<ReadonlyArray<A> | undefined>

/** Reads start only here, so a consumer that does not pull causes none. */
const traverse = (walk: Walk, root: Root, start: ReadonlyArray<Item>, scope: Scope.Scope): Pull => {
  const { order, sameDevice } = walk.plan
  const readAhead = new ReadAhead(order, start)
  const traversal = new Traversal(order, readAhead, start)
  const read = makeRead(walk, readAhead, sameDevice ? root.stat.dev : undefined)
  const workers = new Workers(scope)

  const dueJobs = (waiting: boolean): Array<Work> => {
    const jobs: Array<Work> = []
    while (workers.running + jobs.length < reading.batches) {
      const batch = readAhead.due(reading.directories, waiting)
      if (batch.length > 0) jobs.push(read(batch))
      if (batch.length < reading.directories) break
    }
    return jobs
  }

  const pull: Pull = Effect.suspend(() => {
    const next = traversal.advance()
    if (next instanceof Step) return Effect.flatMap(next.run, again)
    if (traversal.isDone) return Effect.succeed(next.length > 0 ? next : undefined)
    const jobs = dueJobs(next.length === 0)
    if (next.length > 0) return jobs.length === 0 ? Effect.succeed(next) : Effect.as(workers.start(jobs), next)
    // With nothing else to do or to wait for, a fiber of its own would only cost time.
    if (jobs.length === 1 && workers.running === 0) return Effect.flatMap(jobs[0], again)
    return Effect.flatMap(jobs.length === 0 ? workers.progress : Effect.flatMap(workers.start(jobs), progress), again)
  })
  const again = (): Pull => pull
  const progress = (): Work => workers.progress
  return pull
}

/** The entries under `root`, or the paths of the regular files among them. */
export const walkFrom = (
  driver: Driver,
  plan: Plan,
  root: Root,
  wanted: "entries" | "paths",
): Stream.Stream<Output, unknown, unknown> =>
  Stream.unwrapScoped(
    Effect.gen(function* () {
      const { concurrency, filter } = plan
      const scope = yield* Effect.scope
      const permits = yield* Effect.makeSemaphore(concurrency)
      const emits = wanted === "paths" && filter !== undefined ? "files" : wanted
      const walk: Walk = { driver, plan, emits, probe: new Probe(driver), limited: permits.withPermits(1) }
      const outputs = traverse(walk, root, yield* startAt(walk, root), scope)
      if (filter === undefined) return Batches.stream(outputs)
      const passed: Pull<Entry> = applyFilter(walk, filter, outputs as Pull<Entry>, scope)
      const paths = Effect.map(passed, (entries) => entries?.map((entry) => entry.path))
      return Batches.stream(wanted === "paths" ? (paths as Pull) : passed)
    }),
  )
