/** Copying what a tree holds, and taking it back after a failure. */
import { type Branch, pooled, traverse } from "@pathkit/driver/concurrency/pool"
import type { Driver, Stat } from "@pathkit/driver/Driver"
import { recover, unless, warnOnFailure } from "@pathkit/driver/errors/recover"
import { refuse } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { childOf, nameOf, settle } from "@pathkit/driver/paths/locate"
import { isSameFile } from "@pathkit/driver/port/identity"
import { childEntry, type DirectoryEntry, type Entry, rootEntry } from "@pathkit/walk/entry"
import * as Effect from "effect/Effect"
import { imitate } from "../attributes.js"
import { syncPath } from "../durability.js"
import { removeOwn } from "../removeIf.js"
import { checkReplaceable, onBehalfOf, type Transfer } from "../transfer.js"
import { copyLeaf, type Fidelity, replaceLeaf } from "./leaf.js"
import type { Select } from "./selection.js"

/** A copy as `copyTree` carries it out. */
export interface Plan<E, R> extends Fidelity {
  readonly overwrite?: boolean | undefined
  readonly select?: Select<E, R> | undefined
  /** Runs once an entry is whole: a directory after all that it holds. */
  readonly onCopied: (entry: Entry, source: Stat) => Effect.Effect<unknown, E, R>
}

interface Job {
  readonly from: string
  readonly to: string
  /** The source's directory; the top has none. */
  readonly parent?: DirectoryEntry | undefined
  /** Makes the directory that `to` is in, if that is still to do, and says whether it is this copy's own. */
  readonly enter: Effect.Effect<boolean, FileError>
}

/** The directories that a copy has made, parents first, with their modes to be; and the files that it has made in them. */
interface Made {
  readonly directories: Array<readonly [string, number]>
  readonly leaves: Array<readonly [string, Stat]>
}

/** Another writer may be at work in the same directories. What is theirs stays, and so does the way to it. */
const takeBack = (driver: Driver, { directories, leaves }: Made): Effect.Effect<void> =>
  Effect.gen(function* () {
    for (const [path, mode] of directories)
      if ((mode & 0o700) !== 0o700) yield* Effect.ignore(driver.chmod(path, 0o700))
    yield* pooled(leaves, ([path, stat]) => warnOnFailure(removeOwn(driver, path, stat)))
    for (const [path, mode] of directories.reverse()) {
      const removal = recover(driver.removeDirectory(path), ["NotEmpty"], () => Effect.ignore(driver.chmod(path, mode)))
      yield* warnOnFailure(unless(["NotFound", "NotADirectory"], removal))
    }
  })

/** Copies what `inspect` has passed. After a failure, the directories that it made go again, with what it put in them. */
export const copyTree = <E, R>(
  driver: Driver,
  top: Transfer,
  topStat: Stat,
  plan: Plan<E, R>,
): Effect.Effect<void, E | FileError, R> => {
  type Visit = Effect.Effect<Branch<Job, E | FileError, R> | void, E | FileError, R>
  const made: Made = { directories: [], leaves: [] }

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
        Effect.flatMap(unless(["NotFound"], driver.lstat(transfer.destination)), (existing) =>
          existing
            ? Effect.flatMap(checkReplaceable(driver, transfer, source, existing), () => instead(existing))
            : create,
        ),
      ),
    )

  /** A directory that is not `taken` itself is made only once something in it is. */
  const copyDirectory = (job: Job, transfer: Transfer, entry: DirectoryEntry, source: Stat, taken: boolean): Visit =>
    Effect.gen(function* () {
      const { from, to } = job
      const names = yield* onBehalfOf(transfer, driver.list(from))
      let isNew: boolean | undefined
      // It is private, and writable, until it is full; only then does it get the source's mode.
      const create = Effect.map(driver.makeDirectory(to, 0o700), () => made.directories.push([to, source.mode]) > 0)
      const make = Effect.flatMap(job.enter, () =>
        createOr(transfer, source, Effect.uninterruptible(create), () => Effect.succeed(false)),
      ).pipe(Effect.map((created) => (isNew = created)))
      const enter = taken ? Effect.succeed(yield* make) : yield* Effect.cached(make)
      const leave = Effect.gen(function* () {
        if (isNew === undefined) return
        if (isNew) yield* onBehalfOf(transfer, imitate(driver, to, source, plan))
        if (plan.durable) yield* onBehalfOf(transfer, syncPath(driver, to))
        yield* plan.onCopied(entry, source)
      })
      const children = names.map(({ name }) => ({
        from: childOf(from, name),
        to: childOf(to, name),
        parent: entry,
        enter,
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
      const choice = parent && plan.select ? yield* plan.select(entry) : "Take"
      if (choice === "Leave") return
      if (entry.type === "Directory") return yield* copyDirectory(job, transfer, entry, source, choice === "Take")
      if (entry.type !== "File" && entry.type !== "SymbolicLink") {
        const detail = `it is a ${entry.type}, which cannot be copied; leave it out with the filter of Files.copy`
        return yield* refuse(transfer, "Unsupported", detail)
      }
      const onMade = (yield* job.enter) ? (stat: Stat): void => void made.leaves.push([to, stat]) : undefined
      const leaf = { from, to, source, onMade }
      yield* createOr(transfer, source, copyLeaf(driver, leaf, plan), (existing) =>
        isSameFile(existing, source) ? Effect.void : replaceLeaf(driver, leaf, { ...plan, durable: true }),
      )
      yield* plan.onCopied(entry, source)
    })

  return Effect.onError(traverse([{ from: top.path, to: top.destination, enter: Effect.succeed(false) }], visit), () =>
    takeBack(driver, made),
  )
}
