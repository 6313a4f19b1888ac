/** What the services take in place of a path, and what that adds to their errors. */
import type * as Path from "@pathkit/path/Path"
import type { PathError } from "@pathkit/path/PathError"

/** A typed path of a file, or plain text. */
export type FileInput =
  | Path.File
  | Path.Text<"this is a directory, but a file is wanted: drop the final / of its literal, or join a name to it">

/** A typed path of a directory, or plain text. */
export type DirInput =
  | Path.Dir
  | Path.Text<"this is a file, but a directory is wanted: give its literal a final /, or use Path.joinDir or Path.toDir">

/** Any typed path, or plain text. */
export type PathInput = Path.Any | Path.Text

/** `PathError` for plain text, and nothing for a typed path. */
export type TextError<Input> = Input extends Path.Any ? never : PathError
