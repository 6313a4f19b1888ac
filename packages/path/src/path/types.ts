/** The types of paths. */
import type { WrongKind } from "./wrongKind.js"

/** What sets a typed path apart from other strings. It exists only for the compiler. */
export interface Brand<K extends string> {
  readonly "~effect-pathkit/Path": K
}

/** A file from a root: `/etc/hosts`, `C:/Users/a.txt`, `//host/share/a.txt`. */
export type AbsFile = string & Brand<"AbsFile">

/** A directory from a root: `/usr/lib/`, `/`, `C:/`, `//host/share/`. */
export type AbsDir = string & Brand<"AbsDir">

/** A file under some directory: `src/a.ts`. A first name that looks like a drive keeps `./` before it: `./C:/x`. */
export type RelFile = string & Brand<"RelFile">

/** A directory under some directory, or that directory itself: `src/`, `./`. */
export type RelDir = string & Brand<"RelDir">

/** A file, absolute or relative. */
export type File = AbsFile | RelFile

/** A directory, absolute or relative. */
export type Dir = AbsDir | RelDir

/** An absolute file or directory. */
export type Abs = AbsFile | AbsDir

/** A relative file or directory. */
export type Rel = RelFile | RelDir

/** Any typed path. */
export type Any = AbsFile | AbsDir | RelFile | RelDir

/** One segment of a path: not empty, without a separator, and neither `.` nor `..`. */
export type Name = string & { readonly "~effect-pathkit/Name": true }

/**
 * A string that is no typed path. A parameter of type `File | Text` takes plain text, but not a `Dir`; `Why` is what the
 * compiler says then.
 */
export type Text<Why = "plain text is wanted, not a typed path of this kind"> = string & {
  readonly "~effect-pathkit/Path"?: WrongKind<Why> | undefined
}

/**
 * Whose idea of a path applies. Windows has drives and shares, takes both separators, refuses more names and ignores
 * case. Darwin parses as POSIX does, and ignores case and Unicode form.
 */
export type Rules = "posix" | "windows" | "darwin"

/** Each type, by the name that `validate` knows it by. */
export interface Kinds {
  readonly AbsFile: AbsFile
  readonly AbsDir: AbsDir
  readonly RelFile: RelFile
  readonly RelDir: RelDir
  readonly File: File
  readonly Dir: Dir
  readonly Abs: Abs
  readonly Rel: Rel
  readonly Any: Any
  readonly Name: Name
}

/** The name of a type, such as `"AbsFile"`. */
export type Kind = keyof Kinds

/** The directory type that is absolute if `P` is. */
export type DirOf<P extends Any> = P extends Abs ? AbsDir : RelDir

/** The file type that is absolute if `P` is. */
export type FileOf<P extends Any> = P extends Abs ? AbsFile : RelFile

/** The relative type that is a directory if `P` is. */
export type RelOf<P extends Any> = P extends Dir ? RelDir : RelFile

/** The kind of `P`, without any further brand of yours, which another path has not earned. */
export type SameKind<P extends Any> = P extends Dir ? DirOf<P> : FileOf<P>
