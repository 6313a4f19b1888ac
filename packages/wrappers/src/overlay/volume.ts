/** The table of an overlay. It keeps each change in memory, and notes the step that will make it below. */
import type { Times } from "@pathkit/driver/Driver"
import { Contents } from "@pathkit/memory/volume/contents"
import type { Directory, File, Inode } from "@pathkit/memory/volume/inode"
import { owns } from "@pathkit/memory/volume/permissions"
import type { Aspect, Slot } from "@pathkit/memory/volume/volume"
import * as Effect from "effect/Effect"
import { LazyVolume } from "./lazy.js"
import { Patch } from "./patch.js"

/** One call for a commit to make. A file's contents go in one piece, at the step that first let the user write them. */
export type Step = { readonly inode: Inode } & (
  | { readonly type: "create"; readonly slot: Slot; readonly mode: number }
  | { readonly type: "link"; readonly from: Slot; readonly slot: Slot }
  | { readonly type: "remove"; readonly slot: Slot }
  | { readonly type: "move"; readonly from: Slot; readonly slot: Slot; readonly replaced: Inode | undefined }
  | { readonly type: "mode"; readonly slot: Slot; readonly mode: number }
  | { readonly type: "owner"; readonly slot: Slot; readonly uid: number; readonly gid: number }
  | { readonly type: "contents" | "times" | "sync"; readonly slot: Slot }
)

const slotOf = (inode: Inode): Slot => ({ directory: inode.parent ?? (inode as Directory), name: inode.name })

export const timesOf = (inode: Inode): Times => ({ atime: new Date(inode.atime), mtime: new Date(inode.mtime) })

export class OverlayVolume extends LazyVolume {
  journal: Array<Step> = []
  /** The files whose contents differ from those below. */
  readonly patches: Map<File, Patch> = new Map()
  /** The files for whose contents the journal has a step. */
  readonly queued: Set<File> = new Set()
  readonly synced: Set<Inode> = new Set()
  /** Whose times the program has set. */
  readonly dated: Set<Inode> = new Set()
  private readonly numbers = new WeakMap<Directory, number>()
  private lastNumber = 0

  override add(slot: Slot, inode: Inode): void {
    const isNew = inode.parent === undefined
    this.claim(slot)
    if (!isNew) this.own(inode)
    this.journal.push(
      isNew ? { type: "create", inode, slot, mode: inode.mode } : { type: "link", inode, slot, from: slotOf(inode) },
    )
    if (isNew && inode.type === "File") {
      this.patches.set(inode, new Patch(0))
      this.queued.add(inode)
    }
    super.add(slot, inode)
    this.pin(inode)
  }

  override remove(slot: Slot, inode: Inode): void {
    this.own(inode)
    this.claim(slot)
    this.journal.push({ type: "remove", inode, slot })
    super.remove(slot, inode)
  }

  override move(from: Slot, to: Slot, inode: Inode, replaced: Inode | undefined): void {
    this.own(inode)
    if (replaced) this.own(replaced)
    this.claim(from)
    this.claim(to)
    this.journal.push({ type: "move", inode, from, slot: to, replaced })
    super.move(from, to, inode, replaced)
  }

  override granted(file: File): void {
    if (this.queued.has(file)) return
    this.queued.add(file)
    this.journal.push({ type: "contents", inode: file, slot: slotOf(file) })
  }

  override sync(inode: File | Directory): void {
    if (inode.type === "File") this.synced.add(inode)
    else if (this.pinned.has(inode)) this.journal.push({ type: "sync", inode, slot: slotOf(inode) })
  }

  override changed(inode: Inode, aspect: Aspect): void {
    this.own(inode)
    super.changed(inode, aspect)
    // What others may change, the set-id bits, goes by itself when the contents are written.
    if (aspect === "contents" || !owns(this.user, inode)) return
    const { gid, mode, uid } = inode
    if (aspect === "times") this.dated.add(inode)
    this.journal.push({ type: aspect, inode, slot: slotOf(inode), mode, uid, gid } as Step)
  }

  override release(inode: Inode): void {
    if (inode.type !== "File" || inode.nlink > 0 || inode.handles > 0) return
    this.patches.delete(inode)
    inode.contents = new Contents()
  }

  override read(file: File, position: number, length: number): Uint8Array {
    const { size } = file.contents
    const patch = this.patches.get(file)
    // A file of /proc has contents though its size is 0.
    if (!patch) return this.fetch(file, position, Math.min(length, Math.max(size - position, 1 << 16)))
    const end = Math.min(position + length, size)
    const keptEnd = Math.min(end, patch.kept)
    if (patch.covers(position, keptEnd)) return super.read(file, position, length)
    const old = this.fetch(file, position, keptEnd - position)
    const bytes = new Uint8Array(end - position)
    bytes.set(old)
    for (const [from, to] of patch.within(position, end)) {
      file.contents.paint(bytes.subarray(from - position, to - position), from)
    }
    return bytes
  }

  override write(file: File, bytes: Uint8Array, position: number): number {
    this.patchOf(file).write(position, position + bytes.length)
    return super.write(file, bytes, position)
  }

  override resize(file: File, size: number): void {
    this.patchOf(file).truncate(size)
    super.resize(file, size)
  }

  /** After a commit: everything is read from below again, but for open files that have no name there. */
  forget(): void {
    for (const file of this.patches.keys()) {
      if (file.nlink === 0) continue
      file.contents = Object.assign(new Contents(), { size: file.contents.size })
      this.patches.delete(file)
    }
    for (const set of [this.pinned, this.touched, this.queued, this.synced, this.dated]) set.clear()
  }

  /** Text that is equal for two slots exactly when they are one. */
  idOf({ directory, name }: Slot): string {
    if (!this.numbers.has(directory)) this.numbers.set(directory, ++this.lastNumber)
    return `${this.numbers.get(directory)}/${this.keyOf(name)}`
  }

  override clear(): void {
    super.clear()
    this.journal.length = 0
    this.patches.clear()
    this.forget()
  }

  private fetch(file: File, position: number, length: number): Uint8Array {
    const { below } = this
    return this.ask("read", () => Effect.flatMap(below.open(file), (handle) => below.read(handle, position, length)))
  }

  private patchOf(file: File): Patch {
    this.granted(file)
    if (!this.patches.has(file)) this.patches.set(file, new Patch(file.contents.size))
    return this.patches.get(file)!
  }

  /** Before a change to `inode`. */
  private own(inode: Inode): void {
    this.pin(inode)
    for (const { directory } of this.below.homesOf(inode)) this.pin(directory)
  }

  /** Before a change to a name. */
  private claim({ directory, name }: Slot): void {
    this.touched.set(directory, (this.touched.get(directory) ?? new Set<string>()).add(this.keyOf(name)))
    this.pin(directory)
  }
}
