/** How a filter asks the disk about an entry. */
import type { Driver, Stat } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as Effect from "effect/Effect"
import type { Entry } from "../entry.js"

/** A failure of a call made for a built-in filter. The walk answers for it, unlike a failure of a user's own effect. */
export class Trouble {
  constructor(readonly error: FileError) {}
}

export const troubled = <A>(call: Effect.Effect<A, FileError>): Effect.Effect<A, Trouble> =>
  Effect.mapError(call, (error) => new Trouble(error))

/** Whether a call failed because what was listed a moment ago is no longer there. */
export const hasVanished = ({ reason }: FileError): boolean => reason === "NotFound" || reason === "NotADirectory"

/** One for each walk, so that all who ask about an entry share one `stat`. */
export class Probe {
  private readonly stats = new WeakMap<Entry, Stat>()
  private readonly calls = new WeakMap<Entry, Effect.Effect<Stat, Trouble>>()

  constructor(readonly driver: Driver) {}

  remember(entry: Entry, stat: Stat): void {
    this.stats.set(entry, stat)
  }

  known(entry: Entry): Stat | undefined {
    return this.stats.get(entry)
  }

  stat(entry: Entry): Effect.Effect<Stat, Trouble> {
    const { calls, driver } = this
    const known = this.known(entry)
    const earlier = known === undefined ? calls.get(entry) : Effect.succeed(known)
    if (earlier !== undefined) return earlier
    // An entry of any other type is no link, or one that the walk has followed.
    const call = entry.type === "SymbolicLink" ? driver.lstat(entry.path) : driver.stat(entry.path)
    const remembering = Effect.map(troubled(call), (stat) => (this.remember(entry, stat), stat))
    return Effect.flatMap(Effect.cached(remembering), (once) => {
      const first = calls.get(entry) ?? once
      calls.set(entry, first)
      return first
    })
  }
}
