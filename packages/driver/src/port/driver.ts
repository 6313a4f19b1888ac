/** The calls and traits of a filesystem. */
import type * as Path from "@pathkit/path/Path"
import * as Service from "@pathkit/seam/Service"
import type * as Effect from "effect/Effect"
import type * as Stream from "effect/Stream"
import type { FileError } from "../FileError.js"
import type {
  Access,
  Child,
  Feature,
  FollowOptions,
  Handle,
  OpenOptions,
  Owner,
  Stat,
  Times,
  User,
  WatchEvent,
  WatchOptions,
} from "./values.js"

/** The system calls. One that changes something runs to its end once it has begun, so that clean-up never races it. */
export interface Primitives {
  /** A directory can be opened to read, so that it can be synced. */
  readonly open: (path: string, options?: OpenOptions) => Effect.Effect<Handle, FileError>
  /** The handle is closed even when this fails. */
  readonly close: (handle: Handle) => Effect.Effect<void, FileError>
  /** At most `length` bytes, and none only at the end. Without `position`, reads at the handle's cursor and moves it. */
  readonly read: (handle: Handle, length: number, position?: number) => Effect.Effect<Uint8Array, FileError>
  /** Gives the count written, which may be short. Without `position`, writes at the handle's cursor and moves it. */
  readonly write: (handle: Handle, bytes: Uint8Array, position?: number) => Effect.Effect<number, FileError>
  readonly truncate: (handle: Handle, size: number) => Effect.Effect<void, FileError>
  /** Makes a file's data, or a directory's names, survive a power cut. */
  readonly sync: (handle: Handle) => Effect.Effect<void, FileError>
  readonly stat: (target: string | Handle) => Effect.Effect<Stat, FileError>
  readonly lstat: (path: string) => Effect.Effect<Stat, FileError>
  /** In any order, without `.` and `..`. */
  readonly list: (path: string) => Effect.Effect<ReadonlyArray<Child>, FileError>
  /** One directory, without parents. `mode` is `0o777` by default, before the umask. */
  readonly makeDirectory: (path: string, mode?: number) => Effect.Effect<void, FileError>
  readonly removeDirectory: (path: string) => Effect.Effect<void, FileError>
  /** Removes anything but a directory, which is EISDIR. */
  readonly unlink: (path: string) => Effect.Effect<void, FileError>
  /** Atomic. Replaces a file, or an empty directory, at `to`. */
  readonly rename: (from: string, to: string) => Effect.Effect<void, FileError>
  /** A hard link. A symbolic link at `existing` is not followed. */
  readonly link: (existing: string, path: string) => Effect.Effect<void, FileError>
  /** `target` is text, kept as written. In an error, `path` is the link and `destination` its target. */
  readonly symlink: (target: string, path: string) => Effect.Effect<void, FileError>
  readonly readLink: (path: string) => Effect.Effect<string, FileError>
  /** With no link, `.` or `..` in it, and no final `/` but at a root. */
  readonly realPath: (path: string) => Effect.Effect<string, FileError>
  readonly access: (path: string, access?: Access) => Effect.Effect<void, FileError>
  readonly chmod: (target: string | Handle, mode: number) => Effect.Effect<void, FileError>
  readonly chown: (target: string | Handle, owner: Owner, options?: FollowOptions) => Effect.Effect<void, FileError>
  readonly utimes: (target: string | Handle, times: Times, options?: FollowOptions) => Effect.Effect<void, FileError>
  /** Changes to a file, or to what a directory holds, from when the stream starts until it is interrupted. */
  readonly watch: (path: string, options?: WatchOptions) => Stream.Stream<WatchEvent, FileError>
}

/** The name of a primitive. */
export type Operation = keyof Primitives

/**
 * Faster ways to do what several primitives do, with the same results and errors. A wrapper that must see every step
 * leaves them out.
 */
export interface Shortcuts {
  /** `open`, `read` to the end, `close`. The caller has no use for more than `limit` bytes, so more may be EFBIG, unread. */
  readonly readFile?: ((path: string, limit?: number) => Effect.Effect<Uint8Array, FileError>) | undefined
  /** `open` with `options`, `write` all of `bytes`, `close`. */
  readonly writeFile?:
    ((path: string, bytes: Uint8Array, options: OpenOptions) => Effect.Effect<void, FileError>) | undefined
  /** Copies a regular file's contents and mode to a new name: EEXIST if `to` is taken. A failure leaves nothing there. */
  readonly copyFile?: ((from: string, to: string) => Effect.Effect<void, FileError>) | undefined
}

/** What a driver says about itself. */
export interface Traits {
  readonly rules: Path.Rules
  /** Where relative paths start, unless `Files.withCwd` says otherwise. */
  readonly cwd: Effect.Effect<Path.AbsDir, FileError>
  /** The system's directory for temporary files. It need not exist yet. */
  readonly temporary: Effect.Effect<Path.AbsDir, FileError>
  readonly user: Effect.Effect<User>
  /** What it cannot store. A call that needs one of these is `Unsupported`; but Windows keeps what it can of a mode or an owner. */
  readonly lacks: ReadonlyArray<Feature>
  /** The directory that nothing may leave, if there is one. Like a root, it cannot be removed. */
  readonly boundary?: Path.AbsDir | undefined
}

/** A filesystem. */
export interface Driver extends Primitives, Shortcuts, Traits {
  /** `list` for each path, so that a walk pays Effect's cost once for a batch. A failure takes its listing's place. */
  readonly listMany: (paths: ReadonlyArray<string>) => Effect.Effect<ReadonlyArray<ReadonlyArray<Child> | FileError>>
}

/** The driver under the running program's services. */
export const Driver: Service.Tag<Driver> = Service.tag("effect-pathkit/Driver")

/** The primitives that no back end can do without. */
export type Essential =
  | "open"
  | "close"
  | "read"
  | "write"
  | "truncate"
  | "stat"
  | "list"
  | "makeDirectory"
  | "removeDirectory"
  | "unlink"
  | "rename"

/** What `make` takes: the essential primitives, and as much of the rest as the back end has. */
export interface MakeOptions extends Pick<Primitives, Essential>, Partial<Omit<Driver, Essential>> {}
