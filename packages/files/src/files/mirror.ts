/** Making one directory hold what another does, with as few changes as will do it. */
import { pooled } from "@pathkit/driver/concurrency/pool"
import type { Driver } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { withOpened } from "@pathkit/driver/handles/opened"
import { uidAt } from "@pathkit/driver/port/abilities"
import type * as Path from "@pathkit/path/Path"
import { asRelFile } from "@pathkit/path/path/brands"
import { compareNames } from "@pathkit/path/path/order"
import { startsWithDrive } from "@pathkit/path/path/spelling"
import { type GlobOptions, toPlan } from "@pathkit/walk/walker/options"
import * as Effect from "effect/Effect"
import { type OnProgress, type Progress, progress } from "./copy/progress.js"
import { amend, copyOver, finishDirectories, makeMissing, removeAll, respell, unlock } from "./mirror/changes.js"
import { at, findEnds, readEnds, type Run } from "./mirror/ends.js"
import { ifReadable, makePlan, notEmpty } from "./mirror/plan.js"
import { unmatched } from "./mirror/strays.js"
import { parentKey } from "./relatives.js"

/** How far a mirror has come, and how far it has to go. */
export interface MirrorProgress extends Progress {
  /** How many files and links it has to copy. */
  readonly totalFiles: number
  /** The sizes of those files, added up. */
  readonly totalBytes: number
}

/** What `mirror` takes from its source, as for a walk, and what it does with it. */
export interface MirrorOptions<E = never, R = never, E2 = E, R2 = R, E3 = E, R3 = R, E4 = E, R4 = R> extends Omit<
  GlobOptions<E, R, E2, R2, E3, R3>,
  "order"
> {
  /** Patterns, as for `Walker.glob`, relative to the source. Default: all. */
  readonly glob?: string | ReadonlyArray<string> | undefined
  /** Remove what the source lacks, but nothing that the other options leave out. Default: `false`. */
  readonly delete?: boolean | undefined
  /**
   * `"metadata"` goes by sizes and times, and reads only where the times are too close to tell. `"contents"` reads both
   * files wherever the sizes agree, and so finds an edit that kept or backdated the time. Default: `"metadata"`.
   */
  readonly compare?: "metadata" | "contents" | undefined
  /** Change nothing, and give the report that a real run would. Default: `false`. */
  readonly dryRun?: boolean | undefined
  /** Called after each file or link that is copied. If it gives an effect, that is run, and its failure ends the mirror. */
  readonly onProgress?: OnProgress<MirrorProgress, E4, R4> | undefined
}

/** What a mirror did to files and links. Each list is sorted. */
export interface MirrorReport {
  readonly added: ReadonlyArray<Path.Rel>
  /** Those that got new contents, or only a new mode or owner. */
  readonly changed: ReadonlyArray<Path.Rel>
  readonly removed: ReadonlyArray<Path.Rel>
  readonly unchanged: number
  /** The sizes of the files that were copied, added up. */
  readonly bytes: number
}

const listed = (keys: ReadonlyArray<string>): ReadonlyArray<Path.Rel> =>
  keys
    .filter((key) => !key.endsWith("/"))
    .sort(compareNames)
    .map((key) => asRelFile(startsWithDrive(key) ? `./${key}` : key))

