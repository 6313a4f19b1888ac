import type { FileType, Stat } from "@pathkit/driver/Driver"
import { byteLength } from "@pathkit/path/path/bytes"
import { Contents } from "./contents.js"

/** One mounted filesystem. Hard links and renames do not cross from one to another. */
export interface Device {
  readonly id: number
  readonly capacity: number
  readonly readOnly: boolean
  used: number
}

/** What every inode starts with. */
export interface Birth {
  readonly device: Device
  readonly ino: number
  readonly mode: number
  readonly uid: number
  readonly gid: number
  readonly now: number
}

abstract class Common {
  device: Device
  readonly ino: number
  mode: number
  uid: number
  gid: number
  nlink = 0
  atime: number
  mtime: number
  ctime: number
  birthtime: number
  /** Where it is. For a file with several names, the one that was used last. A root's name is its whole path. */
  parent: Directory | undefined = undefined
  name = ""

  constructor(birth: Birth) {
    this.device = birth.device
    this.ino = birth.ino
    this.mode = birth.mode
    this.uid = birth.uid
    this.gid = birth.gid
    this.atime = this.mtime = this.ctime = this.birthtime = birth.now
  }
}

export class File extends Common {
  readonly type = "File"
  /** Its space is freed when it has neither a name nor a handle. */
  handles = 0

  constructor(
    birth: Birth,
    public contents: Contents = new Contents(),
  ) {
    super(birth)
  }
}

export class Directory extends Common {
  readonly type = "Directory"
  override nlink = 2
  /** By folded name. */
  entries: Map<string, Inode> = new Map()
  /** The names that differ from their folded form, by that form. */
  spellings: Map<string, string> | undefined = undefined

  nameOf(key: string): string {
    return this.spellings?.get(key) ?? key
  }

  put(key: string, name: string, inode: Inode): void {
    this.entries.set(key, inode)
    if (key !== name) (this.spellings ??= new Map()).set(key, name)
    inode.parent = this
    inode.name = name
  }

  drop(key: string): void {
    this.entries.delete(key)
    this.spellings?.delete(key)
  }
}

export class Link extends Common {
  readonly type = "SymbolicLink"

  constructor(
    birth: Birth,
    readonly target: string,
  ) {
    super(birth)
  }
}

/** A pipe, a socket or a device. Only an overlay meets one. */
export class Special extends Common {
  constructor(
    birth: Birth,
    readonly type: Exclude<FileType, "File" | "Directory" | "SymbolicLink">,
  ) {
    super(birth)
  }
}

export type Inode = File | Directory | Link | Special

const sizeOf = (inode: Inode): number => {
  if (inode.type === "File") return inode.contents.size
  if (inode.type === "SymbolicLink") return byteLength(inode.target)
  return inode.type === "Directory" ? 4096 : 0
}

export const statOf = (inode: Inode): Stat => ({
  type: inode.type,
  size: sizeOf(inode),
  mode: inode.mode,
  uid: inode.uid,
  gid: inode.gid,
  nlink: inode.nlink,
  dev: inode.device.id,
  ino: inode.ino,
  identity: `${inode.device.id}:${inode.ino}`,
  atime: new Date(inode.atime),
  mtime: new Date(inode.mtime),
  ctime: new Date(inode.ctime),
  birthtime: new Date(inode.birthtime),
})

/** The path of `name` in `directory`, with no link in it. */
export const pathIn = (directory: Directory, name: string): string => {
  let path = name
  let at = directory
  for (; at.parent; at = at.parent) path = `${at.name}/${path}`
  return at.name + path
}

export const pathOf = (inode: Inode): string => (inode.parent ? pathIn(inode.parent, inode.name) : inode.name)

/** Whether `directory` is `ancestor`, or lies under it. */
export const isWithin = (directory: Directory, ancestor: Inode): boolean => {
  for (let at: Directory | undefined = directory; at; at = at.parent) if (at === ancestor) return true
  return false
}
