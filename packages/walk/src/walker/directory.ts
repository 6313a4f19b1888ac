import type * as Path from "@pathkit/path/Path"
import type { DirectoryEntry, Entry } from "../entry.js"
import type { Exclusions } from "./exclusions.js"
import type { Step } from "./walk.js"

/** What a walk emits. */
export type Output = Entry | Path.AbsFile

/** What a directory holds for the walk, in order: outputs, directories to enter, and errors. */
export type Item = Output | Directory | Step

/** A directory that the walk may enter, from when its parent is listed until its last item is emitted. */
export class Directory {
  /** Whether it may be read, or what stands in place of its contents. `undefined` until that has been asked. */
  descent: boolean | Step | undefined = undefined
  started = false
  /** `undefined` until it has been read. */
  items: ReadonlyArray<Item> | undefined = undefined
  /** The number of names in its listing. */
  size = 0
  identity: string | undefined = undefined
  /** Its neighbours in the read-ahead. */
  previous: Directory | undefined = undefined
  next: Directory | undefined = undefined

  constructor(
    readonly entry: DirectoryEntry,
    readonly parent: Directory | undefined,
    /** The rules inside it, before its own ignore files are read. */
    readonly exclusions: Exclusions,
    /** Whether the way from the root to it passes a link. Only then can it be one of its own ancestors. */
    readonly linked: boolean,
    public emitted: boolean,
  ) {}
}
