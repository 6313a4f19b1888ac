/** What an overlay knows of the filesystem below it, and how it finds out. */
import type { Driver, Handle, Stat } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { childOf } from "@pathkit/driver/paths/locate"
import type { File, Inode } from "@pathkit/memory/volume/inode"
import type { Slot } from "@pathkit/memory/volume/volume"
import { foldName } from "@pathkit/path/path/names"
import { concatenate } from "@pathkit/text/concatenate"
import * as Effect from "effect/Effect"

export class Below {
  /** What each inode's counterpart looked like when it was last seen. */
  readonly stats: WeakMap<Inode, Stat> = new WeakMap()
  /** The names that an inode has below. They stay put when the overlay renames it, and move as a commit goes on. */
  private readonly homes = new WeakMap<Inode, Array<Slot>>()
  private readonly handles = new Map<File, Handle>()

  constructor(readonly driver: Driver) {}

  homesOf(inode: Inode): ReadonlyArray<Slot> {
    return this.homes.get(inode) ?? []
  }

  /** The latest home is the one that is used, as the user could reach that one. */
  settle(inode: Inode, slot: Slot): void {
    this.vacate(inode, slot)
    this.homes.get(inode)!.push({ directory: slot.directory, name: slot.name })
  }

  vacate(inode: Inode, slot: Slot): void {
    this.homes.set(
      inode,
      this.homesOf(inode).filter((home) => !this.isSame(home, slot)),
    )
  }

  isSame(a: Slot, b: Slot): boolean {
    const { rules } = this.driver
    return a.directory === b.directory && foldName(a.name, rules) === foldName(b.name, rules)
  }

  /** Where `inode` is below, unless it is not there. */
  pathOf(inode: Inode): string | undefined {
    const names: Array<string> = []
    let at = inode
    for (let home = this.homesOf(at).at(-1); home; home = this.homesOf(at).at(-1)) {
      names.push(home.name)
      at = home.directory
    }
    return at.parent ? undefined : at.name + names.reverse().join("/")
  }

  pathAt({ directory, name }: Slot): string | undefined {
    const path = this.pathOf(directory)
    return path === undefined ? undefined : childOf(path, name)
  }

  /** A handle to read `file`, which stays open until it is released. */
  open(file: File): Effect.Effect<Handle, FileError> {
    return Effect.suspend(() => {
      const known = this.handles.get(file)
      if (known) return Effect.succeed(known)
      const opening = this.driver.open(this.pathOf(file) ?? "")
      return Effect.uninterruptible(Effect.tap(opening, (handle) => Effect.sync(() => this.handles.set(file, handle))))
    })
  }

  /** `length` bytes, or all that there are. */
  read(handle: Handle, position: number, length: number): Effect.Effect<Uint8Array, FileError> {
    const { driver } = this
    return Effect.gen(function* () {
      const chunks: Array<Uint8Array> = []
      for (let done = 0; done < length;) {
        const chunk = yield* driver.read(handle, length - done, position + done)
        if (chunk.length === 0) break
        chunks.push(chunk)
        done += chunk.length
      }
      return concatenate(chunks)
    })
  }

  /** Closes the handle of `file`, unless the program has it open. */
  release(file: Inode | undefined): Effect.Effect<void> {
    return Effect.suspend(() => {
      const handle = file?.type === "File" && file.handles === 0 ? this.handles.get(file) : undefined
      if (handle === undefined) return Effect.void
      this.handles.delete(file as File)
      return Effect.ignore(this.driver.close(handle))
    })
  }

  closeAll(): Effect.Effect<void> {
    return Effect.suspend(() => {
      const open = [...this.handles.values()]
      this.handles.clear()
      return Effect.forEach(open, (handle) => Effect.ignore(this.driver.close(handle)), { discard: true })
    })
  }
}
