import type { FileType, Stat } from "@pathkit/driver/Driver"
import { asDir, nameOf } from "@pathkit/driver/paths/locate"
import type * as Path from "@pathkit/path/Path"
import { asAbsDir, asAbsFile, asName, asRelDir, asRelFile } from "@pathkit/path/path/brands"
import { startsWithDrive } from "@pathkit/path/path/spelling"

/** A directory that a walk or a listing met. Its paths end in `/`. */
export interface DirectoryEntry {
  readonly type: "Directory"
  readonly path: Path.AbsDir
  /** From the root of the walk, which is itself `./`. */
  readonly relative: Path.RelDir
  /** Empty only for the top of a filesystem, which has none. */
  readonly name: Path.Name
  /** The root is 0, and what it holds is 1. */
  readonly depth: number
}

/** Anything but a directory that a walk or a listing met. */
export interface FileEntry<Type extends Exclude<FileType, "Directory"> = Exclude<FileType, "Directory">> {
  readonly type: Type
  readonly path: Path.AbsFile
  /** From the root of the walk. A root that is a file has its name here. */
  readonly relative: Path.RelFile
  readonly name: Path.Name
  /** The root is 0, and what it holds is 1. */
  readonly depth: number
}

/** One name on the disk, as plain data. `type` narrows `path` and `relative`. */
export type Entry = DirectoryEntry | FileEntry<"File"> | FileEntry<"SymbolicLink"> | FileEntry<SpecialType>

/** An entry of a walk with `stat: true`. A link has its own `stat`, unless the walk follows it. */
export type StatEntry = Entry & { readonly stat: Stat }

/** What is no regular file, directory or link. */
type SpecialType = Exclude<FileType, "Directory" | "File" | "SymbolicLink">

/** The relative path of a name directly under the root: one that looks like a drive keeps `./` before it. */
const firstName = (name: string): string => (startsWithDrive(name) ? `./${name}` : name)

/** The entry of `name` in the directory `parent`. */
export const childEntry = (parent: Entry, name: string, type: FileType): Entry => {
  const last = type === "Directory" ? `${name}/` : name
  const path = parent.path + last
  const relative = parent.depth === 0 ? firstName(last) : parent.relative + last
  const depth = parent.depth + 1
  return type === "Directory"
    ? { type, path: asAbsDir(path), relative: asRelDir(relative), name: asName(name), depth }
    : { type, path: asAbsFile(path), relative: asRelFile(relative), name: asName(name), depth }
}

/** The entry of a walk's root, from its settled text. */
export const rootEntry = (settled: string, type: FileType): Entry => {
  const name = asName(nameOf(settled))
  return type === "Directory"
    ? { type, path: asDir(settled), relative: asRelDir("./"), name, depth: 0 }
    : { type, path: asAbsFile(settled), relative: asRelFile(firstName(name)), name, depth: 0 }
}
