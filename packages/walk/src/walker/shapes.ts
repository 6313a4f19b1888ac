/**
 * V8 forgets the layout of a kind of object at a full collection that finds none alive, and throws away the optimised
 * code that knew it: the next walk then spends three times as long in the engine. So one of each kind is kept, empty.
 */
import type { Driver } from "@pathkit/driver/Driver"
import { childEntry, type DirectoryEntry, rootEntry } from "../entry.js"
import { Directory } from "./directory.js"
import { initialExclusions } from "./exclusions.js"
import { withDefaults } from "./options.js"
import { ReadAhead } from "./readAhead.js"
import { Traversal } from "./traversal.js"
import { makeWalk } from "./walk.js"

const kept: Array<unknown> = []

export const keepShapes = (): void => {
  if (kept.length > 0) return
  const plan = withDefaults({})
  const entry = childEntry(rootEntry("/", "Directory"), "a", "Directory") as DirectoryEntry
  const start = [new Directory(entry, undefined, initialExclusions(plan), false, false)]
  kept.push(makeWalk({} as Driver, plan, "paths"), new Traversal("pre", new ReadAhead("pre", start), start))
}
