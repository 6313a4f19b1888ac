/** Putting paths together and taking them apart, name by name. */
import type * as Either from "effect/Either"
import { dual } from "effect/Function"
import * as Option from "effect/Option"
import { PathError } from "../PathError.js"
import { asName, asPath } from "./brands.js"
import type { Invalid, Literal } from "./literals.js"
import { toEither } from "./outcome.js"
import { parse } from "./parser.js"
import { append, assemble, endsInSlash, impliedRules, lastNameStart, maxLength, namesOf, rootOf } from "./spelling.js"
import type { Any, Dir, DirOf, File, FileOf, Name, Rel, RelDir, RelFile, SameKind } from "./types.js"
import type { Wanted } from "./wanted.js"

/** What `join` takes after the directory: a relative path, a name, or a literal that is one. */
export type Joinable<R extends string> = R extends Rel | Name
  ? R
  : R extends Any
    ? Invalid<"this path is absolute, but a relative one is wanted: use Path.relativeTo, or Path.resolveFile">
    : Literal<"Rel", R>

/** The result of `join`: absolute if `D` is, and a directory if `R` is. */
export type Joined<D extends Dir, R extends string> = R extends RelDir | `${string}/` ? DirOf<D> : FileOf<D>

/** What `join` takes before its last part, and `joinDir` throughout: all that is `Joinable`, but a typed file. */
type JoinableDir<R extends string> = R extends RelFile
  ? Invalid<"this is a file, but a directory is wanted: use Path.toDir">
  : Joinable<R>

type JoinableDirs<Parts extends ReadonlyArray<string>> = { [Index in keyof Parts]: JoinableDir<Parts[Index]> }

const asDirectory = (path: string): string => (endsInSlash(path) ? path : `${path}/`)

const appendAll = (dir: string, ...parts: ReadonlyArray<string>): string =>
  parts.reduce((path, part) => append(asDirectory(path), part), dir)

// Not `dual`, which would drop every part after the first.
const joinOrCurry = (...args: [string, ...Array<string>]): unknown => {
  if (args.length === 1) return (dir: string) => append(dir, args[0])
  // `parts.reduce(Path.join, dir)` passes an index and the array too.
  return args.length === 2 || Array.isArray(args[3]) ? append(args[0], args[1]) : appendAll(...args)
}

/**
 * `rel` under `dir`. It cannot fail and cannot leave `dir`, since `rel` is a relative path, a `Name` (taken as a file's)
 * or a literal that the compiler checks. A template may hold numbers. Plain text does not compile: parse it first, since
 * nothing is checked at run time. Of several parts, all but the last are directories.
 *
 * Law: `relativeTo(join(dir, rel), dir)` is `Some(rel)`.
 *
 * @example
 * Path.join(Path.absDir("/srv/"), "app/main.ts") // the AbsFile "/srv/app/main.ts"
 * Path.join(Path.absDir("/srv/"), "app/") // the AbsDir "/srv/app/"
 * Path.join(Path.absDir("/srv/"), "users", Path.safeName("ann"), "photo.png") // "/srv/users/ann/photo.png"
 */
export const join: {
  <R extends Rel | Name>(rel: R): <D extends Wanted["Dir"]>(dir: D) => Joined<D, R>
  <D extends Wanted["Dir"], R extends Rel | Name>(dir: D, rel: R): Joined<D, R>
  <
    D extends Wanted["Dir"],
    const First extends string,
    const Middle extends ReadonlyArray<string>,
    const R extends string,
  >(
    dir: D,
    first: JoinableDir<First>,
    ...rest: [...JoinableDirs<Middle>, Joinable<R>]
  ): Joined<D, R>
  <const R extends string>(rel: Joinable<R>): <D extends Wanted["Dir"]>(dir: D) => Joined<D, R>
  <D extends Wanted["Dir"], const R extends string>(dir: D, rel: Joinable<R>): Joined<D, R>
} = joinOrCurry as never

/**
 * `join`, with every part taken as a directory: also a last one that is a `Name`, or a literal with no final `/`.
 *
 * @example
 * Path.joinDir(Path.absDir("/srv/"), "users", Path.safeName("ann")) // the AbsDir "/srv/users/ann/"
 */
export const joinDir: {
  <D extends Wanted["Dir"]>(dir: D, ...parts: ReadonlyArray<RelDir | Name>): DirOf<D>
  <D extends Wanted["Dir"], const Parts extends ReadonlyArray<string>>(dir: D, ...parts: JoinableDirs<Parts>): DirOf<D>
} = (dir: Dir, ...parts: ReadonlyArray<string>) => asPath<never>(asDirectory(appendAll(dir, ...parts)))

/**
 * The directory that holds `path`, or `None` at a root and at `./`.
 *
 * Law: `parent(join(dir, name))` is `Some(dir)`.
 *
 * @example
 * Path.parent(Path.absFile("/etc/hosts")) // Some("/etc/")
 */
export const parent = <P extends Wanted["Any"]>(path: P): Option.Option<DirOf<P>> =>
  lastNameStart(path) < 0 ? Option.none() : Option.some(asPath(holderOf(path)))

const holderOf = (path: string): string => path.slice(0, lastNameStart(path)) || "./"

/**
 * The directory that holds a file. Unlike `parent` it needs no `Option`, since every file has one.
 *
 * @example
 * Path.directory(Path.relFile("a.txt")) // "./"
 */
