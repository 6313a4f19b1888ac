/** What the calls of a `Driver` take and give. All of it is plain data. */

/** What a name on a disk stands for. */
export type FileType =
  "File" | "Directory" | "SymbolicLink" | "FIFO" | "Socket" | "BlockDevice" | "CharacterDevice" | "Unknown"

/** What the filesystem knows about a file, a directory or a link. */
export interface Stat {
  readonly type: FileType
  /** In bytes. For a link, the length of its target. */
  readonly size: number
  /** The permission, set-id and sticky bits (`0o7777`), without the type. */
  readonly mode: number
  readonly uid: number
  readonly gid: number
  /** The number of hard links. */
  readonly nlink: number
  readonly dev: number
  /** May be rounded, as some systems use 64 bits: compare `identity` instead. */
  readonly ino: number
  /** Equal for two paths exactly when they name one file. */
  readonly identity: string
  readonly atime: Date
  readonly mtime: Date
  readonly ctime: Date
  readonly birthtime: Date
  /** Changes whenever the contents do. Only a back end that can make an upload depend on it has one. */
  readonly version?: string | undefined
}

/** One name in a directory. A back end that does not learn the type by listing leaves it out. */
export interface Child {
  readonly name: string
  readonly type?: FileType | undefined
  /** Its `lstat`, where the listing tells that at no cost. */
  readonly stat?: Stat | undefined
}

/** An open file or directory. A driver never gives the same `id` twice, so a closed handle is always EBADF. */
export interface Handle {
  readonly id: number
  /** The path that was opened, for messages. The file may have moved since. */
  readonly path: string
}

/** The flags of `open(2)`. Each is off by default; with neither `write` nor `append`, the file is opened to read. */
export interface OpenOptions {
  readonly read?: boolean | undefined
  readonly write?: boolean | undefined
  /** Implies `write`. Every write goes to the end, whatever its position. */
  readonly append?: boolean | undefined
  readonly create?: boolean | undefined
  /** With `create`: EEXIST if the name is taken, even by a dangling link. */
  readonly exclusive?: boolean | undefined
  readonly truncate?: boolean | undefined
  /** ELOOP if the last name is a link. */
  readonly noFollow?: boolean | undefined
  /** The mode of a new file, before the umask. Default: `0o666`. */
  readonly mode?: number | undefined
}

/** What `access` asks. With none of them, it asks only whether the path exists. */
export interface Access {
  readonly read?: boolean | undefined
  readonly write?: boolean | undefined
  readonly execute?: boolean | undefined
}

/** A new owner. What is left out stays as it is. */
export interface Owner {
  readonly uid?: number | undefined
  readonly gid?: number | undefined
}

/** The two times that can be set. */
export interface Times {
  readonly atime: Date
  readonly mtime: Date
}

/** Whether a call acts on what a final link points to. */
export interface FollowOptions {
  /** Default: `true`. With `false`, it acts on the link itself. */
  readonly followLinks?: boolean | undefined
}

/** Whom a driver acts as. */
export interface User {
  readonly uid: number
  readonly gid: number
  readonly groups: ReadonlyArray<number>
  readonly umask: number
}

/** How far down a watch looks, and whom it tells that it has begun. */
export interface WatchOptions {
  /** Report changes at every depth. Default: `false`, and only those of what the directory itself holds. */
  readonly recursive?: boolean | undefined
  /** Called once the watcher is in place. A change made after that is reported; one made before it may not be. */
  readonly onReady?: (() => void) | undefined
}

/** A change under a watched path. `path` starts with the watched path, as that was given. */
export interface WatchEvent {
  readonly type: "Create" | "Update" | "Remove"
  readonly path: string
}

/** What a back end may lack. `"RawNames"` are names that are not UTF-8. */
export type Feature = "SymbolicLinks" | "HardLinks" | "Modes" | "Owners" | "Times" | "Watch" | "RawNames"

/** The condition of an upload, which is checked as the file is put in place. */
export interface UploadOptions {
  /** EEXIST if the name is taken. */
  readonly exclusive?: boolean | undefined
  /** EAGAIN unless the file is there and has this `version`. */
  readonly version?: string | undefined
}

/** Where a page of `listTree` begins. */
export interface TreeOptions {
  /** Only what sorts after this relative text, by its bytes. */
  readonly after?: string | undefined
  /** The `next` of the page before. */
  readonly token?: string | undefined
  /** The most entries, not counting directories that hold others. Default: as many as the back end gives at once. */
  readonly limit?: number | undefined
}

/** Part of a flat listing. */
export interface TreePage {
  /**
   * Each `relative` has `/` between its names, and a directory's ends in `/`. What a directory holds follows it in one
   * run, in no promised order; where that goes on over pages, each gives the directory again. The type of what has no path is `Unknown`.
   */
  readonly entries: ReadonlyArray<{ readonly relative: string; readonly stat: Stat }>
  /** Given unless this page is the last. */
  readonly next?: string | undefined
}

/** What a signed URL allows. */
export interface SignOptions {
  readonly method: "GET" | "PUT"
  /** How long it works. */
  readonly seconds: number
}
