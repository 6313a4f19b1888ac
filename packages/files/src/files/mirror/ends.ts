/** The two trees of a mirror, as they were found. */
import { pooled } from "@pathkit/driver/concurrency/pool"
import type { Driver, Feature, Stat } from "@pathkit/driver/Driver"
import { ifPresent, unless } from "@pathkit/driver/errors/recover"
import { refuse } from "@pathkit/driver/errors/refusal"
import { FileError } from "@pathkit/driver/FileError"
import { childOf, isRoot, settle } from "@pathkit/driver/paths/locate"
import { encloses, realPathToBe } from "@pathkit/driver/paths/realPath"
import { lacksAt } from "@pathkit/driver/port/abilities"
import { isSameFile } from "@pathkit/driver/port/identity"
import type { Entry, StatEntry } from "@pathkit/walk/entry"
import * as Effect from "effect/Effect"
import { withAncestors } from "../relatives.js"
import { scan, type ScanOptions } from "../scan.js"
import { onBehalfOf, type Transfer } from "../transfer.js"

/** One tree. Its keys are paths from `root`, in which a directory's ends in `/`; the root's own is empty. */
export interface End {
  /** It ends in `/`. */
  readonly root: string
  readonly lacks: ReadonlyArray<Feature>
  readonly directories: Map<string, Stat>
  readonly leaves: Map<string, StatEntry>
}

/** What the parts of one run share. */
export interface Run<E, R> {
  readonly driver: Driver
  readonly from: End
  readonly to: End
  /** Whether the user at the destination is root, who alone can keep owners. */
  readonly isRoot: boolean
  /** Hands an error about the source to `onError`. From then on nothing is deleted. */
  readonly report: (error: FileError) => Effect.Effect<unknown, E | FileError, R>
  /** Why the source is not known in full, if it is not. What has only vanished is no error until it stops a deletion. */
  gap?: "Reported" | FileError | undefined
}

/** The located text of a key. */
export const at = ({ root }: End, key: string): string => (isRoot(root + key) ? root : (root + key).replace(/\/$/, ""))

export const transferOf = ({ from, to }: Pick<Run<unknown, unknown>, "from" | "to">, key: string): Transfer => ({
  operation: "mirror",
  path: at(from, key),
  destination: at(to, key),
})

/** Both ends, with only their roots in them; unless either is no directory, or one holds the other. */
export const findEnds = (driver: Driver, transfer: Transfer): Effect.Effect<{ from: End; to: End }, FileError> =>
  Effect.gen(function* () {
    const { destination, path } = transfer
    const source = yield* onBehalfOf(transfer, ifPresent(driver.stat(path)))
    const existing = yield* onBehalfOf(transfer, unless(["NotFound"], driver.stat(destination)))
    const wrong = (code: string, detail: string): Effect.Effect<never, FileError> =>
      Effect.fail(FileError.fromCode(code, { ...transfer, detail }))
    if (!source) return yield* wrong("ENOENT", "there is no such source")
    if (source.type !== "Directory") yield* wrong("ENOTDIR", "the source is no directory; Files.copy copies a file")
    if (existing && existing.type !== "Directory")
      yield* wrong("ENOTDIR", "the destination is no directory; remove it first")
    const [here, there] = yield* onBehalfOf(
      transfer,
      Effect.all([driver.realPath(path), realPathToBe(driver, destination)]),
    )
    if (
      isSameFile(source, existing) ||
      (yield* encloses(driver, here, there)) ||
      (yield* encloses(driver, there, here))
    ) {
      yield* refuse(
        transfer,
        "InvalidArgument",
        "one of the two holds the other; mirror to a directory outside the source",
      )
    }
    const end = (located: string, stat: Stat | undefined): Effect.Effect<End, FileError> =>
      Effect.zipWith(settle(driver, located), lacksAt(driver, located), (root, lacks) => ({
        root: childOf(root, ""),
        lacks,
        directories: new Map(stat && [["", stat]]),
        leaves: new Map(),
      }))
    return { from: yield* end(path, source), to: yield* end(destination, existing) }
  })

const fill = <E, R>(driver: Driver, end: End, options: ScanOptions<E, R>): Effect.Effect<void, E | FileError, R> =>
  scan<E, R, StatEntry>(driver, end.root, { ...options, stat: true }, (entry) => {
    const key = entry.path.slice(end.root.length)
    if (entry.type === "Directory") end.directories.set(key, entry.stat)
    else end.leaves.set(key, entry)
  })

/** Reads what the walk gives of the source, with the directories that lead to it; and those directories at `to`. */
export const readEnds = <E, R>(run: Run<E, R>, options: ScanOptions<E, R>): Effect.Effect<void, E | FileError, R> =>
  Effect.gen(function* () {
    const { driver, from, report, to } = run
    yield* fill<E | FileError, R>(driver, from, { ...options, onError: report })
    for (const [key, { type }] of from.leaves) {
      if (type === "File" || (type === "SymbolicLink" && !to.lacks.includes("SymbolicLinks"))) continue
      from.leaves.delete(key)
      const detail = `it is a ${type}, which cannot be copied there; leave it out with filter, or go on with onError`
      yield* report(new FileError({ ...transferOf(run, key), reason: "Unsupported", detail }))
    }
    if (options.filter !== undefined || options.glob !== undefined || options.minDepth !== undefined) {
      const ways = [...withAncestors([...from.directories.keys(), ...from.leaves.keys()])]
      yield* pooled(
        ways.filter((key) => key.endsWith("/") && !from.directories.has(key)),
        (key) => Effect.map(driver.stat(at(from, key)), (stat) => from.directories.set(key, stat)),
      )
    }
    if (to.directories.size === 0) return
    const descend = ({ path }: Entry): boolean => from.directories.has(path.slice(to.root.length))
    yield* fill(driver, to, { descend, onError: options.onError })
  })

/** Notes that part of the source is no longer there. */
export const vanished = <E, R>(run: Run<E, R>, key: string): void => {
  const detail = "it vanished during the mirror, so nothing was deleted; mirror again"
  run.gap ??= FileError.fromCode("ENOENT", { ...transferOf(run, key), detail })
}
