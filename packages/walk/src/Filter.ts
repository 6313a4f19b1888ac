/**
 * Questions about entries, as values. The same filter serves a walk's `filter` and its `descend`.
 *
 * However they are combined, tests of the entry itself run first, then those that need a `stat`, then those that read,
 * and last your own effects. An entry is stat-ed only if a filter asks, and once. A filter whose arguments make no sense
 * fails the walk with `InvalidArgument` before anything is read.
 *
 * @module
 */
import { Driver, type FileType, type Stat } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as Glob from "@pathkit/match/Glob"
import { endsInExtension } from "@pathkit/path/path/dots"
import type { PathError } from "@pathkit/path/PathError"
import * as Duration from "effect/Duration"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { dual } from "effect/Function"
import type { Entry } from "./entry.js"
import { backslashFault } from "./filter/backslashes.js"
import {
  costs,
  deferred,
  plain,
  faulty,
  type Filter,
  fromCondition,
  type Input,
  junction,
  negate,
  type Condition,
  toCondition,
} from "./filter/condition.js"
import { holdsText, wholeTextPasses } from "./filter/contents.js"
import { passes } from "./filter/passes.js"
import { troubled } from "./filter/probe.js"
import { isProgramName, programExtensions } from "./filter/programs.js"
import { type Range, ranged } from "./filter/range.js"
import { makeSearch } from "./filter/search.js"
import { Question, toVerdict, type Verdict } from "./filter/verdict.js"

export type { Filter, Input, Range }

/** The errors of a filter, or of any in a union of them. */
export type ErrorOf<F> = F extends Filter<infer E, unknown> ? E : never

/** The requirements of a filter, or of any in a union of them. */
export type RequirementsOf<F> = F extends Filter<unknown, infer R> ? R : never

/** How names are compared. */
export interface CaseOptions {
  /** Default: `false`, under all rules. */
  readonly ignoreCase?: boolean | undefined
}

/**
 * A plain predicate as a filter. One that throws is a defect.
 *
 * @example
 * Filter.make((entry) => entry.name.length > 100).pipe(Filter.or(Filter.hidden))
 */
export const make = (predicate: (entry: Entry) => boolean): Filter => fromCondition(toCondition(predicate))

/**
 * A filter from any effect. Its errors and requirements appear in the type of the walk, and its failure ends the walk
 * whatever `onError` says. Several run at once, a little ahead of the consumer, and the entries keep their order.
 *
 * @example
 * const isPackage = Filter.effect((entry) =>
 *   entry.type === "Directory" ? Files.exists(Path.join(entry.path, "package.json")) : Effect.succeed(false),
 * )
 */
export const effect = <E = never, R = never>(predicate: (entry: Entry) => Effect.Effect<boolean, E, R>): Filter<E, R> =>
  fromCondition(deferred(predicate))

const byEntry = (predicate: (entry: Entry) => boolean): Filter => fromCondition(plain(predicate))

const byName = (predicate: (entry: Entry) => boolean): Filter => fromCondition(plain(predicate, "name"))

/** Passes every entry. Law: `and(always, f)` is `f`. */
export const always: Filter = make(() => true)

/** Passes none. Law: `or(never, f)` is `f`. */
export const never: Filter = make(() => false)

/**
 * Passes what every one of `filters` passes; everything, if there are none. Filters of equal cost run in the order given.
 *
 * @example
 * Filter.all([Filter.size({ min: 1024 }), Filter.extension(".log"), (entry) => entry.depth > 1])
 */
export const all = <F extends Input<unknown, unknown>>(filters: Iterable<F>): Filter<ErrorOf<F>, RequirementsOf<F>> =>
  fromCondition(junction(false, Array.from(filters, toCondition)))

/** Passes what at least one of `filters` passes; nothing, if there are none. */
export const any = <F extends Input<unknown, unknown>>(filters: Iterable<F>): Filter<ErrorOf<F>, RequirementsOf<F>> =>
  fromCondition(junction(true, Array.from(filters, toCondition)))

/** Two filters made one, called directly or in a pipe. */
export interface Combine {
  <E2 = never, R2 = never>(that: Input<E2, R2>): <E = never, R = never>(self: Input<E, R>) => Filter<E | E2, R | R2>
  <E = never, R = never, E2 = never, R2 = never>(self: Input<E, R>, that: Input<E2, R2>): Filter<E | E2, R | R2>
}

/**
 * Passes what both pass. The dearer one is not asked if the cheaper refuses.
 *
 * @example
 * Filter.contents("TODO").pipe(Filter.and(Filter.extension(".ts"))) // opens only the .ts files
 */
export const and: Combine = dual(2, (self: Input, that: Input) => all([self, that]))

