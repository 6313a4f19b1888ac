/** Listing one directory, or all that is under it. */
import type { Child, Stat, TreeOptions, TreePage } from "@pathkit/driver/Driver"
import { forEach } from "../bucket/slots.js"
import { inside, isName, unusable } from "./keys.js"
import type { Tree } from "./tree.js"

/** A page that shows fewer directories than this is dearer than a question about each. */
const fewestShown = 8

/** Those of the directories `names` that hold no key. SeaweedFS goes on listing one for minutes after its last has gone. */
const emptied = async (tree: Tree, start: string, names: ReadonlyArray<string>): Promise<ReadonlySet<string>> => {
  const { bucket } = tree
  const doubtful = new Set(names)
  for (let before = Infinity, next: string | undefined; doubtful.size > 0 && before - doubtful.size >= fewestShown;) {
    before = doubtful.size
    const page = await bucket.page(start, { ContinuationToken: next, MaxKeys: Math.min(before * 16, 1000) })
    for (const { key } of page.keys) doubtful.delete(key.slice(start.length).split("/", 1)[0])
    if ((next = page.next) === undefined) break
  }
  await forEach(doubtful, async (name) => (await tree.isDirectory(start + name)) && doubtful.delete(name))
  return doubtful
}

/** What has no path gets no type, so that whoever asks for it learns why. */
export const list = async (tree: Tree, directory: string): Promise<Array<Child>> => {
  const start = inside(directory)
  const children = new Map<string, Child>()
  const refuse = (name: string): unknown => children.set(unusable(name), { name: unusable(name) })
  for await (const { key, listed } of tree.bucket.keys(start, { Delimiter: "/" })) {
    if (key === start) continue
    const isFile = !key.endsWith("/")
    const name = key.slice(start.length, isFile ? undefined : -1)
    const stat = tree.statOf(start + name, isFile ? listed : undefined)
    const other = children.get(name)
    if (!isName(name) || (other && other.type !== stat.type)) refuse(name)
    if (isName(name) && (isFile || !other)) children.set(name, { name, type: stat.type, stat })
  }
  if (tree.bucket.isSeaweed) {
    const names = [...children.values()].flatMap(({ name, type }) => (type === "Directory" ? name : []))
    for (const name of await emptied(tree, start, names)) children.delete(name)
  }
  if (children.size === 0 && !(await tree.isDirectory(directory))) throw await tree.whyNoDirectory(directory)
  tree.remember(directory)
  for (const { name, type } of children.values()) if (type === "Directory") tree.remember(start + name)
  return [...children.values()]
}

export const listTree = async (tree: Tree, directory: string, options: TreeOptions = {}): Promise<TreePage> => {
  const { after, limit, token } = options
  const start = inside(directory)
  const { keys, next } = await tree.bucket.page(start, {
    StartAfter: after ? tree.bucket.at(start + after).Key : undefined,
    ContinuationToken: token,
    MaxKeys: limit,
  })
  if (keys.length === 0 && !next && !after && !token && !(await tree.isDirectory(directory))) {
    throw await tree.whyNoDirectory(directory)
  }
  const found = new Map<string, Stat>()
  for (const { key, listed } of keys) {
    const names = key.slice(start.length).split("/")
    let relative = ""
    for (const [index, name] of names.entries()) {
      const isLast = index === names.length - 1
      if (isLast && name === "") break
      if (!isName(name)) {
        found.set(relative + unusable(name), { ...tree.statOf(key, listed), type: "Unknown" })
        break
      }
      const own = start + relative + name
      relative += isLast ? name : `${name}/`
      if (found.has(relative)) continue
      found.set(relative, tree.statOf(own, isLast ? listed : undefined))
      if (!isLast) tree.remember(own)
    }
  }
  return { entries: Array.from(found, ([relative, stat]) => ({ relative, stat })), next }
}
