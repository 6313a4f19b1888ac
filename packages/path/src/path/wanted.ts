/** The types of parameters. Each takes just the paths of its kind, and has the compiler say in words why it refuses another. */
import type * as Path from "./types.js"

interface Because<Why> {
  readonly "~effect-pathkit/Because": Why
}

/** The same values as `T`. The second half is only there so that the compiler keeps this name, and shows `Why`. */
type Expected<T, Why> = T | (T & Because<Why>)

export interface Wanted {
  readonly Any: Expected<
    Path.Any,
    "a typed path is wanted, not plain text: parse it, with Path.parseFile or Path.parseDir"
  >
  readonly Abs: Expected<
    Path.Abs,
    "an absolute path is wanted, not a relative one or text: use Files.absolute, or join it to an AbsDir"
  >
  readonly AbsDir: Expected<
    Path.AbsDir,
    "an absolute directory is wanted, not a file, a relative path or text: use Files.resolveDir or Path.parseAbsDir"
  >
  readonly Dir: Expected<
    Path.Dir,
    "a directory is wanted, not a file or text: give its literal a final /, or use Path.toDir, Path.directory or Path.parseDir"
  >
  readonly File: Expected<
    Path.File,
    "a file is wanted, not a directory or text: drop its literal's final /, or use Path.toFile or Path.parseFile"
  >
}
