import type { Child, Stat, User, WatchEvent } from "@pathkit/driver/Driver"
import type * as Path from "@pathkit/path/Path"
import { foldName } from "@pathkit/path/path/names"
import { type Birth, type Directory, type File, type Inode, pathIn, statOf } from "./inode.js"
import { isMember, setGid } from "./permissions.js"
import { Refusal } from "./refusal.js"

/** What a handle stands for. */
export interface OpenFile {
  readonly inode: File | Directory
  readonly readable: boolean
  readonly writable: boolean
  readonly append: boolean
  cursor: number
}

/** A name in a directory, taken or not. */
export interface Slot {
  readonly directory: Directory
  readonly name: string
}

/** What a call changed about an inode. */
export type Aspect = "contents" | "mode" | "owner" | "times"

const day = 24 * 60 * 60 * 1000

/**
 * The inode table, and the few steps by which it is read and changed. The rules of the system calls are written on these
 * steps, so that an overlay can replace some and keep the rules. A call asks all its questions before its first change.
 */
export class Volume {
  /** By folded path: `/`, or each drive and share. */
  roots: Map<string, Directory> = new Map()
  readonly handles: Map<number, OpenFile> = new Map()
  readonly watchers: Set<(event: WatchEvent) => void> = new Set()
  lastInode = 0
  lastHandle = 0
  /** The time of the call that is running. */
  now = 0

  constructor(
    readonly rules: Path.Rules,
    readonly cwd: Path.AbsDir,
    public user: User,
  ) {}

  keyOf(name: string): string {
    return this.rules === "posix" ? name : foldName(name, this.rules)
  }

  root(path: string): Directory | undefined {
    return this.roots.get(this.keyOf(path))
  }

  /** `_passing` says that the path goes on beyond this name. */
  find(directory: Directory, name: string, _passing?: boolean): Inode | undefined {
    return directory.entries.get(this.keyOf(name))
  }

  children(directory: Directory): Array<Child> {
    const children: Array<Child> = []
    directory.entries.forEach((inode, key) => children.push({ name: directory.nameOf(key), type: inode.type }))
    return children
  }

  isEmpty(directory: Directory): boolean {
    return directory.entries.size === 0
  }

  stat(inode: Inode): Stat {
    return statOf(inode)
  }

  /** What a new inode in `directory` starts with. A set-group-ID directory hands on its group. */
  birth(directory: Directory, mode: number): Birth {
    const { now, user } = this
    const gid = directory.mode & setGid ? directory.gid : user.gid
    const forbidden = mode & 0o010 && !isMember(user, gid) ? setGid : 0
    return { device: directory.device, ino: ++this.lastInode, mode: mode & ~forbidden, uid: user.uid, gid, now }
  }

  /** Gives a name to a new inode, or a further name to an old one. */
  add(slot: Slot, inode: Inode): void {
    this.attach(slot, inode)
    this.announce("Create", slot)
  }

  remove(slot: Slot, inode: Inode): void {
    this.announce("Remove", slot)
    this.discard(slot, inode)
  }

  move(from: Slot, to: Slot, inode: Inode, replaced: Inode | undefined): void {
    this.announce("Remove", from)
    if (replaced) this.discard(to, replaced)
    this.detach(from, inode)
    this.attach(to, inode)
    if (this.watchers.size === 0) return
    // What a directory brings along is new at its path too, as NodeFs reports it.
    const arrivals = [to]
    for (const slot of arrivals) {
      this.announce("Create", slot)
      const directory = slot.directory.entries.get(this.keyOf(slot.name))
      if (directory?.type === "Directory")
        for (const name of directory.entries.keys()) arrivals.push({ directory, name })
    }
  }

  /** Refuses to take the name of `inode` away while it is in use. Only Windows does. */
  requireUnused(_inode: Inode, _how: "move" | "replace" | "remove"): void {}

  /** Notes that the user has been allowed to write to a file that was there. */
  granted(_file: File): void {}

  sync(_inode: File | Directory): void {}

  /** Frees the space of a file that nothing reaches any more. */
  release(inode: Inode): void {
    if (inode.type === "File" && inode.nlink === 0 && inode.handles === 0) inode.device.used -= inode.contents.stored
  }

  read(file: File, position: number, length: number): Uint8Array {
    return file.contents.read(position, length)
  }

  write(file: File, bytes: Uint8Array, position: number): number {
    const { contents, device } = file
    const before = contents.stored
    const count = contents.write(bytes, position, device.capacity - device.used)
    if (count === 0) throw new Refusal("ENOSPC")
    device.used += contents.stored - before
    return count
  }

  resize(file: File, size: number): void {
    const before = file.contents.stored
    file.contents.truncate(size)
    file.device.used += file.contents.stored - before
  }

  /** Notes a read, as `relatime` does: only the first after a change, or after a day. */
  accessed(inode: Inode): void {
    const { atime } = inode
    const due = atime <= inode.mtime || atime <= inode.ctime || this.now - atime >= day
    if (due && !inode.device.readOnly) inode.atime = this.now
  }

  changed(inode: Inode, _aspect: Aspect): void {
    inode.ctime = this.now
    if (this.watchers.size === 0) return
    const { name, parent } = inode
    if (parent?.entries.get(this.keyOf(name)) === inode) this.announce("Update", { directory: parent, name })
    else if (!parent && name.endsWith("/")) for (const watcher of this.watchers) watcher({ type: "Update", path: name })
  }

  private attach({ directory, name }: Slot, inode: Inode): void {
    directory.put(this.keyOf(name), name, inode)
    if (inode.type === "Directory") directory.nlink++
    else inode.nlink++
    inode.ctime = directory.mtime = directory.ctime = this.now
  }

  private detach({ directory, name }: Slot, inode: Inode): void {
    directory.drop(this.keyOf(name))
    if (inode.type === "Directory") directory.nlink--
    else inode.nlink--
    inode.ctime = directory.mtime = directory.ctime = this.now
  }

  private discard(slot: Slot, inode: Inode): void {
    this.detach(slot, inode)
    if (inode.type === "Directory") inode.nlink = 0
    this.release(inode)
  }

  private announce(type: WatchEvent["type"], { directory, name }: Slot): void {
    if (this.watchers.size === 0) return
    const event = { type, path: pathIn(directory, directory.nameOf(this.keyOf(name))) }
    for (const watcher of this.watchers) watcher(event)
  }
}