const carryOut = <E, R>(
  driver: Driver,
  path: string,
  destination: string,
  options: MirrorOptions<E, R>,
): Effect.Effect<MirrorReport, E | FileError, R> =>
  Effect.gen(function* () {
    const walk = yield* toPlan(path, options) as Effect.Effect<{ report: Run<E, R>["report"] }, FileError>
    const { from, to } = yield* findEnds(driver, { operation: "mirror", path, destination })
    const report: Run<E, R>["report"] = (error) => Effect.suspend(() => ((run.gap = "Reported"), walk.report(error)))
    const run: Run<E, R> = { driver, from, to, report, isRoot: (yield* uidAt(driver, destination)) === 0 }
    yield* readEnds(run, options)
    const plan = yield* makePlan(run, options)

    const sizeOf = (keys: Iterable<string>): number =>
      [...keys]
        .map((key) => from.leaves.get(key)!)
        .reduce((sum, { stat, type }) => sum + (type === "File" ? stat.size : 0), 0)
    const tell = progress(options.onProgress, { totalFiles: plan.copy.size, totalBytes: sizeOf(plan.copy) })
    const missing = [...from.directories.keys()].filter((key) => !to.directories.has(key))
    const inTheWay = new Set(plan.blocking.map((key) => (key.endsWith("/") ? key.slice(0, -1) : `${key}/`)))
    const waits = (key: string): boolean =>
      inTheWay.size > 0 && key !== "" && (inTheWay.has(key) || waits(parentKey(key)))
    const touched = new Set([...missing, ...plan.copy, ...plan.blocking, ...plan.strays].filter(Boolean).map(parentKey))
    const [copied, removed]: Array<Array<string>> = [[], []]

    const change = <A, E2, R2>(step: () => Effect.Effect<A, E2, R2>): Effect.Effect<A | undefined, E2, R2> =>
      options.dryRun ? Effect.succeed(undefined) : step()
    const copyAll = (isDue: (key: string) => boolean): Effect.Effect<unknown, E | FileError, R> =>
      Effect.flatMap(
        change(() => makeMissing(run, missing.filter(isDue))),
        () =>
          pooled([...plan.copy].filter(isDue), (key) =>
            Effect.gen(function* () {
              if ((yield* change(() => ifReadable(run, key, copyOver(run, key)))) === false) return
              copied.push(key)
              const entry = from.leaves.get(key)!
              yield* change(() => tell(entry, entry.stat))
            }),
          ),
      )

    yield* change(() => unlock(run, touched))
    yield* copyAll((key) => !waits(key))
    yield* change(() => pooled([...plan.amend, ...plan.retime], (key) => amend(run, key)))

    // Nothing makes way for a file that cannot be read.
    const waiting = [...plan.copy].filter((key) => waits(key) && from.leaves.get(key)?.type === "File")
    yield* change(() =>
      pooled(waiting, (key) =>
        ifReadable(
          run,
          key,
          withOpened(driver, at(from, key), undefined, () => Effect.void),
        ),
      ),
    )
    const isCleared = run.gap === undefined
    if (isCleared) {
      const [stays] = (yield* change(() => removeAll(run, plan.blocking))) ?? []
      if (stays) yield* Effect.fail(notEmpty(run, stays, "another writer has just added to it"))
      for (const key of plan.blocking) removed.push(key)
      yield* copyAll(waits)
    }

    const added = copied.filter((key) => !to.leaves.has(key))
    const respelled = yield* change(() => respell(run, [...added, ...missing], [...unmatched(run), ...plan.strays]))
    if (run.gap === undefined) {
      yield* change(() =>
        removeAll(
          run,
          plan.strays.filter((key) => !respelled?.has(key)),
        ),
      )
      for (const key of plan.strays) removed.push(key)
    }
    const directories = [...from.directories.keys()].filter((key) => isCleared || !waits(key))
    yield* change(() => finishDirectories(run, directories, touched))
    if (run.gap instanceof FileError && plan.blocking.length + plan.strays.length > 0) yield* report(run.gap)

    return {
      added: listed(added),
      changed: listed([...copied.filter((key) => to.leaves.has(key)), ...plan.amend]),
      removed: listed(removed),
      unchanged: from.leaves.size - plan.copy.size - plan.amend.size,
      bytes: sizeOf(copied),
    }
  })

export const mirror = <E1, R1, E2, R2, E3, R3, E4, R4>(
  driver: Driver,
  from: string,
  to: string,
  options: MirrorOptions<E1, R1, E2, R2, E3, R3, E4, R4>,
): Effect.Effect<MirrorReport, E1 | E2 | E3 | E4 | FileError, R1 | R2 | R3 | R4> =>
  carryOut<E1 | E2 | E3 | E4, R1 | R2 | R3 | R4>(driver, from, to, options)