/** Passes what either passes. The dearer one is not asked if the cheaper passes. */
export const or: Combine = dual(2, (self: Input, that: Input) => any([self, that]))

/**
 * Passes what `filter` refuses. An entry that has vanished passes neither.
 *
 * Law: `not(and(a, b))` is `or(not(a), not(b))`.
 *
 * @example
 * Walker.files("src", { descend: Filter.not(Filter.name("node_modules")) })
 */
export const not = <E = never, R = never>(filter: Input<E, R>): Filter<E, R> =>
  fromCondition(negate(toCondition(filter)))

const listOf = (texts: string | Iterable<string>): Array<string> => (typeof texts === "string" ? [texts] : [...texts])

const folding = (options: CaseOptions | undefined): ((text: string) => string) =>
  options?.ignoreCase ? (text) => text.toLowerCase() : (text) => text

// `search` neither reads nor moves `lastIndex`, so a global or sticky expression gives the same answer every time.
const finds = (pattern: RegExp, text: string): boolean => text.search(pattern) >= 0

/**
 * Passes an entry with this name, one of these names, or a name in which the expression is found. Text is never a pattern.
 *
 * @example
 * Filter.name(["Makefile", "package.json"])
 */
export const name = (names: string | Iterable<string> | RegExp, options?: CaseOptions): Filter => {
  if (names instanceof RegExp) {
    const pattern = options?.ignoreCase && !names.ignoreCase ? new RegExp(names, `${names.flags}i`) : names
    return byName((entry) => finds(pattern, entry.name))
  }
  const fold = folding(options)
  const wanted = new Set(listOf(names).map(fold))
  if (![...wanted].some((text) => text.includes("/"))) return byName((entry) => wanted.has(fold(entry.name)))
  return fromCondition(
    faulty('a name in Filter.name holds "/", which no name does; drop it, or use Filter.glob for a path'),
  )
}

/**
 * Passes what is no directory and ends in one of these extensions, as `Path.hasExtension` has it: the first dot may be
 * left out, `.tar.gz` counts, and `.bashrc` has none. To leave a set out, wrap it in `not`.
 *
 * @example
 * Filter.extension([".zip", ".tar.gz"], { ignoreCase: true })
 */
