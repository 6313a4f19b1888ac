/** From a listing to the items of a walk. This is the one loop that sees every name. */
import { asFile } from "@pathkit/driver/paths/locate"
import { childEntry, type DirectoryEntry } from "../entry.js"
import { Directory, type Item } from "./directory.js"
import { ignores, inside, type Exclusions } from "./exclusions.js"
import type { Found } from "./identify.js"
import { reported, type Walk } from "./walk.js"

const dot = 46

const isGits = (name: string, ignoreCase: boolean): boolean => (ignoreCase ? /^\.git$/i.test(name) : name === ".git")

export const expand = (
  walk: Walk,
  parent: Directory,
  children: ReadonlyArray<Found>,
  exclusions: Exclusions,
): Array<Item> => {
  const { emits, plan, probe } = walk
  const { gitignore, hidden } = plan
  const { glob, ignoreCase } = exclusions
  const deepEnough = parent.entry.depth + 1 >= plan.minDepth
  const mayEnter = parent.entry.depth + 1 < plan.maxDepth
  const items: Array<Item> = []
  for (const child of children) {
    const { error, name, type } = child
    if (type === undefined || (!hidden && name.charCodeAt(0) === dot) || (gitignore && isGits(name, ignoreCase)))
      continue
    const isDirectory = type === "Directory"
    const matches = deepEnough && (glob === undefined || glob.matches(name, isDirectory))
    // What could not be identified might be a directory, so its error matters wherever a directory would.
    const within = mayEnter && (isDirectory || error !== undefined) ? inside(exclusions, name) : undefined
    if ((!matches && !within) || ignores(exclusions, name, isDirectory)) continue
    if (error !== undefined) {
      items.push(reported(walk, error))
      if (error.reason === "Loop" || (error.reason === "InvalidName" && type !== "SymbolicLink")) continue
    }
    const emitted = matches && (emits === "entries" || type === "File")
    const entered = isDirectory && within !== undefined
    if (emitted && emits === "paths") {
      items.push(asFile(parent.entry.path + name))
    } else if (emitted || entered) {
      const entry = childEntry(parent.entry, name, type)
      if (child.stat !== undefined) probe.remember(entry, child.stat)
      const linked = parent.linked || child.followed === true
      items.push(entered ? new Directory(entry as DirectoryEntry, parent, within, linked, emitted) : entry)
    }
  }
  return items
}
