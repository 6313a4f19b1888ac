/** What a filter answers, and what it must know first. */
import type { Stat } from "@pathkit/driver/Driver"
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import { isPromiseLike } from "effect/Predicate"
import type { Entry } from "../entry.js"
import type { Probe } from "./probe.js"

/** What a filter may need to know about an entry. */
export interface Answers {
  readonly stat: Stat
  /** The time, in milliseconds. */
  readonly now: number
  /** All of a small file; `"large"` if it proved not to be one, and `undefined` if nobody has looked. */
  readonly bytes: Uint8Array | "large" | undefined
}

export type Need = keyof Answers

/** A verdict that waits for one fact. It is data and not an effect, so that a walk can find out for many at once. */
export class Question {
  private constructor(
    readonly need: Need,
    readonly entry: Entry,
    readonly probe: Probe,
    readonly next: (answer: never) => Verdict,
  ) {}

  static of<N extends Need>(need: N, entry: Entry, probe: Probe, next: (answer: Answers[N]) => Verdict): Question {
    return new Question(need, entry, probe, next)
  }
}

/** It fails with `Trouble`, or with a user's own error. */
export type Eventual = Effect.Effect<boolean, unknown, unknown>

/** An answer at once where the entry itself tells. */
export type Verdict = boolean | Question | Eventual

const alone = ({ entry, need, probe }: Question): Effect.Effect<Answers[Need], unknown> =>
  need === "stat" ? probe.stat(entry) : need === "now" ? Clock.currentTimeMillis : Effect.succeed(undefined)

/** The verdict about one entry, with a call for each thing that it needs. */
export const asEffect = (verdict: Verdict): Eventual =>
  typeof verdict === "boolean"
    ? Effect.succeed(verdict)
    : verdict instanceof Question
      ? Effect.flatMap(alone(verdict), (answer) => asEffect(verdict.next(answer as never)))
      : verdict

/** `verdict`, and then what `next` makes of it. */
export const andThen = (verdict: Verdict, next: (passes: boolean) => Verdict): Verdict =>
  typeof verdict === "boolean"
    ? next(verdict)
    : verdict instanceof Question
      ? Question.of(verdict.need, verdict.entry, verdict.probe, (answer) =>
          andThen(verdict.next(answer as never), next),
        )
      : Effect.flatMap(verdict, (passes) => asEffect(next(passes)))

/** What a user's predicate gave. A promise or an effect is always truthy, so it is waited for; a rejection is a defect. */
export const toVerdict = (result: unknown): Verdict => {
  if (typeof result === "boolean") return result
  if (Effect.isEffect(result)) return Effect.map(result, Boolean)
  if (!isPromiseLike(result)) return Boolean(result)
  const promise = Promise.resolve(result).then(Boolean)
  // The walk may end before it comes to this entry.
  promise.catch(() => {})
  return Effect.promise(() => promise)
}
