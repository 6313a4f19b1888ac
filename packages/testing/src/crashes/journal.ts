/** Notes each change to an inode table, and when a sync makes it safe. */
import type { Directory, Inode } from "@pathkit/memory/memory/inode"
import type { Volume } from "@pathkit/memory/memory/volume"
import type { Call } from "../intercept/call.js"
import { type Action, type Attributes, type Change, type History, type Newborn, withNeeds } from "./change.js"
import { inodesOf } from "./rebuild.js"

interface Naming {
  readonly directory: Directory
  readonly name: string
  readonly inode: Inode
  readonly attached: boolean
}

const accessOf = ({ gid, mode, uid }: Inode): Attributes => ({ gid, mode, uid })

export class Journal implements History {
  readonly changes: Array<Change> = []
  readonly newborns: Map<number, Newborn> = new Map()
  private calls = 0
  /** By inode number: what a sync of that inode would make safe. */
  private readonly unsynced = new Map<number, Array<Change>>()
  private readonly lastAtName = new Map<string, { readonly change: Change; readonly ofDirectory: boolean }>()
  private lastDirectoryMove: Change | undefined
  private readonly access = new Map<Inode, Attributes>()
  // What the running call has done so far.
  private namings: Array<Naming> = []
  private readonly touched = new Set<Inode>()

  /** Listens at the steps by which every system call changes the table, where paths are already resolved. */
  constructor(private readonly volume: Volume) {
    for (const inode of inodesOf(volume).values()) this.access.set(inode, accessOf(inode))
    const plain = Object.getPrototypeOf(volume) as Volume
    volume.attach = (directory, name, inode) => {
      plain.attach.call(volume, directory, name, inode)
      this.namings.push({ directory, name, inode, attached: true })
    }
    volume.detach = (directory, name, inode) => {
      plain.detach.call(volume, directory, name, inode)
      this.namings.push({ directory, name, inode, attached: false })
    }
    volume.write = (file, bytes, position) => {
      const { size } = file.contents
      const count = plain.write.call(volume, file, bytes, position)
      const written = new Uint8Array(bytes.subarray(0, count))
      this.add({ kind: "write", ino: file.ino, position, bytes: written, grows: position + count > size })
      return count
    }
    volume.resize = (file, size) => {
      plain.resize.call(volume, file, size)
      this.add({ kind: "resize", ino: file.ino, size })
    }
    volume.changed = (inode) => {
      plain.changed.call(volume, inode)
      this.touched.add(inode)
    }
  }

  begin(): void {
    this.calls++
  }

  /** `call` has succeeded, and no other has begun since. */
  end(call: Call): void {
    if (this.namings.length > 0) this.addNamings(this.namings)
    this.namings = []
    for (const inode of this.touched) this.addAttributes(inode, call.operation === "utimes")
    this.touched.clear()
    if (call.operation === "sync") this.sync(this.volume.handles.get(call.args[0].id)!.inode)
  }

  private add(action: Action, needs: ReadonlyArray<Change> = []): Change {
    const change = { action, madeAt: this.calls, now: this.volume.now, durableAt: Infinity, needs }
    this.changes.push(change)
    // A rename is atomic, so a sync of either of its directories settles all of it.
    for (const ino of action.kind === "names" ? action.edits.map((edit) => edit.directory) : [action.ino]) {
      if (!this.unsynced.get(ino)?.push(change)) this.unsynced.set(ino, [change])
    }
    return change
  }

  private sync({ ino }: Inode): void {
    for (const change of this.unsynced.get(ino) ?? []) {
      withNeeds(
        change,
        ({ durableAt }) => durableAt < Infinity,
        (needed) => (needed.durableAt = this.calls),
      )
    }
    this.unsynced.delete(ino)
  }

  private addAttributes(inode: Inode, withTimes: boolean): void {
    const { atime, ino, mtime } = inode
    const before = this.access.get(inode) ?? {}
    const changed = Object.entries(accessOf(inode)).filter(([key, value]) => before[key as keyof Attributes] !== value)
    this.access.set(inode, accessOf(inode))
    if (changed.length > 0) {
      const change = this.add({ kind: "attributes", ino, attributes: Object.fromEntries(changed) })
      // No program could sync a link, since none can open one.
      if (inode.type === "SymbolicLink") change.durableAt = this.calls
    }
    if (withTimes) this.add({ kind: "attributes", ino, attributes: { atime, mtime } }).durableAt = this.calls
  }

  private addNamings(namings: ReadonlyArray<Naming>): void {
    const slotOf = ({ directory, name }: Naming): string => `${directory.ino}/${this.volume.keyOf(name)}`
    // A rename ends by taking the inode from its old name, and giving it the new.
    const last = namings.at(-1)!
    const source = namings.at(-2)
    const ofDirectory = last.inode.type === "Directory"

    // A change needs its name to be as it found it. Only the rename of a file takes a name whatever file is there.
    const before = this.lastAtName.get(slotOf(last))
    const replaces = source !== undefined && !ofDirectory && before?.ofDirectory === false
    const needs = [replaces ? undefined : before?.change, source && this.lastAtName.get(slotOf(source))?.change]
    // Out of order, two moves could put a directory inside itself.
    const movesDirectory = ofDirectory && source !== undefined && source.directory !== last.directory
    if (movesDirectory) needs.push(this.lastDirectoryMove)

    const edits = namings.map(({ attached, directory, inode, name }) => ({
      directory: directory.ino,
      name,
      ...(attached && { ino: inode.ino }),
    }))
    const change = this.add(
      { kind: "names", edits },
      needs.flatMap((need) => need ?? []),
    )
    for (const naming of namings) this.lastAtName.set(slotOf(naming), { change, ofDirectory })
    if (movesDirectory) this.lastDirectoryMove = change
    if (last.attached && source === undefined) this.addName(last, change)
  }

  private addName({ directory, inode }: Naming, naming: Change): void {
    const { gid, ino, mode, type, uid } = inode
    const linked = this.newborns.get(ino)
    if (linked) linked.naming = undefined
    if (this.access.has(inode)) return
    this.access.set(inode, accessOf(inode))
    const target = inode.type === "SymbolicLink" ? inode.target : ""
    this.newborns.set(ino, { type, ino, mode, uid, gid, now: naming.now, target, directory: directory.ino, naming })
  }
}
