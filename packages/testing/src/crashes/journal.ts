/** Notes each change to an inode table, and when a sync makes it safe. */
import type { Inode } from "@pathkit/memory/volume/inode"
import type { Aspect, Slot, Volume } from "@pathkit/memory/volume/volume"
import { type Action, type Attributes, type Change, type History, type Newborn, withNeeds } from "./change.js"
import { inodesOf } from "./rebuild.js"
import { tearsOf } from "./tears.js"

const accessOf = ({ gid, mode, uid }: Inode): Attributes => ({ gid, mode, uid })

export class Journal implements History {
  readonly changes: Array<Change> = []
  readonly newborns: Map<number, Newborn> = new Map()
  /** By inode number: what a sync of that inode would make safe. */
  private readonly unsynced = new Map<number, Array<Change>>()
  private readonly lastAtName = new Map<string, { readonly change: Change; readonly ofDirectory: boolean }>()
  private lastDirectoryMove: Change | undefined
  private readonly access = new Map<Inode, Attributes>()

  /**
   * Listens at the steps by which every system call changes the table, where paths are already resolved. `calls` says
   * how many have begun.
   */
  constructor(
    private readonly volume: Volume,
    private readonly calls: () => number,
  ) {
    for (const inode of inodesOf(volume).values()) this.access.set(inode, accessOf(inode))
    const plain = Object.getPrototypeOf(volume) as Volume
    volume.add = (slot, inode) => {
      plain.add.call(volume, slot, inode)
      this.named(slot, inode, this.relinked(inode, undefined, slot))
    }
    volume.remove = (slot, inode) => {
      plain.remove.call(volume, slot, inode)
      this.relinked(inode, slot, undefined, inode)
    }
    volume.move = (from, to, inode, replaced) => {
      plain.move.call(volume, from, to, inode, replaced)
      this.relinked(inode, from, to, replaced)
    }
    volume.write = (file, bytes, position) => {
      const before = file.contents.read(position, bytes.length)
      const count = plain.write.call(volume, file, bytes, position)
      const written = new Uint8Array(bytes.subarray(0, count))
      this.add({ kind: "write", ino: file.ino, position, bytes: written, tears: tearsOf(written, before) })
      return count
    }
    volume.resize = (file, size) => {
      if (size !== file.contents.size || this.unsynced.has(file.ino)) this.add({ kind: "resize", ino: file.ino, size })
      plain.resize.call(volume, file, size)
    }
    volume.changed = (inode, aspect) => {
      plain.changed.call(volume, inode, aspect)
      this.changed(inode, aspect)
    }
    volume.sync = (inode) => this.synced(inode)
  }

  private add(action: Action, needs: ReadonlyArray<Change> = []): Change {
    const change = { action, madeAt: this.calls(), now: this.volume.now, durableAt: Infinity, needs }
    this.changes.push(change)
    // A rename is atomic, so a sync of either of its directories settles all of it.
    for (const ino of action.kind === "names" ? action.edits.map((edit) => edit.directory) : [action.ino]) {
      if (!this.unsynced.get(ino)?.push(change)) this.unsynced.set(ino, [change])
    }
    return change
  }

  private synced({ ino }: Inode): void {
    for (const change of this.unsynced.get(ino) ?? []) {
      withNeeds(
        change,
        ({ durableAt }) => durableAt < Infinity,
        (needed) => (needed.durableAt = this.calls()),
      )
    }
    this.unsynced.delete(ino)
  }

  private changed(inode: Inode, aspect: Aspect): void {
    const { atime, ino, mtime } = inode
    const before = this.access.get(inode) ?? {}
    const changed = Object.entries(accessOf(inode)).filter(([key, value]) => before[key as keyof Attributes] !== value)
    this.access.set(inode, accessOf(inode))
    if (changed.length > 0) {
      const change = this.add({ kind: "attributes", ino, attributes: Object.fromEntries(changed) })
      // No program could sync a link, since none can open one.
      if (inode.type === "SymbolicLink") change.durableAt = this.calls()
    }
    if (aspect === "times") this.add({ kind: "attributes", ino, attributes: { atime, mtime } }).durableAt = this.calls()
  }

  /** `inode` has lost the name `from`, or got the name `to`, or both at once. `gone` is what has been removed. */
  private relinked(inode: Inode, from: Slot | undefined, to: Slot | undefined, gone?: Inode): Change {
    const keyOf = ({ directory, name }: Slot): string => `${directory.ino}/${this.volume.keyOf(name)}`
    const [atFrom, atTo] = [from, to].map((slot) => slot && this.lastAtName.get(keyOf(slot)))
    const ofDirectory = inode.type === "Directory"
    // A change needs its names to be as it found them. Only the rename of a file takes a name whatever file is there.
    const replaces = from !== undefined && !ofDirectory && !atTo?.ofDirectory
    // Out of order, two moves could put a directory inside itself.
    const movesDirectory = ofDirectory && from !== undefined && to !== undefined && from.directory !== to.directory
    // A directory goes only once it is empty, so what was moved out of it cannot go with it.
    const emptying = gone?.type === "Directory" ? (this.unsynced.get(gone.ino) ?? []) : []
    const needs = [
      ...emptying.filter(({ action }) => action.kind === "names"),
      atFrom?.change,
      !replaces && atTo?.change,
      movesDirectory && this.lastDirectoryMove,
    ]

    const edits = [
      ...(from ? [{ directory: from.directory.ino, name: from.name }] : []),
      ...(to ? [{ directory: to.directory.ino, name: to.name, ino: inode.ino }] : []),
    ]
    const change = this.add(
      { kind: "names", edits },
      needs.flatMap((need) => need || []),
    )
    for (const slot of [from, to]) if (slot) this.lastAtName.set(keyOf(slot), { change, ofDirectory })
    if (movesDirectory) this.lastDirectoryMove = change
    return change
  }

  private named({ directory }: Slot, inode: Inode, naming: Change): void {
    const { gid, ino, mode, type, uid } = inode
    const linked = this.newborns.get(ino)
    if (linked) linked.naming = undefined
    if (this.access.has(inode)) return
    this.access.set(inode, accessOf(inode))
    const target = inode.type === "SymbolicLink" ? inode.target : ""
    this.newborns.set(ino, { type, ino, mode, uid, gid, now: naming.now, target, directory: directory.ino, naming })
  }
}