export const extension = (extensions: string | Iterable<string>, options?: CaseOptions): Filter => {
  const fold = folding(options)
  const wanted = listOf(extensions).map(fold)
  if (wanted.some((text) => /^\.?$|^\*|\//.test(text))) {
    return fromCondition(faulty('Filter.extension takes extensions such as ".txt"; for a pattern use Filter.glob'))
  }
  return byEntry((entry) => {
    const name = fold(entry.name)
    return entry.type !== "Directory" && wanted.some((text) => name.endsWith(text) && endsInExtension(name, text))
  })
}

/**
 * Passes an entry whose path from the root matches. It saves no reading: `Walker.glob` does. Patterns that are not yet
 * compiled may fail the walk with `InvalidPattern`.
 *
 * @example
 * Filter.glob(["src/**", "!src/generated"])
 */
export const glob: {
  (glob: Glob.Glob): Filter
  (patterns: string | ReadonlyArray<string>, options?: Glob.Options): Filter<PathError>
} = (source: Glob.Glob | string | ReadonlyArray<string>, options?: Glob.Options): Filter => {
  const matching = (compiled: Glob.Glob): Filter =>
    fromCondition({
      ...plain((entry) => Glob.matches(compiled, entry.relative), "name"),
      windowsFault: backslashFault(compiled.patterns),
    })
  if (typeof source === "object" && "patterns" in source) return matching(source)
  return Either.match(Glob.validate(source, options), {
    onLeft: (error) => fromCondition(faulty(error)),
    onRight: matching,
  })
}

/** Passes an entry in whose path from the root the expression is found. A directory's path ends in `/`. */
export const regex = (pattern: RegExp): Filter =>
  pattern instanceof RegExp
    ? byName((entry) => finds(pattern, entry.relative))
    : fromCondition(faulty("Filter.regex takes a RegExp; for text use Filter.name or Filter.glob"))

/** Passes an entry of one of these types. */
export const type = (...types: ReadonlyArray<FileType>): Filter => byEntry((entry) => types.includes(entry.type))

/** Passes an entry at these depths. It saves no reading: the `maxDepth` option does. */
export const depth = (range: Range): Filter =>
  fromCondition(ranged("depth", range, (within) => plain((entry) => within(entry.depth))))

/** Passes an entry whose own name starts with a dot. */
export const hidden: Filter = byName((entry) => entry.name.startsWith("."))

const asking = (cost: number, decide: Condition["decide"]): Condition => ({ cost, asks: true, decide })

const byStat = (predicate: (stat: Stat, entry: Entry) => Verdict): Condition =>
  asking(costs.stat, (entry, probe) => Question.of("stat", entry, probe, (stat) => predicate(stat, entry)))

const onFiles = (condition: Condition): Condition => ({
  ...condition,
  decide: (entry, probe) => entry.type === "File" && condition.decide(entry, probe),
})

/**
 * Passes an entry whose `stat` satisfies the predicate. A link has its own, unless the walk follows it.
 *
 * @example
 * const writableByAll = Filter.stat((stat) => (stat.mode & 0o002) !== 0)
 */
export const stat = (predicate: (stat: Stat, entry: Entry) => boolean): Filter =>
  fromCondition(byStat((stat, entry) => toVerdict(predicate(stat, entry))))

/** Passes a regular file of this many bytes. */
export const size = (range: Range): Filter =>
  fromCondition(ranged("size", range, (within) => onFiles(byStat((stat) => within(stat.size)))))

const toMillis = (duration: Duration.DurationInput | undefined): number | undefined => {
  try {
    // Effect reads NaN as no time at all.
    return duration === undefined || typeof duration === "number" ? duration : Duration.toMillis(duration)
  } catch {
    return NaN
  }
}

/**
 * Passes an entry that was last modified this long ago, by Effect's `Clock`. A time in the future is age zero.
 *
 * @example
 * Filter.age({ min: "30 days" })
 */
export const age = (range: Range<Duration.DurationInput>): Filter =>
  fromCondition(
    ranged(
      "age",
      typeof range === "object" ? { min: toMillis(range.min), max: toMillis(range.max) } : range,
      (within) =>
        asking(costs.stat, (entry, probe) =>
          Question.of("stat", entry, probe, ({ mtime }) =>
            Question.of("now", entry, probe, (now) => within(Math.max(0, now - mtime.getTime()))),
          ),
        ),
    ),
  )

/** Passes a regular file with an execute bit; under Windows rules, one with an extension of `PATHEXT`. */
export const executable: Filter = fromCondition(
  onFiles(
    asking(costs.stat, (entry, probe) =>
      probe.driver.rules === "windows"
        ? Effect.map(programExtensions(), (extensions) => isProgramName(entry.name, extensions))
        : Question.of("stat", entry, probe, ({ mode }) => (mode & 0o111) !== 0),
    ),
  ),
)

/** Passes a regular file of no bytes, and a directory with no names, which it lists to find out. */
export const empty: Filter = fromCondition(
  asking(costs.read, (entry, probe) =>
    entry.type === "Directory"
      ? Effect.map(troubled(probe.driver.list(entry.path)), (children) => children.length === 0)
      : entry.type === "File" && Question.of("stat", entry, probe, (stat) => stat.size === 0),
  ),
)

/**
 * Passes a regular file whose text holds the string, holds the expression or satisfies the predicate. The text is what
 * `Files.readText` gives, with U+FFFD for bytes that it would refuse. Nothing else is opened, so a FIFO cannot block the
 * walk. A string is searched for part by part, in a file of any size. The other two see the whole text, and a file over
 * 256 MiB is `TooLarge`.
 *
 * @example
 * Walker.files("src", { filter: Filter.contents(/^import .* from "lodash"/m) })
 */
export const contents = (wanted: string | RegExp | ((text: string) => boolean)): Filter => {
  const search = (decide: Condition["decide"]): Filter => fromCondition(onFiles(asking(costs.read, decide)))
  if (typeof wanted === "string") {
    const prepared = makeSearch(wanted)
    return search((entry, probe) => holdsText(entry, probe, prepared))
  }
  const predicate = wanted instanceof RegExp ? (text: string): boolean => finds(wanted, text) : wanted
  return typeof predicate === "function"
    ? search((entry, probe) => wholeTextPasses(entry, probe, predicate))
    : fromCondition(faulty("Filter.contents takes a string, a RegExp or a function from the text to a boolean"))
}

/**
 * Asks a filter about one entry, outside a walk. An entry that has vanished does not pass.
 *
 * @example
 * Effect.flatMap(Files.list("."), (entries) => Effect.filter(entries, (entry) => Filter.test(Filter.empty, entry)))
 */
export const test: {
  (entry: Entry): <E = never, R = never>(self: Input<E, R>) => Effect.Effect<boolean, E | FileError, R | Driver>
  <E = never, R = never>(self: Input<E, R>, entry: Entry): Effect.Effect<boolean, E | FileError, R | Driver>
} = dual(2, <E, R>(self: Input<E, R>, entry: Entry) => Effect.flatMap(Driver, (driver) => passes(driver, self, entry)))
