/** What a rule of `Faults.layer` may say, and why one is refused. */
import { type Operation, operations } from "@pathkit/driver/Driver"
import { duration, orInfinity, optionsProblem, show, whole } from "@pathkit/driver/service/options"
import type * as Duration from "effect/Duration"
import { type Errno, isErrno } from "./errno.js"

const storeCalls = ["startUpload", "finishUpload", "signUrl"] as const

type Named = Operation | (typeof storeCalls)[number]

/** Which calls a rule applies to. Each rule counts for itself, from when its layer is built. */
export interface Selection {
  /**
   * One primitive of `Driver`, or several. Default: all of them. On an object store, `"open"` also means `"startUpload"`,
   * `"rename"` means `"finishUpload"` and `"access"` means `"signUrl"`, and those three can be named by themselves.
   */
  readonly operation?: Named | ReadonlyArray<Named> | undefined
  /**
   * A glob, or a list of them, for either path of a call or the path that its handle opened. One that is not absolute
   * matches at any depth, and wildcards match names that start with a dot. Default: every path.
   */
  readonly path?: string | ReadonlyArray<string> | undefined
  /** How many matching calls pass before the rule takes effect. Default: 0. */
  readonly after?: number | undefined
  /** How many calls it then affects. Default: all. */
  readonly times?: number | undefined
}

/** Fails the call, which then changes nothing. A failed `close` still releases its handle. */
export interface Failure extends Selection {
  readonly code: Errno
  /** How long the call waits before it fails. */
  readonly delay?: Duration.DurationInput | undefined
  readonly shortWrite?: undefined
}

/** Makes a `write` take only the start of its bytes, as a disk may. */
export interface ShortWrite extends Selection {
  readonly operation?: "write" | undefined
  /** The most bytes that one call writes: 1 or more. */
  readonly shortWrite: number
  /** How long the call waits first. */
  readonly delay?: Duration.DurationInput | undefined
  readonly code?: undefined
}

/** Makes the call wait on the `Clock`, and then go ahead. */
export interface Delay extends Selection {
  readonly delay: Duration.DurationInput
  readonly code?: undefined
  readonly shortWrite?: undefined
}

/** Which calls go wrong, and how. */
export type Rule = Failure | ShortWrite | Delay

export const listOf = <A>(value: A | ReadonlyArray<A>): ReadonlyArray<A> =>
  Array.isArray(value) ? value : [value as A]

export const oneOrMore = (value: unknown, accepts: (item: unknown) => boolean): boolean =>
  listOf(value).length > 0 && listOf(value).every(accepts)

export const ruleProblem = (rule: Rule): string | undefined => {
  const problem = optionsProblem(rule, {
    operation: {
      accepts: (value) => oneOrMore(value, (name) => [...operations, ...storeCalls].includes(name as Named)),
      expected: `a primitive of Driver: ${operations.join(", ")}; or of a store: ${storeCalls.join(", ")}`,
    },
    path: {
      accepts: (value) => oneOrMore(value, (glob) => typeof glob === "string" && glob !== ""),
      expected: "a glob",
    },
    after: whole(0),
    times: orInfinity(whole(0)),
    code: { accepts: isErrno, expected: 'the name of an errno, such as "ENOSPC", "EIO" or "EACCES"' },
    shortWrite: whole(1),
    delay: duration,
  })
  if (problem !== undefined) return problem
  const { code, delay, operation, shortWrite } = rule as Partial<Record<keyof Rule, unknown>>
  if (shortWrite === undefined) {
    return code === undefined && delay === undefined
      ? "it does nothing; give it a code, shortWrite or delay"
      : undefined
  }
  if (code !== undefined) return "it has both code and shortWrite; use a rule for each"
  return listOf(operation ?? "write").every((name) => name === "write")
    ? undefined
    : `shortWrite applies only to "write", not to ${show(operation)}`
}
