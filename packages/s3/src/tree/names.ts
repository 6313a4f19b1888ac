/** The calls that make, remove and change names. */
import { Refusal } from "@pathkit/memory/volume/refusal"
import type { Stored } from "../bucket/bucket.js"
import { forEach } from "../bucket/slots.js"
import { copyObject } from "../bucket/upload.js"
import type { Handles } from "./handles.js"
import { inside, isName, parentOf, requireKey, unusable } from "./keys.js"
import type { Place, Tree } from "./tree.js"
import { flush } from "./wholeFiles.js"

const isWithin = (key: string, directory: string): boolean => inside(key).startsWith(inside(directory))

const requireEmpty = async (tree: Tree, directory: string): Promise<void> => {
  let isThere = false
  for await (const key of tree.bucket.firstKeys(inside(directory), 2)) {
    if (key !== inside(directory)) throw new Refusal("ENOTEMPTY")
    isThere = true
  }
  if (isThere) return
  tree.forget(directory)
  throw await tree.whyNoDirectory(directory)
}

export const makeDirectory = async (tree: Tree, { key }: Place): Promise<void> => {
  await tree.requireParent(key)
  if (await tree.find(key, true)) throw new Refusal("EEXIST")
  await tree.mark(key, "absent")
}

export const removeDirectory = async (tree: Tree, { key, name }: Place): Promise<void> => {
  if (!isName(name)) throw new Refusal(name === "" ? "EBUSY" : name === "." ? "EINVAL" : "ENOTEMPTY")
  await requireEmpty(tree, key)
  await tree.bucket.delete(inside(key))
  tree.forget(key)
  await tree.keep(parentOf(key))
}

export const unlink = async (tree: Tree, handles: Handles, place: Place): Promise<void> => {
  const { key } = place
  if ((await tree.require(place)) === "Directory") throw new Refusal("EISDIR")
  await handles.displacing(key, () => tree.bucket.delete(key))
  await tree.keep(parentOf(key))
}

/** Deletes keys, of which a marker's ends in `/`. Gives the failure of each that stays. */
const deleteAll = async (
  tree: Tree,
  handles: Handles,
  keys: ReadonlyArray<string>,
): Promise<ReadonlyMap<string, Refusal>> => {
  const failures = await tree.bucket.deleteMany(keys)
  for (const key of keys) {
    if (!failures.has(key) && handles.files.has(key)) await handles.displacing(key, async () => {})
    if (key.endsWith("/")) tree.forget(key.slice(0, -1))
  }
  return failures
}

/** Each place is a file, or with `slash` a directory. */
export const unlinkMany = async (
  tree: Tree,
  handles: Handles,
  places: ReadonlyArray<Place>,
): Promise<(place: Place) => Refusal | undefined> => {
  const keyOf = ({ key, slash }: Place): string => (slash ? inside(key) : key)
  const named = places.filter(({ name }) => isName(name))
  const failures = await deleteAll(tree, handles, named.map(keyOf))
  let holder = parentOf(named[0]?.key ?? "")
  for (const { key } of named) while (!isWithin(parentOf(key), holder)) holder = parentOf(holder)
  await tree.keep(holder)
  return (place) => (isName(place.name) ? failures.get(keyOf(place)) : new Refusal("EINVAL"))
}

/** Copies one object of a rename, and takes the handles that are open on it along. */
const carry = async (tree: Tree, handles: Handles, from: string, source: Stored, to: string): Promise<void> => {
  const stored = await handles.displacing(to, () => copyObject(tree.bucket, from, source, to, undefined))
  const file = handles.files.get(from)
  if (file?.stored.version !== source.version) return
  handles.files.delete(from)
  handles.files.set(to, file)
  await file.inTurn(async () => file.storedAs(to, stored))
}

/** Nothing is deleted until all is copied, and then only what is still as it was. */
const renameDirectory = async (tree: Tree, handles: Handles, from: string, to: string): Promise<void> => {
  const { bucket } = tree
  const target = (key: string): string => to + key.slice(from.length)
  await forEach([...handles.files.keys()], async (key) => isWithin(key, from) && flush(handles, key))
  const sources = new Map<string, Stored>()
  for await (const { key, listed } of bucket.keys(inside(from))) {
    const names = target(key).replace(/\/$/, "").split("/")
    requireKey(bucket.settings.prefix, names.map((name) => (isName(name) ? name : unusable(name))).join("/"))
    if (listed) sources.set(key, { ...listed, headers: {} })
  }
  await forEach(sources, async ([key, source]) => {
    if (key.endsWith("/")) return tree.mark(target(key).slice(0, -1))
    // A listing does not tell the headers, which only a plain copy takes along by itself.
    const isPlain = source.size > 0 && source.size < 2 ** 30
    await carry(tree, handles, key, isPlain ? source : ((await bucket.head(key)) ?? source), target(key))
  })
  const copied: Array<string> = []
  let hasNews = false
  for await (const { key, listed } of bucket.keys(inside(from))) {
    if (key.endsWith("/") ? sources.has(key) : sources.get(key)?.version === listed?.version) copied.push(key)
    else hasNews = true
  }
  // SeaweedFS keeps even a directory that had no marker, and would refuse a file of its name.
  const gone = new Set(copied)
  for (const key of copied) for (let at = parentOf(key); isWithin(at, from); at = parentOf(at)) gone.add(inside(at))
  const [failure] = (await deleteAll(tree, handles, [...gone].sort().reverse())).values()
  if (failure) throw failure
  if (hasNews) throw new Refusal("EAGAIN", { detail: "all was moved but what was written meanwhile, which stays" })
}

/** A copy and a delete, so not one step. */
export const rename = async (tree: Tree, handles: Handles, from: Place, to: Place): Promise<void> => {
  await tree.requireDirectory(parentOf(from.key))
  await tree.requireDirectory(parentOf(to.key))
  if (!isName(from.name) || !isName(to.name)) throw new Refusal("EBUSY")
  await flush(handles, from.key)
  const source = await tree.require(from)
  await tree.requireParent(to.key)
  if (source !== "Directory" && to.slash) throw new Refusal("ENOTDIR")
  if (from.key === to.key) return
  if (isWithin(to.key, from.key)) throw new Refusal("EINVAL", { detail: "a directory cannot be moved into itself" })
  if (isWithin(from.key, to.key)) throw new Refusal("ENOTEMPTY")
  if (source === "Directory") {
    const replaced = await tree.find(to.key, true)
    if (replaced) await requireEmpty(tree, to.key)
    await renameDirectory(tree, handles, from.key, to.key)
  } else {
    if (await tree.isDirectory(to.key)) throw new Refusal("EISDIR")
    await carry(tree, handles, from.key, source, to.key)
    // What has been written since the copy counts as written after the rename.
    if ((await tree.bucket.head(from.key))?.version === source.version) await tree.bucket.delete(from.key)
  }
  if (!isWithin(to.key, parentOf(from.key))) await tree.keep(parentOf(from.key))
}
