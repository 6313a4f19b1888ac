/** What the parts of one running walk share. */
import type { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as Effect from "effect/Effect"
import { hasVanished, Probe, Trouble } from "../filter/probe.js"
import type { Plan } from "./options.js"

/** An effect of a walk. The public signatures know its errors and requirements; the engine only passes them on. */
export type Work<A = unknown> = Effect.Effect<A, unknown, unknown>

export interface Walk {
  readonly driver: Driver
  readonly plan: Plan
  /** Every entry, the entries of regular files, or only their paths, for which no entry is made. */
  readonly emits: "entries" | "files" | "paths"
  readonly probe: Probe
  /** Runs `work` as one of the plan's `concurrency`. Such work must not wait for other such work to start. */
  readonly limited: <A, E, R>(work: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R>
}

export const makeWalk = (driver: Driver, plan: Plan, emits: Walk["emits"]): Walk => {
  const limited = Effect.unsafeMakeSemaphore(plan.concurrency).withPermits(1)
  return { driver, plan, emits, probe: new Probe(driver), limited }
}

/** What is found out ahead of the consumer, but must wait for its place in the walk: an error and its handling. */
export class Step {
  constructor(readonly run: Work) {}
}

/** The next batch, or the step that comes before it; `undefined` at the end. */
export type Pull<A> = Work<A | Step | undefined>

/** `source`, with each step run in its place. */
export const runningSteps = <A>(source: Pull<A>): Work<A | undefined> => {
  const pull: Work<A | undefined> = Effect.flatMap(source, (next) =>
    next instanceof Step ? Effect.flatMap(next.run, () => pull) : Effect.succeed(next),
  )
  return pull
}

export const reported = (walk: Walk, error: FileError): Step => new Step(Effect.suspend(() => walk.plan.report(error)))

/** The answer of a filter's effect. It never fails: an entry that vanished does not pass, and any other end is a step. */
export const outcome = (walk: Walk, verdict: Work<boolean | Step>): Work<boolean | Step> =>
  Effect.catchAllCause(
    Effect.catchAll(walk.limited(verdict), (error) =>
      error instanceof Trouble
        ? Effect.succeed(hasVanished(error.error) ? false : reported(walk, error.error))
        : Effect.fail(error),
    ),
    (cause) => Effect.succeed(new Step(Effect.failCause(cause))),
  )
