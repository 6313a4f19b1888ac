/** What a call does to a disk, by inode number: a path may mean another file by the time that the power fails. */
import type { Birth, Inode } from "@pathkit/memory/volume/inode"
import type { Tear } from "./tears.js"

/** One name that is set, or with no `ino`, removed. */
export interface Edit {
  readonly directory: number
  readonly name: string
  readonly ino?: number
}

export type Attributes = Partial<Pick<Inode, "mode" | "uid" | "gid" | "atime" | "mtime">>

export type Action =
  /** A create, link, remove or rename: all of its edits, or none. */
  | { readonly kind: "names"; readonly edits: ReadonlyArray<Edit> }
  | {
      readonly kind: "write"
      readonly ino: number
      readonly position: number
      readonly bytes: Uint8Array
      readonly tears: ReadonlyArray<Tear>
    }
  | { readonly kind: "resize"; readonly ino: number; readonly size: number }
  | { readonly kind: "attributes"; readonly ino: number; readonly attributes: Attributes }

export interface Change {
  readonly action: Action
  /** How many calls had been made once it was. */
  readonly madeAt: number
  readonly now: number
  /** How many calls had been made once it could no longer be lost. */
  durableAt: number
  /** The earlier changes without which it could not have been made, such as the create of what it renames. */
  readonly needs: ReadonlyArray<Change>
}

/** An inode that the program made, as it was at first. */
export interface Newborn extends Omit<Birth, "device"> {
  readonly type: Inode["type"]
  readonly target: string
  /** The directory whose device it is on. */
  readonly directory: number
  /** The change that named it. Without that, nothing can reach it: unless it has been hard-linked, which unsets this. */
  naming: Change | undefined
}

/** All that a program did. */
export interface History {
  readonly changes: ReadonlyArray<Change>
  /** By inode number, oldest first. */
  readonly newborns: ReadonlyMap<number, Newborn>
}

/** What becomes of a change that was not synced. */
export type Fate = "lost" | "kept" | Tear

/** Starts with `"lost"` and `"kept"`. */
export const fatesOf = ({ action }: Change): ReadonlyArray<Fate> => [
  "lost",
  "kept",
  ...(action.kind === "write" ? action.tears : []),
]

/** Adds `change` and all that it needs, but for what `known` already accepts. */
export const withNeeds = (change: Change, known: (change: Change) => boolean, add: (change: Change) => void): void => {
  for (let next: Change | undefined = change, rest: Array<Change> = []; next; next = rest.pop()) {
    if (known(next)) continue
    add(next)
    for (const need of next.needs) rest.push(need)
  }
}
