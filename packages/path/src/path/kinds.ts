/** Telling the four kinds apart. These read the spelling of a typed path; to check plain text, use `validate`. */
import { dual } from "effect/Function"
import * as Option from "effect/Option"
import { asPath } from "./brands.js"
import { endsInSlash, isRooted, lastNameStart } from "./spelling.js"
import type { Abs, AbsDir, AbsFile, Any, Dir, DirOf, File, FileOf, Rel, RelDir, RelFile } from "./types.js"
import type { Wanted } from "./wanted.js"

/** Whether a typed path starts at a root. */
export const isAbs = (path: Wanted["Any"]): path is Abs => isRooted(path)

/** Whether a typed path starts at no root. */
export const isRel = (path: Wanted["Any"]): path is Rel => !isRooted(path)

/** Whether a typed path claims a directory. The disk is not asked. */
export const isDir = (path: Wanted["Any"]): path is Dir => endsInSlash(path)

/** Whether a typed path claims a file. The disk is not asked. */
export const isFile = (path: Wanted["Any"]): path is File => !endsInSlash(path)

/** Whether a typed path is an `AbsFile`. */
export const isAbsFile = (path: Wanted["Any"]): path is AbsFile => isAbs(path) && isFile(path)

/** Whether a typed path is an `AbsDir`. */
export const isAbsDir = (path: Wanted["Any"]): path is AbsDir => isAbs(path) && isDir(path)

/** Whether a typed path is a `RelFile`. */
export const isRelFile = (path: Wanted["Any"]): path is RelFile => isRel(path) && isFile(path)

/** Whether a typed path is a `RelDir`. */
export const isRelDir = (path: Wanted["Any"]): path is RelDir => isRel(path) && isDir(path)

/** Whether a typed path is `/`, or the root of a drive or a share. */
export const isRoot = (path: Wanted["Any"]): boolean => isRooted(path) && lastNameStart(path) < 0

/** One function for each kind, for `match`. */
export interface Cases<A, B, C, D> {
  readonly onAbsFile: (path: AbsFile) => A
  readonly onAbsDir: (path: AbsDir) => B
  readonly onRelFile: (path: RelFile) => C
  readonly onRelDir: (path: RelDir) => D
}

/**
 * Calls the function for the kind of `path`. Leaving a kind out does not compile.
 *
 * @example
 * Path.match(Path.relDir("src/"), {
 *   onAbsFile: () => "a file",
 *   onAbsDir: () => "a directory",
 *   onRelFile: () => "a file nearby",
 *   onRelDir: () => "a directory nearby",
 * })
 */
export const match: {
  <A, B, C, D>(cases: Cases<A, B, C, D>): (path: Wanted["Any"]) => A | B | C | D
  <A, B, C, D>(path: Wanted["Any"], cases: Cases<A, B, C, D>): A | B | C | D
} = dual(2, <A, B, C, D>(path: Any, cases: Cases<A, B, C, D>) => {
  if (isAbs(path)) return isDir(path) ? cases.onAbsDir(path) : cases.onAbsFile(path)
  return isDir(path) ? cases.onRelDir(path) : cases.onRelFile(path)
})

/**
 * The same place, claimed as a directory.
 *
 * @example
 * Path.toDir(Path.absFile("/srv/app")) // "/srv/app/"
 */
export const toDir = <P extends Wanted["Any"]>(path: P): DirOf<P> => asPath(endsInSlash(path) ? path : `${path}/`)

/**
 * The same place, claimed as a file, or `None` at a root and at `./`.
 *
 * Law: `toFile(toDir(file))` is `Some(file)`.
 */
export const toFile = <P extends Wanted["Any"]>(path: P): Option.Option<FileOf<P>> =>
  lastNameStart(path) < 0 ? Option.none() : Option.some(asPath(endsInSlash(path) ? path.slice(0, -1) : path))
