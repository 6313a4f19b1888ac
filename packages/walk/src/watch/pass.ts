/** One pass of a watch: a walk of what is in doubt, compared with the snapshot. */
import { pooled } from "@pathkit/driver/concurrency/pool"
import type { Driver } from "@pathkit/driver/Driver"
import type { FileError, Reason } from "@pathkit/driver/FileError"
import * as Batches from "@pathkit/seam/Batches"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import type { Entry, StatEntry } from "../entry.js"
import { hasVanished } from "../filter/probe.js"
import { walkFrom } from "../walker/engine.js"
import type { Plan } from "../walker/options.js"
import { findRoot, type Root } from "../walker/root.js"
import type { Work } from "../walker/walk.js"
import { type Events, isExhaustion } from "./events.js"
import type { Seen, Snapshot } from "./snapshot.js"
import { checksum, isRacy, stampOf } from "./stamp.js"

/** Errors that last until the tree changes. After any other, the path is tried again. */
const lasting: ReadonlyArray<Reason> = ["PermissionDenied", "Loop", "TooLarge", "InvalidName", "Escape", "NotFound"]

export interface Passes {
  /** Gives the newest time of what it found changed: `-Infinity` if that is not known, `undefined` if nothing was. */
  readonly run: Work<number | undefined>
  /** Puts in doubt all that no event will tell of. */
  readonly poll: () => void
}

/** `root` is located, but ends in `/` if it was spelled so. Without `events`, each pass is a whole walk. */
export const makePasses = (
  driver: Driver,
  root: string,
  plan: Plan,
  snapshot: Snapshot,
  events: Events | undefined,
  now: () => number,
): Passes => {
  const bareRoot = root.replace(/(?<=[^/:])\/$/, "")
  /** By message. An error is reported when it appears, and not again while it lasts. */
  const errors = new Map<string, { readonly error: FileError; recurred: boolean }>()
  // Windows has an event for a file that was only read.
  const trustsEvents = events !== undefined && driver.rules !== "windows"
  let isFirst = true
  let identity: string | undefined
  let began = 0
  let newest = -Infinity

  const report = (error: FileError): Work => {
    if (isExhaustion(error)) return Effect.fail(error)
    if (!isFirst && hasVanished(error)) return Effect.void
    const isKnown = errors.has(error.message)
    errors.set(error.message, { error, recurred: true })
    return isKnown ? Effect.void : plan.report(error)
  }

  const record = (batch: ReadonlyArray<StatEntry>): Work => {
    const { changes } = snapshot
    const ended = now()
    const unsure: Array<readonly [Seen, boolean]> = []
    for (const found of batch) {
      const { stat, ...plain } = found
      const entry = (plan.stat ? found : plain) as Entry
      const folder = snapshot.folderOf(entry)
      const before = changes.count
      const isDirectory = entry.type === "Directory"
      const written = !isDirectory && snapshot.wasWritten(entry.path)
      const seen = snapshot.record(
        folder,
        entry,
        isDirectory && !plan.stat ? "" : stampOf(stat),
        written && trustsEvents,
      )
      if (changes.count > before) newest = Math.max(newest, stat.ctime.getTime())
      // The file's other names have had no event.
      if (written && stat.nlink > 1) snapshot.doubtAll()
      const racy = (!trustsEvents || events.unwatched.has(folder)) && isRacy(stat, began, ended)
      if (racy || seen.checksum !== undefined) unsure.push([seen, racy])
    }
    return pooled(unsure, ([seen, racy]) =>
      Effect.map(checksum(driver, seen.entry.path), (sum) => {
        if (seen.checksum !== undefined && seen.checksum !== sum) changes.add("Changed", seen.entry)
        seen.checksum = racy ? sum : undefined
      }),
    )
  }

  const lookForRoot: Work<Root | undefined> = Effect.catchAll(findRoot(driver, root), (error) =>
    error._tag === "PathError" ? Effect.fail(error) : Effect.as(report(error), undefined),
  )

  const run = Effect.gen(function* () {
    const before = snapshot.changes.count
    began = now()
    newest = -Infinity
    for (const known of errors.values()) known.recurred = false
    let found = yield* lookForRoot
    if (events && found?.entry.type !== "Directory") {
      yield* events.watchAbove(bareRoot)
      found = yield* lookForRoot
    } else if (events) yield* events.release(["root"])
    if (found === undefined || found.stat.identity !== identity) snapshot.doubtAll()
    identity = found?.stat.identity
    const isWhole = snapshot.begin(found?.entry.path ?? bareRoot)
    if (isWhole) events?.dependencies.clear()
    if (events && (isWhole || !events.dependencies.has(bareRoot) || found?.entry.type !== "Directory")) {
      // A dangling link stands for itself in a walk, but it is where it leads that may change unheard.
      const stat = found && found.stat.type !== "SymbolicLink" ? Effect.succeed(found.stat) : Effect.fail(undefined)
      yield* events.dependencies.add(bareRoot, () => snapshot.doubtPath(bareRoot, true), stat)
    }
    if (found !== undefined) {
      const steered = { ...plan, stat: true, report, consult: events?.consult }
      const entries = walkFrom(events?.view() ?? driver, steered, found, "entries")
      yield* Stream.runForEach(Batches.of(entries as Stream.Stream<StatEntry, unknown, unknown>), record)
    }
    const gone = snapshot.end()
    if (events) yield* Effect.uninterruptible(Effect.suspend(() => events.release(gone)))
    for (const [key, { error, recurred }] of errors) if (!recurred && snapshot.covers(error.path)) errors.delete(key)
    isFirst = false
    return snapshot.changes.count > before ? newest : undefined
  })

  const poll = (): void => {
    if (events === undefined) return snapshot.doubtAll()
    for (const folder of events.unwatched) snapshot.doubtAll(folder)
    for (const { error } of errors.values()) if (!lasting.includes(error.reason)) snapshot.doubtPath(error.path, false)
  }

  return { run, poll }
}
