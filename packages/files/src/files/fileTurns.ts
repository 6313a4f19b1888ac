/** How the fibers of one process take turns at a file, without ever waiting for each other in a circle. */
import { makeTurns, type Turns } from "@pathkit/driver/concurrency/turns"
import { refuse, type Subject } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import * as Service from "@pathkit/seam/Service"
import * as Effect from "effect/Effect"

export type Around = <A, E, R>(work: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R>

/** A queue for each key, for as long as anything runs or waits in it. */
export type Queues = Map<string, Turns & { users: number }>

export const inQueue =
  (queues: Queues, key: string, kind: "alone" | "shared"): Around =>
  (work) =>
    Effect.acquireUseRelease(
      Effect.sync(() => {
        const queue = queues.get(key) ?? { ...makeTurns(), users: 0 }
        queue.users++
        queues.set(key, queue)
        return queue
      }),
      (queue) => queue[kind](work),
      (queue) => Effect.sync(() => --queue.users === 0 && queues.delete(key)),
    )

interface Turn {
  readonly key: string
  /** The turns that have been asked for from inside this one, and have not ended. */
  readonly inner: Set<Turn>
}

const holders = new Map<string, Turn>()

/** The turns that the running effect is inside of. */
const around = Service.setting<ReadonlyArray<Turn>>("effect-pathkit/fileTurns", () => [])

/** The holder of `key`, and every holder that it waits for, directly or through others. */
const blockers = (key: string): ReadonlySet<Turn | undefined> => {
  const found = new Set([holders.get(key)])
  for (const holder of found) for (const wanted of holder?.inner ?? []) found.add(holders.get(wanted.key))
  return found
}

const ownTurn = "the call around this one already holds it; do both things in that call"
const deadlock =
  "its holder is waiting for a file that this call holds, so both would wait for ever; nest calls in one order everywhere"

/** Runs `take`, which waits for `key` and then runs its work through `holding`; or is `Busy`, if that would never be. */
export const unlessDeadlocked = <A, E, R>(
  key: string,
  subject: Subject,
  take: (holding: Around) => Effect.Effect<A, E, R>,
): Effect.Effect<A, E | FileError, R> =>
  Effect.flatMap(around.get, (outer) => {
    const turn: Turn = { key, inner: new Set() }
    const ask = Effect.suspend(() => {
      const ahead = outer.length > 0 ? blockers(key) : undefined
      if (outer.some((enclosing) => ahead?.has(enclosing)))
        return refuse(subject, "Busy", outer.includes(holders.get(key)!) ? ownTurn : deadlock)
      for (const enclosing of outer) enclosing.inner.add(turn)
      return Effect.void
    })
    const holding: Around = (work) =>
      Effect.acquireUseRelease(
        Effect.sync(() => holders.set(key, turn)),
        () => around.locally([...outer, turn])(work),
        () => Effect.sync(() => holders.get(key) === turn && holders.delete(key)),
      )
    return Effect.acquireUseRelease(
      ask,
      () => take(holding),
      () => Effect.sync(() => outer.forEach((enclosing) => enclosing.inner.delete(turn))),
    )
  })
