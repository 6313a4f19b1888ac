/**
 * From path text to inodes, name by name, with the kernel's order of refusals. The driver's own `realPath` cannot serve
 * here: it is built on `lstat` and `readLink`, which this implements, and a call must resolve and act in one plain step.
 */
import { mostLinks } from "@pathkit/driver/paths/links"
import { type Directory, type Inode, type Link, pathIn, pathOf } from "./inode.js"
import { mayExecute, permits } from "./permissions.js"
import { Refusal } from "./refusal.js"
import { foldDots, requireCharacters, requireName, requireText, splitRoot } from "./spelling.js"
import type { Volume } from "./volume.js"

/** The last name of a path, not yet looked up, and the directory that it is in. */
export interface LastName {
  readonly directory: Directory
  /** May be `.` or `..`, and is empty for a root. */
  readonly name: string
  /** Whether a `/` came after the name. */
  readonly slash: boolean
  /** The links that were followed on the way here. */
  readonly links: number
  /** Whether `.` and `..` pass without the right to search. The C library's `realpath` never asks the kernel for them. */
  readonly freeDots: boolean
}

type Trail = Pick<LastName, "links" | "freeDots">

const slashCode = 47

/** Whether the last name is one that a directory could hold. */
export const isOrdinary = ({ name }: LastName): boolean => name !== "" && name !== "." && name !== ".."

const step = (volume: Volume, directory: Directory, name: string, passing: boolean): Inode | undefined => {
  if (name === "" || name === ".") return directory
  if (name === "..") return directory.parent ?? directory
  requireCharacters(name, volume.rules)
  const inode = volume.find(directory, name, passing)
  // An overlay can meet a reserved name that another system has made.
  if (inode === undefined) requireName(name, volume.rules)
  return inode
}

const rootOf = (volume: Volume, path: string): Directory => {
  const root = volume.root(path)
  if (root) return root
  throw new Refusal("ENOENT", { detail: `there is no drive or share ${path}` })
}

const walk = (volume: Volume, start: Directory, text: string, trail: Trail): LastName => {
  const { freeDots } = trail
  let { links } = trail
  let directory = start
  let from = 0
  while (text.charCodeAt(from) === slashCode) from++
  if (from === text.length) return { directory, name: "", slash: false, links, freeDots }
  for (;;) {
    const end = text.indexOf("/", from)
    const name = end < 0 ? text.slice(from) : text.slice(from, end)
    if (!permits(volume.user, directory, mayExecute) && !(freeDots && (name === "." || name === ".."))) {
      throw new Refusal("EACCES")
    }
    if (end < 0) return { directory, name, slash: false, links, freeDots }
    from = end
    while (text.charCodeAt(from) === slashCode) from++
    if (from === text.length) return { directory, name, slash: true, links, freeDots }

    let inode = step(volume, directory, name, true)
    while (inode?.type === "SymbolicLink") {
      const last = through(volume, { directory, name, slash: true, links, freeDots }, inode)
      directory = last.directory
      links = last.links
      inode = step(volume, directory, last.name, true)
    }
    if (inode?.type !== "Directory") throw new Refusal(inode ? "ENOTDIR" : "ENOENT")
    directory = inode
  }
}

const walkWindows = (volume: Volume, base: string, text: string, trail: Trail): LastName => {
  const absolute = splitRoot(text, "windows", base)[0] === undefined ? base + text : text
  const [root, rest] = splitRoot(foldDots(absolute, base), "windows", base)
  try {
    return walk(volume, rootOf(volume, root!), rest, trail)
  } catch (thrown) {
    // A name that Windows cannot spell is refused wherever it stands, even under a directory that is missing.
    if (thrown instanceof Refusal) for (const name of rest.split("/")) requireName(name, "windows")
    throw thrown
  }
}

/** Where `link`, which is at `last`, points. */
export const through = (volume: Volume, last: LastName, link: Link): LastName => {
  if (last.links >= mostLinks) throw new Refusal("ELOOP")
  volume.accessed(link)
  const { target } = link
  const trail = { links: last.links + 1, freeDots: last.freeDots }
  const next =
    volume.rules === "windows"
      ? walkWindows(volume, pathIn(last.directory, ""), target.replaceAll("\\", "/"), trail)
      : walk(volume, target.startsWith("/") ? rootOf(volume, "/") : last.directory, target, trail)
  return last.slash ? { ...next, slash: true } : next
}

/** Resolves all of `path` but its last name. */
export const resolveParent = (volume: Volume, path: string, freeDots: boolean = false): LastName => {
  requireText(path, volume.rules)
  const trail = { links: 0, freeDots }
  if (volume.rules === "windows") return walkWindows(volume, volume.cwd, path, trail)
  return walk(volume, rootOf(volume, "/"), path.charCodeAt(0) === slashCode ? path : volume.cwd + path, trail)
}

/** What is at `last`, without following it. */
export const lookUp = (volume: Volume, last: LastName): Inode | undefined => {
  const { directory, name } = last
  const inode = step(volume, directory, name, false)
  if (inode && inode.type !== "Directory" && (inode.parent !== directory || inode.name !== name)) {
    inode.parent = directory
    inode.name = directory.nameOf(volume.keyOf(name))
  }
  return inode
}

const arrive = (volume: Volume, start: LastName, follow: boolean): Inode => {
  for (let last = start; ;) {
    const inode = lookUp(volume, last)
    if (!inode) throw new Refusal("ENOENT")
    if (inode.type === "SymbolicLink" && (follow || last.slash)) last = through(volume, last, inode)
    else if (last.slash && inode.type !== "Directory") throw new Refusal("ENOTDIR")
    else return inode
  }
}

/** What `path` names. A final `/` follows a link even without `follow`. */
export const resolve = (volume: Volume, path: string, follow: boolean = true): Inode =>
  arrive(volume, resolveParent(volume, path), follow)

export const realPath = (volume: Volume, path: string): string =>
  pathOf(arrive(volume, resolveParent(volume, path, true), true))
