/** The stored form of a run. Version 1 is kept for good: a change to it needs a new version, and this one must still open. */
import type { Feature, Operation, User, WatchEvent } from "@pathkit/driver/Driver"
import type { Fields } from "@pathkit/driver/FileError"
import { descriptions } from "@pathkit/driver/port/calls"
import type * as Path from "@pathkit/path/Path"

/** Text where the bytes are UTF-8, so that a recording can be read and compared. */
export type Bytes = { readonly text: string } | { readonly base64: string }

/** A `FileError` without its `cause`. */
export type Failure = Omit<Fields, "cause">

/** A watch event, with the number of changes that the program had made when it came. */
export interface Event extends WatchEvent {
  readonly after: number
}

/** One call of a driver primitive: its arguments by name, and its `result` or `error`. A date is ISO text. */
export interface Call {
  readonly operation: Operation
  /** A call of an object store or of `Mount`. `operation` is then the primitive that is most like it. */
  readonly extension?: "startUpload" | "finishUpload" | "signUrl" | "abilities"
  /** The options of an extension. */
  readonly request?: Readonly<Record<string, boolean | number | string>>
  /** For a call on a handle, the path that was opened. */
  readonly path: string
  /** The new name, of `rename` and `link`. */
  readonly destination?: string
  /** What a new symbolic link points to. */
  readonly target?: string
  /** The handle, which is the `result` of its `open`. */
  readonly handle?: number
  readonly bytes?: Bytes
  readonly length?: number
  readonly position?: number
  readonly size?: number
  readonly mode?: number
  readonly owner?: { readonly uid?: number; readonly gid?: number }
  readonly times?: { readonly atime: string; readonly mtime: string }
  readonly options?: Readonly<Record<string, boolean | number>>
  /** What the primitive gave; for `read` as `Bytes`, and for `watch` as a list of events, unless it never began. */
  readonly result?: unknown
  readonly error?: Failure
}

/** A run's calls and their results, as plain JSON. */
export interface Recording {
  readonly version: 1
  /** What the driver said about itself. */
  readonly traits: {
    readonly rules: Path.Rules
    readonly cwd: string | Failure
    readonly temporary: string | Failure
    readonly user: User
    readonly lacks: ReadonlyArray<Feature>
    readonly boundary?: string
    /** Left out where there are none, as on a disk. */
    readonly extensions?: ReadonlyArray<NonNullable<Call["extension"]>>
  }
  /** In the order in which they ended. */
  readonly calls: ReadonlyArray<Call>
}

/** Whether `call`, if it succeeds, changes the disk. */
export const isChange = ({ extension, operation, options }: Call): boolean =>
  descriptions[extension ?? operation].changes === true || options?.create === true || options?.truncate === true
