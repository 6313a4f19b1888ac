/** The changes that a mirror makes to its destination. */
import { pooled } from "@pathkit/driver/concurrency/pool"
import type { Stat } from "@pathkit/driver/Driver"
import { ifPresent, recover, unless } from "@pathkit/driver/errors/recover"
import { refuse } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { makeDirectories } from "@pathkit/driver/paths/makeDirectories"
import { foldName } from "@pathkit/path/path/names"
import * as Effect from "effect/Effect"
import { imitate } from "../attributes.js"
import { replaceLeaf } from "../copy/leaf.js"
import { unlinkAll } from "../remove.js"
import { checkReplaceable, isOneEntry, onBehalfOf } from "../transfer.js"
import { isUnchanged } from "../unchanged.js"
import { attributesDiffer, keeps } from "./compare.js"
import { at, type Run, transferOf } from "./ends.js"

type Step = Effect.Effect<void, FileError>
type AnyRun = Run<unknown, unknown>

/** Runs `change` on all directories of one depth at once, and then on the next depth. */
const byDepth = (
  keys: Iterable<string>,
  order: "Down" | "Up",
  change: (key: string) => Effect.Effect<unknown, FileError>,
): Step => {
  const levels: Array<Array<string> | undefined> = []
  for (const key of keys) (levels[key.split("/").length] ??= []).push(key)
  return Effect.forEach(order === "Up" ? levels.reverse() : levels, (level) => pooled(level ?? [], change), {
    discard: true,
  })
}

/** Each is writable until `finishDirectories`. One that another writer has just made will do, but never a link. */
export const makeMissing = (run: AnyRun, keys: ReadonlyArray<string>): Step =>
  byDepth(keys, "Down", (key) => {
    const [{ driver }, transfer, source] = [run, transferOf(run, key), run.from.directories.get(key)!]
    const mode = keeps(run.from, source, "Modes") ? (source.mode & 0o777) | 0o700 : undefined
    if (key === "") return onBehalfOf(transfer, makeDirectories(driver, transfer.destination, mode))
    const make = recover(driver.makeDirectory(transfer.destination, mode), ["AlreadyExists"], () =>
      Effect.flatMap(driver.lstat(transfer.destination), (existing) =>
        checkReplaceable(driver, transfer, source, existing),
      ),
    )
    return onBehalfOf(transfer, make)
  })

/** Lets the owner change those of the directories `keys` that are read-only. */
export const unlock = ({ driver, isRoot, to }: AnyRun, keys: Iterable<string>): Step =>
  byDepth(isRoot ? [] : keys, "Down", (key) =>
    Effect.gen(function* () {
      const stat = to.directories.get(key)
      if (stat && (stat.mode & 0o700) !== 0o700) yield* Effect.ignore(driver.chmod(at(to, key), stat.mode | 0o700))
    }),
  )

const keepsOwner = ({ from, isRoot }: AnyRun, source: Stat): boolean => isRoot && keeps(from, source, "Owners")

/** Puts a new copy of a file or a link in place, in one step. */
export const copyOver = (run: AnyRun, key: string): Step =>
  Effect.gen(function* () {
    const { driver, from, to } = run
    const [{ stat }, old] = [from.leaves.get(key)!, to.leaves.get(key)?.stat]
    const source = old?.type === "File" && !keeps(from, stat, "Modes") ? { ...stat, mode: old.mode } : stat
    const leaf = { from: at(from, key), to: at(to, key), source }
    // Root's own files are quicker to copy without a word about their owner.
    const owner = keepsOwner(run, stat) && (stat.uid !== 0 || stat.gid !== 0 || (stat.mode & 0o6000) !== 0)
    // Only where there are old contents can a power cut lose any.
    const copy = replaceLeaf(driver, leaf, { durable: old !== undefined, owner, times: true })
    yield* copy
    if (!to.lacks.includes("Times")) return
    // An edit during an upload is older than the upload's time, and the next run would pass it over.
    for (let [seen, tries] = [stat, 3]; tries > 0; tries--) {
      const now = yield* ifPresent(driver.stat(leaf.from))
      if (now?.type !== "File" || isUnchanged(seen, now)) return
      seen = now
      yield* copy
    }
  })

