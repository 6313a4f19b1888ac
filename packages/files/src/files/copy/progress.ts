/** Telling the caller how far a copy or a mirror has come. */
import type { Stat } from "@pathkit/driver/Driver"
import type { Entry } from "@pathkit/walk/entry"
import * as Effect from "effect/Effect"
import { isPromiseLike } from "effect/Predicate"

/** How far a copy has come. */
export interface Progress {
  /** The file or link of the source that has just been copied. */
  readonly entry: Entry
  /** How many files and links have been copied so far. */
  readonly files: number
  /** The sizes of those files, added up. */
  readonly bytes: number
}

export type OnProgress<P, E, R> = ((progress: P) => Effect.Effect<unknown, E, R>) | ((progress: P) => void)

/** What to run after each entry. It counts, and tells `onProgress`, with `totals`. */
export const progress = <Totals, E, R>(
  onProgress: OnProgress<Progress & Totals, E, R> | undefined,
  totals: Totals,
): ((entry: Entry, source: Stat) => Effect.Effect<unknown, E, R>) => {
  let [files, bytes] = [0, 0]
  return (entry, { size }) => {
    if (entry.type === "Directory" || !onProgress) return Effect.void
    const told: unknown = onProgress({
      entry,
      files: ++files,
      bytes: (bytes += entry.type === "File" ? size : 0),
      ...totals,
    })
    if (Effect.isEffect(told)) return told as Effect.Effect<unknown, E, R>
    return isPromiseLike(told) ? Effect.promise(() => told) : Effect.void
  }
}
