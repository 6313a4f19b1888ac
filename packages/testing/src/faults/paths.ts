/** Globs for the absolute text that a driver takes. A glob must be relative, so here the root is given a name. */
import { compileCursor, type Cursor } from "@pathkit/match/glob/cursor"
import type * as Path from "@pathkit/path/Path"
import type { PathError } from "@pathkit/path/PathError"
import * as Either from "effect/Either"
import { foldedNames } from "../intercept/names.js"

const root = "root"

const anchor = (pattern: string, rules: Path.Rules): string => {
  if (/^!(?!\()/.test(pattern)) return `!${anchor(pattern.slice(1), rules)}`
  const isAbsolute = pattern.startsWith("/") || (rules === "windows" && /^[a-z]:\//i.test(pattern))
  const rest = pattern.replace(/^(?:\.?\/)+/, "")
  if (!isAbsolute) return `**/${rest}`
  const anyDrive = rules === "windows" && /^\/(?!\/)/.test(pattern)
  return [root, anyDrive && "?:", rest].filter(Boolean).join("/")
}

const matches = (top: Cursor, path: string): boolean => {
  let cursor: Cursor | undefined = top
  let last = root
  for (const name of foldedNames(path)) {
    cursor = cursor?.enter(last)
    last = name
  }
  // A call does not say what its path is, so a pattern with a final `/` matches either kind.
  return cursor?.matches(last, true) ?? false
}

/** Whether a path of a call matches `patterns`. */
export const compilePaths = (
  patterns: ReadonlyArray<string>,
  rules: Path.Rules,
): Either.Either<(path: string) => boolean, PathError> =>
  Either.map(
    compileCursor(
      patterns.map((pattern) => anchor(pattern, rules)),
      { hidden: true, ignoreCase: rules !== "posix" },
    ),
    (top) => (path: string) => matches(top, path),
  )