/** Gives a file or a link whose contents are right the attributes of its source. */
export const amend = (run: AnyRun, key: string): Step => {
  const [{ stat }, { stat: old }] = [run.from.leaves.get(key)!, run.to.leaves.get(key)!]
  const model = keeps(run.from, stat, "Modes") ? stat : { ...stat, mode: old.mode }
  const change = imitate(run.driver, at(run.to, key), model, { owner: keepsOwner(run, stat), times: true })
  return onBehalfOf(transferOf(run, key), change)
}

/** Removes `keys`, in which a directory comes after what it holds, and gives those that stay because they hold more. */
export const removeAll = (
  { driver, to }: AnyRun,
  keys: ReadonlyArray<string>,
): Effect.Effect<Array<string>, FileError> =>
  Effect.gen(function* () {
    const directories = keys.filter((key) => key.endsWith("/"))
    const opened = (key: string): Step =>
      Effect.flatMap(driver.lstat(at(to, key)), ({ mode, type }) =>
        type === "Directory" && (mode & 0o700) !== 0o700 ? driver.chmod(at(to, key), mode | 0o700) : Effect.void,
      )
    if (!to.lacks.includes("Modes")) yield* byDepth(directories, "Down", (key) => Effect.ignore(opened(key)))
    yield* unlinkAll(
      driver,
      to.root,
      keys.filter((key) => !key.endsWith("/")),
    )
    const kept: Array<string> = []
    yield* byDepth(directories, "Up", (key) =>
      recover(ifPresent(driver.removeDirectory(at(to, key))), ["NotEmpty"], () => Effect.succeed(kept.push(key))),
    )
    return kept
  })

/**
 * Where the destination ignores case, a name of `old` may be the very entry that has just been written as one of
 * `added`. It is renamed, and given back, since removing it would remove the new copy.
 */
export const respell = (
  run: AnyRun,
  added: ReadonlyArray<string>,
  old: Iterable<string>,
): Effect.Effect<Set<string>, FileError> =>
  Effect.gen(function* () {
    const { driver, from, to } = run
    const respelled = new Set<string>()
    if (added.length === 0) return respelled
    const byFold = new Map(added.map((key) => [foldName(key, "darwin"), key]))
    for (const key of new Set([...from.leaves.keys(), ...[...old].sort().reverse()])) {
      const twin = byFold.get(foldName(key, "darwin"))
      if (twin === undefined || twin === key) continue
      if (!(yield* isOneEntry(driver, { operation: "mirror", path: at(to, key), destination: at(to, twin) }))) continue
      if (from.leaves.has(key)) {
        const detail = `the destination takes this for the same name as ${JSON.stringify(twin)}; rename or leave out one of them`
        yield* refuse(transferOf(run, key), "AlreadyExists", detail)
      }
      yield* driver.rename(at(to, key), at(to, twin))
      respelled.add(key)
    }
    return respelled
  })

/** Gives directories their source's attributes. That comes last, since a change to what one holds sets its time. */
export const finishDirectories = (run: AnyRun, keys: Iterable<string>, touched: ReadonlySet<string>): Step => {
  const { driver, from, to } = run
  if (from.lacks.includes("Modes") || to.lacks.includes("Modes")) return Effect.void
  const times = !from.lacks.includes("Times") && !to.lacks.includes("Times")
  const isDue = (key: string): boolean => {
    const [source, old] = [from.directories.get(key)!, to.directories.get(key)]
    if (!old || touched.has(key) || attributesDiffer(run, source, old)) return true
    return times && source.mtime.getTime() !== old.mtime.getTime()
  }
  return byDepth([...keys].filter(isDue), "Up", (key) => {
    const source = from.directories.get(key)!
    const change = imitate(driver, at(to, key), source, { owner: keepsOwner(run, source), times })
    // A directory that is shared may be another user's.
    return onBehalfOf(transferOf(run, key), unless(["PermissionDenied"], change))
  })
}
