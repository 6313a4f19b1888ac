/** Where one path lies from another. All of it is about text: no link is followed. */
import { dual } from "effect/Function"
import * as Option from "effect/Option"
import { asPath } from "./brands.js"
import { foldName } from "./names.js"
import { assemble, endsInSlash, hasWindowsRoot, isRooted, namesOf, relative, rootOf } from "./spelling.js"
import type { Any, Dir, DirOf, RelOf, Rules } from "./types.js"
import type { Wanted } from "./wanted.js"

/** A drive or a share says that case is ignored. No other path says anything, so it is compared exactly. */
const comparisonOf = (path: string): Rules => (hasWindowsRoot(path) ? "windows" : "posix")

/** The relative path of `path` in `dir`, or `undefined` outside it. */
const below = (path: string, dir: string): string | undefined => {
  if (dir === "./") return isRooted(path) ? undefined : path
  const start = path.slice(0, dir.length)
  const inside =
    start === dir
      ? dir !== "/" || !hasWindowsRoot(path)
      : hasWindowsRoot(dir) && foldName(start, "windows") === foldName(dir, "windows")
  return inside ? relative(path.slice(dir.length)) : undefined
}

/**
 * The way down from `dir` to `path`: `./` for `dir` itself, and `None` outside it. Case is ignored on a drive or a share,
 * and nowhere else. The file `/a` is not in the directory `/a/`.
 *
 * Law: where it is `Some(rel)`, `join(dir, rel)` is `path`, but for the case that was ignored.
 *
 * @example
 * Path.relativeTo(Path.absFile("/a/b/c.txt"), Path.absDir("/a/")) // Some("b/c.txt")
 * Path.relativeTo(Path.absFile("/a/bc/d"), Path.absDir("/a/b/")) // None
 */
export const relativeTo: {
  (dir: Wanted["Dir"]): <P extends Wanted["Any"]>(path: P) => Option.Option<RelOf<P>>
  <P extends Wanted["Any"]>(path: P, dir: Wanted["Dir"]): Option.Option<RelOf<P>>
} = dual(2, (path: Any, dir: Dir) => {
  const rel = below(path, dir)
  return rel === undefined ? Option.none() : Option.some(rel)
})

/** How `isInside` compares. */
export interface InsideOptions {
  /** Whether `dir` itself counts as outside. Default: `false`. */
  readonly proper?: boolean | undefined
  /** Whose idea of the same name applies. Default: case is ignored on a drive or a share, and nowhere else. */
  readonly rules?: Rules | undefined
}

/**
 * Whether `path` is `dir` or lies under it. To keep a program out of a directory on a Mac, give `rules: "darwin"`, since
 * other spellings of its name lead there too.
 *
 * @example
 * Path.isInside(Path.absFile("/srv/app/a.ts"), Path.absDir("/srv/")) // true
 * Path.isInside(Path.absDir("/srv/"), Path.absDir("/srv/"), { proper: true }) // false
 */
export const isInside: {
  (dir: Wanted["Dir"], options?: InsideOptions): (path: Wanted["Any"]) => boolean
  (path: Wanted["Any"], dir: Wanted["Dir"], options?: InsideOptions): boolean
} = dual(
  (args) => typeof args[1] === "string",
  (path: Any, dir: Dir, options?: InsideOptions) => {
    const rules = options?.rules ?? "posix"
    // Folding can turn a first name into one that looks like a drive, so the root is settled before it.
    if (isRooted(path) !== isRooted(dir)) return false
    const rel = dir === "./" ? path : below(foldName(path, rules), foldName(dir, rules))
    return rel !== undefined && !(options?.proper && rel === "./")
  },
)

/** How many directories two paths share after their root, or -1 if their roots differ. */
const sharedDepth = (a: string, b: string): number => {
  const rules = comparisonOf(a)
  if (foldName(rootOf(a), rules) !== foldName(rootOf(b), rules)) return -1
  const [left, right] = [a, b].map((path) =>
    namesOf(foldName(path, rules)).slice(0, endsInSlash(path) ? undefined : -1),
  )
  let depth = 0
  while (depth < left.length && left[depth] === right[depth]) depth++
  return depth
}

/**
 * The deepest directory that both paths are inside, spelt as in the first. `None` across drives, and between an
 * absolute and a relative path.
 *
 * @example
 * Path.commonAncestor(Path.absFile("/a/b/c"), Path.absFile("/a/bc/d")) // Some("/a/")
 */
export const commonAncestor: {
  (that: Wanted["Any"]): <P extends Wanted["Any"]>(path: P) => Option.Option<DirOf<P>>
  <P extends Wanted["Any"]>(path: P, that: Wanted["Any"]): Option.Option<DirOf<P>>
} = dual(2, (path: Any, that: Any) => {
  const depth = sharedDepth(path, that)
  return depth < 0 ? Option.none() : Option.some(asPath(assemble(rootOf(path), namesOf(path).slice(0, depth), true)))
})

/**
 * The way from `from` to `to` as text, which may hold `..`: for an import, a link's target or a message. A directory
 * keeps its final `/`, and `from` itself is `./`. `None` across drives, and between an absolute and a relative path.
 *
 * Law: resolving the text from `from` gives `to`, but for case on a drive or a share.
 *
 * @example
 * Path.relativeText(Path.absDir("/a/b/"), Path.absFile("/a/c.ts")) // Some("../c.ts")
 */
export const relativeText: {
  (to: Wanted["Any"]): (from: Wanted["Dir"]) => Option.Option<string>
  (from: Wanted["Dir"], to: Wanted["Any"]): Option.Option<string>
} = dual(2, (from: Dir, to: Any) => {
  const depth = sharedDepth(from, to)
  if (depth < 0) return Option.none()
  const up = namesOf(from).slice(depth).fill("..")
  return Option.some(assemble("./", up.concat(namesOf(to).slice(depth)), endsInSlash(to)))
})
