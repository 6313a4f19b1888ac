/** Copying files and trees. */
import { type Branch, traverse } from "@pathkit/driver/concurrency/pool"
import type { Driver, Stat } from "@pathkit/driver/Driver"
import { recover, unless, warnOnFailure } from "@pathkit/driver/errors/recover"
import { refuse } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { childOf, nameOf, parentOf, settle } from "@pathkit/driver/paths/locate"
import { makeDirectories } from "@pathkit/driver/paths/makeDirectories"
import { childEntry, type DirectoryEntry, type Entry, rootEntry } from "@pathkit/walk/entry"
import type { Input } from "@pathkit/walk/filter/condition"
import { passes } from "@pathkit/walk/filter/passes"
import * as Effect from "effect/Effect"
import { imitate } from "./attributes.js"
import { copyLeaf, type Fidelity, replaceLeaf } from "./copyLeaf.js"
import { syncPath } from "./durability.js"
import { discard } from "./remove.js"
import { checkReplaceable, inspect, onBehalfOf, type Transfer, type TransferOptions } from "./transfer.js"

/** How far a copy has come. */
export interface Progress {
  /** The file or link of the source that has just been copied. */
  readonly entry: Entry
  /** How many files and links have been copied so far. */
  readonly files: number
  /** The sizes of those files, added up. */
  readonly bytes: number
}

/** What `copy` takes along, and whom it tells. */
export interface CopyOptions<E = never, R = never> extends TransferOptions {
  /** Give each copy the access and modification times of its source. Default: `false`. */
  readonly preserveTimes?: boolean | undefined
  /**
   * Which entries below the source are copied: a `Filter` or a plain predicate, as for a walk. A directory that it
   * refuses is never read. Default: all.
   */
  readonly filter?: Input<E, R> | undefined
  /** Called after each file or link. If it gives an effect, that is run, and its failure ends the copy. */
  readonly onProgress?:
    ((progress: Progress) => Effect.Effect<unknown, E, R>) | ((progress: Progress) => void) | undefined
}

/** A copy as `copyTree` carries it out. */
export interface Plan<E, R> extends Fidelity, Pick<CopyOptions<E, R>, "filter" | "overwrite"> {
  /** Runs once an entry is whole: a directory after all that it holds. */
  readonly onCopied: (entry: Entry, source: Stat) => Effect.Effect<unknown, E, R>
}

interface Job {
  readonly from: string
  readonly to: string
  /** The source's directory; the top has none. */
  readonly parent?: DirectoryEntry | undefined
  /** Whether this copy made the directory that `to` is in, so that nothing can be in the way. */
  readonly inNew: boolean
}

/** Copies what `inspect` has passed. After a failure, the directories that it made are removed again. */
export const copyTree = <E, R>(
  driver: Driver,
  top: Transfer,
  topStat: Stat,
  plan: Plan<E, R>,
): Effect.Effect<void, E | FileError, R> => {
  type Visit = Effect.Effect<Branch<Job, E | FileError, R> | void, E | FileError, R>
  const made: Array<string> = []

  /** Runs `create`; but if something is in its way and may be overwritten, runs `instead`. */
  const createOr = <A>(
    transfer: Transfer,
    source: Stat,
    create: Effect.Effect<A, FileError>,
    instead: (existing: Stat) => Effect.Effect<A, FileError>,
  ): Effect.Effect<A, FileError> =>
    onBehalfOf(
      transfer,
      recover(create, plan.overwrite ? ["AlreadyExists"] : [], () =>
        Effect.flatMap(driver.lstat(transfer.destination), (existing) =>
          Effect.flatMap(checkReplaceable(driver, transfer, source, existing), () => instead(existing)),
        ),
      ),
    )

  const copyDirectory = ({ from, inNew, to }: Job, transfer: Transfer, entry: DirectoryEntry, source: Stat): Visit =>
    Effect.gen(function* () {
      const names = yield* onBehalfOf(transfer, driver.list(from))
      // It is private, and writable, until it is full; only then does it get the source's mode.
      const create = Effect.map(driver.makeDirectory(to, 0o700), () => {
        if (!inNew) made.push(to)
        return true
      })
      const isNew = yield* createOr(transfer, source, Effect.uninterruptible(create), () => Effect.succeed(false))
      const leave = Effect.gen(function* () {
        if (isNew) yield* onBehalfOf(transfer, imitate(driver, to, source, plan))
        if (plan.durable) yield* onBehalfOf(transfer, syncPath(driver, to))
        yield* plan.onCopied(entry, source)
      })
      const children = names.map(({ name }) => ({
        from: childOf(from, name),
        to: childOf(to, name),
        parent: entry,
        inNew: isNew,
      }))
      return { children, leave }
    })

  const visit = (job: Job): Visit =>
    Effect.gen(function* () {
      const { from, parent, to } = job
      const transfer = { operation: top.operation, path: from, destination: to }
      const source = parent ? yield* onBehalfOf(transfer, unless(["NotFound"], driver.lstat(from))) : topStat
      if (source === undefined) return
      const settled = parent ? from : yield* settle(driver, from)
      const entry = parent ? childEntry(parent, nameOf(from), source.type) : rootEntry(settled, source.type)
      if (parent && plan.filter && !(yield* passes(driver, plan.filter, entry))) return
      if (entry.type === "Directory") return yield* copyDirectory(job, transfer, entry, source)
      if (entry.type !== "File" && entry.type !== "SymbolicLink") {
        return yield* refuse(
          transfer,
          "Unsupported",
          `it is a ${entry.type}, which cannot be copied; leave it out with the filter of Files.copy`,
        )
      }
      yield* createOr(transfer, source, copyLeaf(driver, from, to, source, plan), (existing) =>
        existing.identity === source.identity ? Effect.void : replaceLeaf(driver, from, to, source, plan),
      )
      yield* plan.onCopied(entry, source)
    })

  return Effect.onError(traverse([{ from: top.path, to: top.destination, inNew: false }], visit), () =>
    Effect.forEach(made, (path) => warnOnFailure(discard(driver, path)), { discard: true }),
  )
}

export const copy = <E = never, R = never>(
  driver: Driver,
  from: string,
  to: string,
  { filter, onProgress, overwrite, parents, preserveTimes }: CopyOptions<E, R> = {},
): Effect.Effect<void, E | FileError, R> =>
  Effect.gen(function* () {
    const transfer = { operation: "copy", path: from, destination: to } as const
    const source = yield* inspect(driver, transfer, overwrite)
    if (parents) yield* makeDirectories(driver, parentOf(to))
    let [files, bytes] = [0, 0]
    const onCopied = (entry: Entry, { size }: Stat): Effect.Effect<unknown, E, R> => {
      if (entry.type === "Directory") return Effect.void
      const told = onProgress?.({ entry, files: ++files, bytes: (bytes += entry.type === "File" ? size : 0) })
      return Effect.isEffect(told) ? (told as Effect.Effect<unknown, E, R>) : Effect.void
    }
    yield* copyTree(driver, transfer, source, { filter, onCopied, overwrite, times: preserveTimes })
  })
