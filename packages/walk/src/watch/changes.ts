/** What the consumer of a watch has not been told yet. */
import type { Entry } from "../entry.js"

/** One difference between two walks. A path that is now another kind of file is `Changed`; a directory's is another path. */
export interface Change<E extends Entry = Entry> {
  readonly type: "Added" | "Changed" | "Removed"
  /** As a walk gives it; or, if it was removed, as it last did. */
  readonly entry: E
}

/** Changes merge by path, so there are never more than the tree had and has entries. */
export class Changes {
  private readonly byPath = new Map<string, Change>()
  /** How many have ever been added. */
  count = 0

  add(type: Change["type"], entry: Entry): void {
    this.count++
    const earlier = this.byPath.get(entry.path)?.type
    if (earlier === "Added" && type === "Removed") return void this.byPath.delete(entry.path)
    // Removals keep the order in which they were found, which has a directory after its contents.
    if (type === "Removed") this.byPath.delete(entry.path)
    this.byPath.set(entry.path, {
      type: earlier === "Added" ? earlier : earlier === "Removed" ? "Changed" : type,
      entry,
    })
  }

  /** All of them, removals first: what takes the place of another comes after it. */
  take(): Array<Change> {
    const all = [...this.byPath.values()]
    this.byPath.clear()
    return [...all.filter(({ type }) => type === "Removed"), ...all.filter(({ type }) => type !== "Removed")]
  }
}
