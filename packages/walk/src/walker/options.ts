/** The options of a walk, and their check. */
import { FileError } from "@pathkit/driver/FileError"
import { flag, oneOf, orInfinity, rule, type Rule, valuesProblem, whole } from "@pathkit/driver/service/options"
import type { Cursor } from "@pathkit/match/glob/cursor"
import type { PathError } from "@pathkit/path/PathError"
import * as Effect from "effect/Effect"
import { type Input, type Condition, toCondition } from "../filter/condition.js"

/**
 * The order of a walk's entries.
 *
 * - `"pre"`: depth first, a directory before its contents, names in byte order.
 * - `"post"`: the same, but a directory after its contents.
 * - `"breadth"`: level by level. It holds a whole level of directories in memory.
 * - `"any"`: as the disk answers, which is fastest. A directory still comes before its contents.
 */
export type Order = "pre" | "post" | "breadth" | "any"

/** What a walk does with a `FileError`: stop, go on in silence, or ask a function, whose success goes on. */
export type OnError<E = never, R = never> = "fail" | "skip" | ((error: FileError) => Effect.Effect<unknown, E, R>)

/** How to walk. The parameters are the errors and requirements of `filter`, of `descend` and of `onError`. */
export interface Options<E = never, R = never, E2 = E, R2 = R, E3 = E, R3 = R> {
  /** What is emitted. A directory that it refuses is still entered. Default: all. */
  readonly filter?: Input<E, R> | undefined
  /** Which directories below the root are entered. The others are still emitted, but never read. Default: all. */
  readonly descend?: Input<E2, R2> | undefined
  /** Lines in gitignore syntax, relative to the root: neither emitted nor entered. No ignore file overrules them. */
  readonly ignore?: string | ReadonlyArray<string> | undefined
  /** Leave out what git would, and `.git`. Rules above the root count, up to the repository's top. Default: `false`. */
  readonly gitignore?: boolean | undefined
  /** Names of further ignore files, read in each directory. In one directory, a later one overrules an earlier one. */
  readonly ignoreFiles?: ReadonlyArray<string> | undefined
  /** Whether names that start with a dot are emitted and entered. Default: `true`, but `false` in `glob`. */
  readonly hidden?: boolean | undefined
  /** The least depth that is emitted. The root is 0, but one that is a file is emitted at 1 too. Default: 1. */
  readonly minDepth?: number | undefined
  /** The greatest depth that is emitted. Directories at that depth are not read. Default: none. */
  readonly maxDepth?: number | undefined
  /** Default: `"pre"`. */
  readonly order?: Order | undefined
  /**
   * Whether a link stands for what it points to, at the cost of one `stat` for each. A link to a directory that the
   * walk is inside is a `Loop` error, and a dangling one is emitted as a link. The root is always followed.
   * Default: `false`.
   */
  readonly followLinks?: boolean | undefined
  /** Whether a mount point is emitted but not entered, at the cost of one `stat` for each directory. Default: `false`. */
  readonly sameDevice?: boolean | undefined
  /** Errors come in their place in the walk's order. What vanishes during the walk is no error. Default: `"fail"`. */
  readonly onError?: OnError<E3, R3> | undefined
  /** How many effects of filters, `stat` calls and reads of ignore files run at once. Default: 16. */
  readonly concurrency?: number | undefined
}

/** How to walk, and how to read the patterns. */
export interface GlobOptions<E = never, R = never, E2 = E, R2 = R, E3 = E, R3 = R> extends Options<
  E,
  R,
  E2,
  R2,
  E3,
  R3
> {
  /** Whether the letters of the patterns match in either case. Default: `false`. */
  readonly ignoreCase?: boolean | undefined
}

export type AnyOptions = Options<unknown, unknown>

/** Options that were checked, with their defaults. */
export interface Plan {
  readonly filter: Condition | undefined
  readonly descend: Condition | undefined
  readonly glob: Cursor | undefined
  readonly ignore: string
  readonly gitignore: boolean
  readonly ignoreFiles: ReadonlyArray<string>
  readonly hidden: boolean
  readonly minDepth: number
  readonly maxDepth: number
  readonly order: Order
  readonly followLinks: boolean
  readonly sameDevice: boolean
  readonly report: (error: FileError) => Effect.Effect<unknown, unknown, unknown>
  readonly concurrency: number
}

const isListOf = (value: unknown, pattern: RegExp): boolean =>
  Array.isArray(value) && value.every((item) => typeof item === "string" && pattern.test(item))

const rules: Record<Exclude<keyof Options, "filter" | "descend">, Rule> = {
  concurrency: whole(1),
  followLinks: flag,
  gitignore: flag,
  hidden: flag,
  ignore: rule((value) => typeof value === "string" || isListOf(value, /^/), "lines of text in gitignore syntax"),
  ignoreFiles: rule(
    (value) => isListOf(value, /^(?!\.\.?$)[^/\0]+$/),
    'a list of names, such as [".ignore"]; read a file elsewhere and give its text as ignore',
  ),
  maxDepth: orInfinity(whole(0)),
  minDepth: whole(0),
  onError: rule(
    (value) => value === "fail" || value === "skip" || typeof value === "function",
    '"fail", "skip" or a function from the error to an effect',
  ),
  order: oneOf("pre", "post", "breadth", "any"),
  sameDevice: flag,
}

const faultOf = (options: AnyOptions): string | undefined => {
  const { maxDepth = Infinity, minDepth = 0 } = options
  const crossed = `minDepth (${minDepth}) is over maxDepth (${maxDepth}); lower one or raise the other`
  return valuesProblem(options, rules) ?? (minDepth > maxDepth ? crossed : undefined)
}

/** The error for arguments that make no sense. */
export const refusal = (operation: string, path: string, fault: string | PathError): FileError | PathError =>
  typeof fault === "string" ? new FileError({ reason: "InvalidArgument", operation, path, detail: fault }) : fault

export const toPlan = (root: string, options: AnyOptions): Effect.Effect<Plan, FileError | PathError> => {
  const { ignore = "", onError = "fail" } = options
  const filter = options.filter === undefined ? undefined : toCondition(options.filter)
  const descend = options.descend === undefined ? undefined : toCondition(options.descend)
  const fault = faultOf(options) ?? filter?.fault ?? descend?.fault
  if (fault !== undefined) return Effect.fail(refusal("walk", root, fault))
  return Effect.succeed({
    filter,
    descend,
    glob: undefined,
    ignore: typeof ignore === "string" ? ignore : ignore.join("\n"),
    gitignore: options.gitignore ?? false,
    ignoreFiles: options.ignoreFiles ?? [],
    hidden: options.hidden ?? true,
    minDepth: options.minDepth ?? 1,
    maxDepth: options.maxDepth ?? Infinity,
    order: options.order ?? "pre",
    followLinks: options.followLinks ?? false,
    sameDevice: options.sameDevice ?? false,
    report: onError === "fail" ? Effect.fail : onError === "skip" ? () => Effect.void : onError,
    concurrency: options.concurrency ?? 16,
  })
}
