/** All that a mirror has to do, found out before it changes anything. */
import { pooled } from "@pathkit/driver/concurrency/pool"
import type { Stat } from "@pathkit/driver/Driver"
import { ifPresent } from "@pathkit/driver/errors/recover"
import { FileError } from "@pathkit/driver/FileError"
import { withOpened } from "@pathkit/driver/handles/opened"
import * as Effect from "effect/Effect"
import { parentKey } from "../relatives.js"
import type { ScanOptions } from "../scan.js"
import { onBehalfOf } from "../transfer.js"
import { sameContents } from "../unchanged.js"
import { attributesDiffer, byMetadata, keeps } from "./compare.js"
import { at, type Run, transferOf, vanished } from "./ends.js"
import { findStrays } from "./strays.js"

/** Keys, by what becomes of them. */
export interface Plan {
  /** Files and links that are missing, or whose contents differ. */
  readonly copy: Set<string>
  /** Those whose contents are right, but not their mode or owner; */
  readonly amend: Set<string>
  /** and those of which only the time is not. */
  readonly retime: Set<string>
  /** What is in the way of something of another type, and what the source lacks; each directory after what it holds. */
  readonly blocking: ReadonlyArray<string>
  readonly strays: ReadonlyArray<string>
}

/**
 * Whether `step`, which reads a file of the source, was done. A call with two paths does not say which of them it
 * failed on, so the source is tried by itself; any other failure is the destination's, and ends the mirror.
 */
export const ifReadable = <E, R>(
  run: Run<E, R>,
  key: string,
  step: Effect.Effect<unknown, FileError>,
): Effect.Effect<boolean, E | FileError, R> =>
  Effect.catchAll(Effect.as(step, true), (error) => {
    const { driver } = run
    const transfer = transferOf(run, key)
    const isLink = run.from.leaves.get(key)?.type === "SymbolicLink"
    const retry = isLink
      ? driver.readLink(transfer.path)
      : withOpened(driver, transfer.path, undefined, () => Effect.void)
    const isSources = error.path === transfer.path && error.destination === undefined
    return Effect.matchEffect(isSources ? Effect.fail(error) : Effect.asVoid(retry), {
      onSuccess: () => onBehalfOf(transfer, Effect.fail(error)),
      onFailure: (error) =>
        error.reason === "NotFound" || error.reason === "NotADirectory"
          ? Effect.sync(() => (vanished(run, key), false))
          : Effect.as(run.report(error), false),
    })
  })

export const notEmpty = <E, R>(run: Run<E, R>, key: string, wayOut: string): FileError =>
  FileError.fromCode("ENOTEMPTY", {
    ...transferOf(run, key),
    detail: `a directory that is not empty is in the way; ${wayOut}`,
  })

export const makePlan = <E, R>(
  run: Run<E, R>,
  options: ScanOptions<E, R> & { readonly delete?: boolean | undefined; readonly compare?: string | undefined },
): Effect.Effect<Plan, E | FileError, R> =>
  Effect.gen(function* () {
    const { driver, from, to } = run
    const [copy, amend, retime] = [new Set<string>(), new Set<string>(), new Set<string>()]
    // A change of mode or owner would also reach the file's other hard links.
    const setFor = ({ nlink }: Stat): Set<string> => (nlink > 1 ? copy : amend)
    const unclear: Array<string> = []
    const blockers = new Set<string>()
    for (const key of from.directories.keys()) if (to.leaves.has(key.slice(0, -1))) blockers.add(key.slice(0, -1))
    for (const [key, { stat }] of from.leaves) {
      const old = to.leaves.get(key)?.stat
      if (!old && to.directories.has(`${key}/`)) blockers.add(`${key}/`)
      const verdict = old ? byMetadata(to, stat, old) : "Different"
      const isComparable = old?.type === stat.type && old.size === stat.size
      if (verdict === "TooClose" || (isComparable && options.compare === "contents")) unclear.push(key)
      else if (verdict === "Different") copy.add(key)
      else if (attributesDiffer(run, stat, old!)) setFor(old!).add(key)
    }

    yield* pooled(unclear, (key) => {
      const [{ stat }, { stat: old }] = [from.leaves.get(key)!, to.leaves.get(key)!]
      // A copy that cannot be read is replaced.
      const same = Effect.catchAll(sameContents(driver, at(from, key), at(to, key), stat), (error) =>
        error.path === at(to, key) ? Effect.succeed(false) : Effect.fail(error),
      )
      const decide = Effect.map(same, (isSame) => {
        if (!isSame) copy.add(key)
        else if (attributesDiffer(run, stat, old)) setFor(old).add(key)
        else if (keeps(to, old, "Times") && stat.mtime.getTime() !== old.mtime.getTime()) retime.add(key)
      })
      return Effect.map(ifReadable(run, key, decide), (done) => done || from.leaves.delete(key))
    })

    const all = options.delete && run.gap !== "Reported" ? yield* findStrays(run, options) : []
    const isBlocking = (key: string): boolean => key !== "" && (blockers.has(key) || isBlocking(parentKey(key)))
    const blocking = new Set([...all.filter(isBlocking), ...blockers])
    for (const key of options.delete && run.gap ? [] : blocking) {
      const children = key.endsWith("/") ? yield* ifPresent(driver.list(at(to, key))) : undefined
      if (!children?.some(({ name }) => !blocking.has(key + name) && !blocking.has(`${key}${name}/`))) continue
      const wayOut = options.delete
        ? "what it holds is left out by the options, so remove it yourself"
        : "set delete to remove what it holds"
      yield* Effect.fail(notEmpty(run, key, wayOut))
    }
    return { copy, amend, retime, blocking: [...blocking], strays: all.filter((key) => !isBlocking(key)) }
  })
