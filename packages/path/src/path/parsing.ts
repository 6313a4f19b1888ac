/** The ways from text to a typed path at run time. */
import * as Effect from "effect/Effect"
import type * as Either from "effect/Either"
import { dual } from "effect/Function"
import type { PathError } from "../PathError.js"
import { toEither, underRules } from "./outcome.js"
import { parse, parseFully } from "./parser.js"
import { hostRules, rulesSetting } from "./rules.js"
import { hasWindowsRoot } from "./spelling.js"
import type { AbsDir, AbsFile, Dir, File, Kind, Kinds, Name, RelDir, RelFile, Rules } from "./types.js"
import type { Wanted } from "./wanted.js"

/**
 * Runs an effect under other rules than the host's. A filesystem's layer does the same for the program that it serves.
 *
 * @example
 * Path.parseAbsFile("c:\\Users\\a.txt").pipe(Path.withRules("windows")) // succeeds with "C:/Users/a.txt"
 */
export const withRules: {
  (rules: Rules): <A, E, R>(effect: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R>
  <A, E, R>(effect: Effect.Effect<A, E, R>, rules: Rules): Effect.Effect<A, E, R>
} = dual(2, <A, E, R>(effect: Effect.Effect<A, E, R>, rules: Rules) => rulesSetting.locally(rules)(effect))

/** The rules in force: those of the nearest `withRules` or filesystem layer, or else the host's. */
export const currentRules: Effect.Effect<Rules> = Effect.suspend(() => rulesSetting.get)

/**
 * Parses without an effect, under the host's rules unless others are given. It takes any string, runs in linear time and
 * never throws. Empty and `.` names are dropped, and `..` is refused. `"Abs"`, `"Rel"` and `"Any"` give a directory
 * only for text that can be nothing else.
 *
 * Law: validating a result gives it back.
 *
 * @example
 * Path.validate("AbsDir", "/usr//lib", "posix") // Right("/usr/lib/")
 */
export const validate = <K extends Kind>(
  kind: K,
  text: string,
  rules: Rules = hostRules,
): Either.Either<Kinds[K], PathError> => toEither(parse(kind, text, rules))

const parseAs = <K extends Kind>(kind: K, text: string): Effect.Effect<Kinds[K], PathError> =>
  underRules((rules) => parse(kind, text, rules))

/**
 * An absolute file, under the rules in force. Text that ends in a separator or in `.` is `NotAFile`.
 *
 * @example
 * Path.parseAbsFile("/etc/./hosts") // succeeds with "/etc/hosts"
 */
export const parseAbsFile = (text: string): Effect.Effect<AbsFile, PathError> => parseAs("AbsFile", text)

/** An absolute directory, under the rules in force. The final separator is optional. */
export const parseAbsDir = (text: string): Effect.Effect<AbsDir, PathError> => parseAs("AbsDir", text)

/**
 * A relative file, under the rules in force. This is the parser for a path from a request or an archive.
 *
 * Law: `join(dir, file)` is inside `dir`, whatever the text was.
 *
 * @example
 * Path.parseRelFile("../etc/passwd") // fails with ParentSegment
 */
export const parseRelFile = (text: string): Effect.Effect<RelFile, PathError> => parseAs("RelFile", text)

/** A relative directory, under the rules in force. `"."` gives `./`; the empty text is `Empty`. */
export const parseRelDir = (text: string): Effect.Effect<RelDir, PathError> => parseAs("RelDir", text)

/** A file, absolute or relative as the text is, under the rules in force. */
export const parseFile = (text: string): Effect.Effect<File, PathError> => parseAs("File", text)

/** A directory, absolute or relative as the text is, under the rules in force. */
export const parseDir = (text: string): Effect.Effect<Dir, PathError> => parseAs("Dir", text)

/** One name, under the rules in force: no separator, and neither `.` nor `..`. It is never rewritten. */
export const parseName = (text: string): Effect.Effect<Name, PathError> => parseAs("Name", text)

const resolveAs = <K extends Kind>(kind: K, base: AbsDir, text: string): Effect.Effect<Kinds[K], PathError> =>
  underRules((rules) => parseFully(kind, text, hasWindowsRoot(base) ? "windows" : rules, { base }))

/**
 * The file that `text` names when read from `base`. The text may be absolute or hold `..`, which is folded as text and
 * stops at the root, so the result can be anywhere: for text that you do not trust, use `parseRelFile` and `join`.
 * A base on a drive or a share implies Windows rules.
 *
 * @example
 * Path.resolveFile(Path.absDir("/a/b/"), "../c") // succeeds with "/a/c"
 */
export const resolveFile: {
  (text: string): (base: Wanted["AbsDir"]) => Effect.Effect<AbsFile, PathError>
  (base: Wanted["AbsDir"], text: string): Effect.Effect<AbsFile, PathError>
} = dual(2, (base: AbsDir, text: string) => resolveAs("AbsFile", base, text))

/**
 * As `resolveFile`, for a directory.
 *
 * @example
 * Path.resolveDir(Path.absDir("/a/b/"), "..") // succeeds with "/a/"
 */
export const resolveDir: {
  (text: string): (base: Wanted["AbsDir"]) => Effect.Effect<AbsDir, PathError>
  (base: Wanted["AbsDir"], text: string): Effect.Effect<AbsDir, PathError>
} = dual(2, (base: AbsDir, text: string) => resolveAs("AbsDir", base, text))

/**
 * Text with `home` in place of a first name `~`, ready for a parser or for `resolveFile`. Other text is unchanged, `~bob`
 * too. Nothing else in the library gives `~` a meaning.
 *
 * @example
 * Path.expandHome("~/notes.txt", Path.absDir("/home/ann/")) // "/home/ann/notes.txt"
 */
export const expandHome: {
  (home: Wanted["AbsDir"]): (text: string) => string
  (text: string, home: Wanted["AbsDir"]): string
} = dual(2, (text: string, home: AbsDir): string =>
  text.replace(hasWindowsRoot(home) ? /^~(?:[\\/]+|$)/ : /^~(?:\/+|$)/, () => home),
)
