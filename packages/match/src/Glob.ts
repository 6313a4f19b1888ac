/**
 * Glob patterns, as bash reads them with `globstar` and `extglob`. Nothing here touches a filesystem: `Walker.glob`
 * finds the entries that match.
 *
 * @module
 */
import type { PathError } from "@pathkit/path/PathError"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import { dual } from "effect/Function"
import { compileCursor, type Cursor } from "./glob/cursor.js"
import { subjectOf } from "./subject.js"

const root: unique symbol = Symbol.for("effect-pathkit/Glob")

/** A compiled list of patterns. It learns as it is used, so keep it rather than compile it again. */
export interface Glob {
  /** The patterns as they were given. */
  readonly patterns: ReadonlyArray<string>
  readonly [root]: unknown
}

/** How patterns are read. */
export interface Options {
  /** Whether wildcards match a dot at the start of a name. A dot that is spelt out always does. Default: `false`. */
  readonly hidden?: boolean | undefined
  /** Whether letters match in either case, in any script. Default: `false`. */
  readonly ignoreCase?: boolean | undefined
}

/**
 * The same as `compile`, without an effect.
 *
 * @example
 * Glob.validate("../*.txt") // fails with InvalidPattern
 */
export const validate = (patterns: string | ReadonlyArray<string>, options?: Options): Either.Either<Glob, PathError> =>
  Either.map(compileCursor(patterns, options), (cursor) => ({ patterns: [patterns].flat(), [root]: cursor }))

/**
 * Compiles one pattern or a list. In a list, a leading `!` excludes (but `!(` opens an extglob), an exclusion that
 * matches a directory matches all it holds, and the last pattern that matches decides.
 *
 * Fails with `InvalidPattern` for a pattern that is absolute, holds `..`, names only the root, or is past a limit:
 * 32,767 characters, 256 extglobs and braces, either 32 deep, or braces that add 250,000 characters when written out
 * (4,000 to a pattern with `!(`). As in bash, a bracket, brace or parenthesis that nothing closes stands for itself.
 *
 * @example
 * Effect.map(Glob.compile(["src/*.{ts,tsx}", "!src/*.test.ts"]), (glob) => Glob.matches(glob, "src/a.ts")) // true
 */
export const compile = (patterns: string | ReadonlyArray<string>, options?: Options): Effect.Effect<Glob, PathError> =>
  Effect.suspend(() => Either.match(validate(patterns, options), { onLeft: Effect.fail, onRight: Effect.succeed }))

/**
 * Whether `path` matches. Its separator is `/`, and it is a directory if it ends in one. It is read from the root of
 * the patterns, also if it starts with `/`. The root itself never matches, nor does a path that holds `..`.
 *
 * @example
 * const directories = Effect.runSync(Glob.compile("src/[a-z]?/"))
 * Glob.matches(directories, "src/ui/") // true
 * Glob.matches(directories, "src/ui") // false
 */
export const matches: {
  (path: string): (self: Glob) => boolean
  (self: Glob, path: string): boolean
} = dual(2, (self: Glob, path: string): boolean => {
  const subject = subjectOf(path)
  return subject !== undefined && (cursorIn(self, subject.parents)?.matches(subject.name, subject.isDirectory) ?? false)
})

/**
 * Whether anything below `directory` could match. `false` is certain, so a watcher or a walk of your own can skip it.
 *
 * Law: if `matches(glob, directory + rest)`, then `couldMatchInside(glob, directory)`.
 *
 * @example
 * Glob.couldMatchInside(Effect.runSync(Glob.compile(["**", "!dist"])), "dist/") // false
 */
export const couldMatchInside: {
  (directory: string): (self: Glob) => boolean
  (self: Glob, directory: string): boolean
} = dual(2, (self: Glob, directory: string): boolean => {
  const child = subjectOf(`./${directory}/child`)
  return child !== undefined && cursorIn(self, child.parents) !== undefined
})

const cursorIn = (self: Glob, names: ReadonlyArray<string>): Cursor | undefined =>
  names.reduce<Cursor | undefined>((cursor, name) => cursor?.enter(name), self[root] as Cursor)

/**
 * A pattern that matches `text` and no other path. Slashes stay separators. It is safe inside braces and extglobs too.
 *
 * Law: for a relative path, the glob of `escape(path)` matches `path`.
 *
 * @example
 * `${Glob.escape("app/[id]")}/*.tsx` // "app/\\[id\\]/*.tsx"
 */
export const escape = (text: string): string => text.replace(/[\\*?[\]{}()!|,]|(?<=^[a-z]):/gi, "\\$&")
