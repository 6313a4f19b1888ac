/** The options of a walk, and their check. */
import { FileError } from "@pathkit/driver/FileError"
import { flag, oneOf, orInfinity, rule, type Rule, valuesProblem, whole } from "@pathkit/driver/service/options"
import { compileCursor, type Cursor } from "@pathkit/match/glob/cursor"
import type { PathError } from "@pathkit/path/PathError"
import { rulesSetting } from "@pathkit/path/path/rules"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { backslashFault } from "../filter/backslashes.js"
import { type Input, type Condition, faultUnder, toCondition } from "../filter/condition.js"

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
  /** With `gitignore`: also follow `core.excludesFile` and `core.ignoreCase` of git's configuration. Default: `false`. */
  readonly gitConfig?: boolean | undefined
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
  /**
   * How many effects of filters, `stat` calls and reads of files run at once. Default: 16, but a back end that takes
   * `stat` calls and small reads in batches gets more of those.
   */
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

/** Whether a walk gives `StatEntry`s. */
export interface StatOptions<Wanted extends boolean = boolean> {
  /** Give each entry its `stat`: the one that the filter saw, if that asked. Default: `false`. */
  readonly stat?: Wanted | undefined
}

export type AnyOptions = Options<unknown, unknown> & StatOptions

/** Options that were checked, with their defaults. */
export interface Plan {
  readonly filter: Condition | undefined
  readonly descend: Condition | undefined
  readonly glob: Cursor | undefined
  readonly ignore: string
  readonly gitignore: boolean
  readonly gitConfig: boolean
  /** Told of each path that may hold rules but is in no listing, before it is read. */
  readonly consult?: ((path: string) => Effect.Effect<unknown>) | undefined
  readonly ignoreFiles: ReadonlyArray<string>
  readonly hidden: boolean
  readonly minDepth: number
  readonly maxDepth: number
  readonly order: Order
  readonly followLinks: boolean
  readonly sameDevice: boolean
  readonly report: (error: FileError) => Effect.Effect<unknown, unknown, unknown>
  readonly concurrency: number
  /** Whether the caller gave `concurrency`, which then bounds batches too. */
  readonly bounded: boolean
  readonly stat: boolean
}

const isListOf = (value: unknown, pattern: RegExp): boolean =>
  Array.isArray(value) && value.every((item) => typeof item === "string" && pattern.test(item))

const rules: Record<Exclude<keyof AnyOptions, "filter" | "descend">, Rule> = {
  concurrency: whole(1),
  followLinks: flag,
  gitConfig: flag,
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
  stat: flag,
}

const faultOf = (options: AnyOptions): string | undefined => {
  const { maxDepth = Infinity, minDepth = 0 } = options
  const crossed = `minDepth (${minDepth}) is over maxDepth (${maxDepth}); lower one or raise the other`
  const alone = options.gitConfig && !options.gitignore ? "gitConfig needs gitignore; add gitignore: true" : undefined
  return valuesProblem(options, rules) ?? (minDepth > maxDepth ? crossed : alone)
}

/** The error for arguments that make no sense. */
export const refusal = (operation: string, path: string, fault: string | PathError): FileError | PathError =>
  typeof fault === "string" ? new FileError({ reason: "InvalidArgument", operation, path, detail: fault }) : fault

/** Options that were checked, with their defaults and their filters. */
export const withDefaults = (options: AnyOptions, filter?: Condition, descend?: Condition): Plan => {
  const { ignore = "", onError = "fail" } = options
  return {
    filter,
    descend,
    glob: undefined,
    ignore: typeof ignore === "string" ? ignore : ignore.join("\n"),
    gitConfig: options.gitConfig ?? false,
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
    bounded: options.concurrency !== undefined,
    stat: options.stat ?? false,
  }
}

type Planned = Effect.Effect<Plan, FileError | PathError>

const planUnder = (pathRules: string, root: string, options: AnyOptions): Planned => {
  const filter = options.filter === undefined ? undefined : toCondition(options.filter)
  const descend = options.descend === undefined ? undefined : toCondition(options.descend)
  const fault = faultOf(options) ?? faultUnder(pathRules, filter) ?? faultUnder(pathRules, descend)
  if (fault !== undefined) return Effect.fail(refusal("walk", root, fault))
  const plan = withDefaults(options, filter, descend)
  const native =
    pathRules === "windows" && backslashFault(plan.ignore.split("\n").filter((line) => !line.startsWith("#")))
  if (native) return Effect.fail(refusal("walk", root, `ignore has the line ${native.input}, but ${native.detail}`))
  return Effect.succeed(plan)
}

export const toPlan = (root: string, options: AnyOptions): Planned =>
  Effect.flatMap(rulesSetting.get, (pathRules) => planUnder(pathRules, root, options))

/** The plan of a walk that gives only what `patterns` match. */
export const globPlan = (
  root: string,
  patterns: string | ReadonlyArray<string>,
  options: GlobOptions<unknown, unknown> & StatOptions = {},
): Planned =>
  Effect.gen(function* () {
    const plan = yield* toPlan(root, options)
    const native = (yield* rulesSetting.get) === "windows" && backslashFault(patterns)
    if (native) return yield* Effect.fail(native)
    const glob = yield* Either.match(compileCursor(patterns, options), { onLeft: Effect.fail, onRight: Effect.succeed })
    // The patterns decide about dots, since one that spells a dot matches it whatever `hidden` says.
    return { ...plan, glob, hidden: true }
  })
