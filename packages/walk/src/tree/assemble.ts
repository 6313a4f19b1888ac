import { childEntry, type Entry } from "../entry.js"
import type { Tree } from "./types.js"

interface Growing extends Tree {
  readonly children: Array<Tree>
}

/** The tree of `entries`, which lie below `root` in pre-order. A directory that a filter left out is put back. */
export const assemble = (root: Entry, entries: ReadonlyArray<Entry>, targets: ReadonlyMap<Entry, string>): Tree => {
  const grow = (name: string, value: Entry): Growing => {
    const target = targets.get(value)
    return { name, type: value.type, ...(target !== undefined && { target }), value, children: [] }
  }
  /** The directories from the root down to the last entry that was added, each at its depth. */
  const open = [grow(root.path, root)]
  const add = (entry: Entry): void => {
    const node = grow(entry.type === "Directory" ? `${entry.name}/` : entry.name, entry)
    open[open.length - 1].children.push(node)
    if (entry.type === "Directory") open.push(node)
  }
  const deepest = (): Entry => open[open.length - 1].value
  for (const entry of entries) {
    while (!entry.path.startsWith(deepest().path)) open.pop()
    while (open.length < entry.depth) {
      const start = deepest().path.length
      add(childEntry(deepest(), entry.path.slice(start, entry.path.indexOf("/", start)), "Directory"))
    }
    add(entry)
  }
  return open[0]
}
