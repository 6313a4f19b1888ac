/** From path text to inodes, name by name, with the kernel's order of refusals. */
import { type Directory, type Inode, type Link, pathIn, pathOf } from "./inode.js"
import { mayExecute, permits } from "./permissions.js"
import { Refusal } from "./refusal.js"
import { foldDots, requireName, requireText, splitRoot } from "./spelling.js"
import type { Volume } from "./volume.js"

/** The last name of a path, not yet looked up, and the directory that it is in. */
export interface Place {
  readonly directory: Directory
  /** May be `.` or `..`, and is empty for a root. */
  readonly name: string
  /** Whether a `/` came after the name. */
  readonly slash: boolean
  /** The links that were followed on the way here. */
  readonly links: number
}

const maxLinks = 40

/** Whether the last name is one that a directory could hold. */
export const isOrdinary = ({ name }: Place): boolean => name !== "" && name !== "." && name !== ".."

const step = (volume: Volume, directory: Directory, name: string, passing: boolean): Inode | undefined => {
  if (name === "" || name === ".") return directory
  if (name === "..") return directory.parent ?? directory
  requireName(name, volume.rules)
  return volume.find(directory, name, passing)
}

const rootOf = (volume: Volume, path: string): Directory => {
  const root = volume.root(path)
  if (root) return root
  throw new Refusal("ENOENT", { detail: `there is no drive or share ${path}` })
}

const walk = (volume: Volume, start: Directory, text: string, followed: number): Place => {
  let directory = start
  let links = followed
  for (let from = 0; ;) {
    while (text.charCodeAt(from) === 47) from++
    if (from === text.length) return { directory, name: "", slash: false, links }
    if (!permits(volume.user, directory, mayExecute)) throw new Refusal("EACCES")
    const end = text.indexOf("/", from)
    if (end < 0) return { directory, name: text.slice(from), slash: false, links }
    const name = text.slice(from, end)
    for (from = end; text.charCodeAt(from) === 47;) from++
    if (from === text.length) return { directory, name, slash: true, links }

    let inode = step(volume, directory, name, true)
    while (inode?.type === "SymbolicLink") {
      const place = through(volume, { directory, name, slash: true, links }, inode)
      ;({ directory, links } = place)
      inode = step(volume, directory, place.name, true)
    }
    if (inode?.type !== "Directory") throw new Refusal(inode ? "ENOTDIR" : "ENOENT")
    directory = inode
  }
}

const walkWindows = (volume: Volume, base: string, text: string, links: number): Place => {
  const absolute = splitRoot(text, "windows", base)[0] === undefined ? base + text : text
  const [root, rest] = splitRoot(foldDots(absolute, base), "windows", base)
  // A name that Windows cannot spell is refused wherever it stands, even under a directory that is missing.
  for (const name of rest.split("/")) if (name !== "") requireName(name, "windows")
  return walk(volume, rootOf(volume, root!), rest, links)
}

/** Where `link`, which is at `place`, points. */
export const through = (volume: Volume, place: Place, link: Link): Place => {
  if (place.links >= maxLinks) throw new Refusal("ELOOP")
  volume.accessed(link)
  const { target } = link
  const next =
    volume.rules === "windows"
      ? walkWindows(volume, pathIn(place.directory, ""), target.replaceAll("\\", "/"), place.links + 1)
      : walk(volume, target.startsWith("/") ? rootOf(volume, "/") : place.directory, target, place.links + 1)
  return place.slash ? { ...next, slash: true } : next
}

/** Resolves all of `path` but its last name. */
export const placeOf = (volume: Volume, path: string): Place => {
  requireText(path, volume.rules)
  if (volume.rules === "windows") return walkWindows(volume, volume.cwd, path, 0)
  return walk(volume, rootOf(volume, "/"), path.charCodeAt(0) === 47 ? path : volume.cwd + path, 0)
}

/** What is at `place`, without following it. */
export const lookUp = (volume: Volume, place: Place): Inode | undefined => {
  const { directory, name } = place
  const inode = step(volume, directory, name, false)
  if (inode && inode.type !== "Directory" && (inode.parent !== directory || inode.name !== name)) {
    inode.parent = directory
    inode.name = directory.nameOf(volume.keyOf(name))
  }
  return inode
}

/** What `path` names. A final `/` follows a link even without `follow`. */
export const resolve = (volume: Volume, path: string, follow: boolean = true): Inode => {
  for (let place = placeOf(volume, path); ;) {
    const inode = lookUp(volume, place)
    if (!inode) throw new Refusal("ENOENT")
    if (inode.type === "SymbolicLink" && (follow || place.slash)) place = through(volume, place, inode)
    else if (place.slash && inode.type !== "Directory") throw new Refusal("ENOTDIR")
    else return inode
  }
}

export const realPath = (volume: Volume, path: string): string => pathOf(resolve(volume, path))