export const directory = <F extends Wanted["File"]>(file: F): DirOf<F> => asPath(holderOf(file))

/** The result of `name`: only a directory can be without one. */
export type NameOf<P extends Any> = P extends File ? Name : Name | ""

/**
 * The last name of `path`, or the empty text at a root and at `./`.
 *
 * @example
 * Path.name(Path.absDir("/usr/lib/")) // "lib"
 */
export const name = <P extends Wanted["Any"]>(path: P): NameOf<P> => {
  const start = lastNameStart(path)
  return (start < 0 ? "" : path.slice(start, endsInSlash(path) ? -1 : undefined)) as NameOf<P>
}

const rename = (path: string, name: string): string =>
  lastNameStart(path) < 0 ? path : assemble(holderOf(path), [name], endsInSlash(path))

/** What `withName` takes: a name, or a literal that is one. */
export type NameInput<N extends string> = N extends Name ? N : Literal<"Name", N>

/**
 * `path` with another last name. A root and `./` have none, and are unchanged.
 *
 * @example
 * Path.withName(Path.absFile("/etc/hosts"), "passwd") // "/etc/passwd"
 */
export const withName: {
  <const N extends string>(name: NameInput<N>): <P extends Wanted["Any"]>(path: P) => SameKind<P>
  <P extends Wanted["Any"], const N extends string>(path: P, name: NameInput<N>): SameKind<P>
} = dual(2, rename)

/** `path` with each name after the first `keep` changed by `change`, and checked. */
const changeNames = (path: string, keep: number, change: (name: Name, index: number) => string): string | PathError => {
  const rules = impliedRules(path)
  const names = namesOf(path).map((name, index) =>
    index < keep ? name : parse("Name", change(asName(name), index), rules),
  )
  const errors = names.filter((name) => typeof name !== "string")
  if (errors.length > 0) {
    const { detail, expected, input, reason } = errors[0]
    return new PathError({ reason, input, expected, detail, segments: errors.map((error) => error.input) })
  }
  const changed = assemble(rootOf(path), names as Array<string>, endsInSlash(path))
  return changed.length > maxLength ? new PathError({ reason: "TooLong", input: changed }) : changed
}

/**
 * `path` with its last name changed by `change`, or an error if that gives no name. The rules are those of the path's
 * root, and the host's for a relative path. A root and `./` are unchanged.
 *
 * @example
 * Path.mapName(Path.absFile("/srv/a.txt"), (name) => `old-${name}`) // Right("/srv/old-a.txt")
 */
export const mapName: {
  (change: (name: Name) => string): <P extends Wanted["Any"]>(path: P) => Either.Either<SameKind<P>, PathError>
  <P extends Wanted["Any"]>(path: P, change: (name: Name) => string): Either.Either<SameKind<P>, PathError>
} = dual(2, (path: Any, change: (name: Name) => string) =>
  toEither(changeNames(path, depth(path) - 1, (name) => change(name))),
)

/**
 * As `mapName`, for every name after the root.
 *
 * @example
 * Path.mapNames(Path.relFile("Docs/Read Me.md"), (name) => name.toLowerCase()) // Right("docs/read me.md")
 */
export const mapNames: {
  (
    change: (name: Name, index: number) => string,
  ): <P extends Wanted["Any"]>(path: P) => Either.Either<SameKind<P>, PathError>
  <P extends Wanted["Any"]>(
    path: P,
    change: (name: Name, index: number) => string,
  ): Either.Either<SameKind<P>, PathError>
} = dual(2, (path: Any, change: (name: Name, index: number) => string) => toEither(changeNames(path, 0, change)))

/** Where `path` starts: `/`, a drive or a share, and `./` for a relative path. */
export const root = <P extends Wanted["Any"]>(path: P): DirOf<P> => asPath(rootOf(path))

/**
 * The names of `path` after its root.
 *
 * @example
 * Path.segments(Path.absFile("C:/Users/a.txt")) // ["Users", "a.txt"]
 */
export const segments = (path: Wanted["Any"]): ReadonlyArray<Name> => namesOf(path).map(asName)

/**
 * The directory that `names` lead to from `dir`. For a file, follow it with `toFile`.
 *
 * Law: `fromSegments(root(path), segments(path))` is `toDir(path)`.
 */
export const fromSegments: {
  (names: Iterable<Name>): <D extends Wanted["Dir"]>(dir: D) => DirOf<D>
  <D extends Wanted["Dir"]>(dir: D, names: Iterable<Name>): DirOf<D>
} = dual(2, (dir: Dir, names: Iterable<Name>) => assemble(dir, [...names], true))

/** How many names follow the root: 0 at a root and at `./`. */
export const depth = (path: Wanted["Any"]): number => namesOf(path).length

/**
 * The directories above `path`, from its parent to its root.
 *
 * @example
 * Path.ancestors(Path.absFile("/usr/lib/a.so")) // ["/usr/lib/", "/usr/", "/"]
 */
export const ancestors = <P extends Wanted["Any"]>(path: P): ReadonlyArray<DirOf<P>> => {
  const found: Array<DirOf<P>> = []
  for (let at: string = path; lastNameStart(at) >= 0;) {
    at = holderOf(at)
    found.push(asPath(at))
  }
  return found
}
