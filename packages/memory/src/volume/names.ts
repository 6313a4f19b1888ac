/** The system calls that read and change the names in directories. */
import type { Child } from "@pathkit/driver/Driver"
import { Directory, type Inode, isWithin, Link } from "./inode.js"
import {
  mayRead,
  mayWrite,
  requireAccess,
  requireCreate,
  requireLink,
  requireRemove,
  requireWritableDevice,
  setGid,
} from "./permissions.js"
import { Refusal, requireCount } from "./refusal.js"
import { isOrdinary, lookUp, type LastName, resolveParent, resolve } from "./resolve.js"
import { requireText } from "./spelling.js"
import type { Volume } from "./volume.js"

const vacancy = (volume: Volume, path: string, forDirectory: boolean): LastName => {
  const last = resolveParent(volume, path)
  if (lookUp(volume, last)) throw new Refusal("EEXIST")
  if (last.slash && !forDirectory) throw new Refusal("ENOENT")
  requireWritableDevice(last.directory)
  return last
}

const occupant = (volume: Volume, last: LastName): Inode => {
  requireWritableDevice(last.directory)
  const inode = lookUp(volume, last)
  if (!inode) throw new Refusal("ENOENT")
  return inode
}

const requireNoMount = (last: LastName, inode: Inode): void => {
  if (inode.type === "Directory" && inode.device !== last.directory.device) throw new Refusal("EBUSY")
}

const requireEmpty = (volume: Volume, inode: Inode): void => {
  if (inode.type === "Directory" && !volume.isEmpty(inode)) throw new Refusal("ENOTEMPTY")
}

export const list = (volume: Volume, path: string): Array<Child> => {
  const inode = resolve(volume, path)
  if (inode.type !== "Directory") throw new Refusal("ENOTDIR")
  requireAccess(volume.user, inode, mayRead)
  volume.accessed(inode)
  return volume.children(inode)
}

export const makeDirectory = (volume: Volume, path: string, mode: number = 0o777): void => {
  requireCount("the mode", mode)
  const { directory, name } = vacancy(volume, path, true)
  requireCreate(volume.user, directory)
  const made = new Directory(volume.birth(directory, mode & 0o1777 & ~volume.user.umask))
  made.mode |= directory.mode & setGid
  volume.add({ directory, name }, made)
}

export const removeDirectory = (volume: Volume, path: string): void => {
  const last = resolveParent(volume, path)
  if (!isOrdinary(last)) throw new Refusal(last.name === "" ? "EBUSY" : last.name === "." ? "EINVAL" : "ENOTEMPTY")
  const inode = occupant(volume, last)
  requireRemove(volume.user, last.directory, inode, true)
  requireNoMount(last, inode)
  requireEmpty(volume, inode)
  volume.requireUnused(inode, "remove")
  volume.remove(last, inode)
}

export const unlink = (volume: Volume, path: string): void => {
  const last = resolveParent(volume, path)
  if (!isOrdinary(last)) throw new Refusal("EISDIR")
  const inode = occupant(volume, last)
  if (last.slash) throw new Refusal(inode.type === "Directory" ? "EISDIR" : "ENOTDIR")
  requireRemove(volume.user, last.directory, inode, false)
  volume.remove(last, inode)
}

export const rename = (volume: Volume, fromPath: string, toPath: string): void => {
  const { user } = volume
  const from = resolveParent(volume, fromPath)
  const to = resolveParent(volume, toPath)
  if (from.directory.device !== to.directory.device) throw new Refusal("EXDEV")
  if (!isOrdinary(from) || !isOrdinary(to)) throw new Refusal("EBUSY")
  const inode = occupant(volume, from)
  let replaced = lookUp(volume, to)
  const isDirectory = inode.type === "Directory"
  if (!isDirectory && (from.slash || to.slash)) throw new Refusal("ENOTDIR")
  if (isWithin(to.directory, inode)) throw new Refusal("EINVAL", { detail: "a directory cannot be moved into itself" })
  if (replaced && isWithin(from.directory, replaced)) throw new Refusal("ENOTEMPTY")
  if (replaced === inode) {
    // Two names of one file stay as they are. One name in another spelling takes that spelling.
    const key = volume.keyOf(from.name)
    if (from.directory !== to.directory || key !== volume.keyOf(to.name)) return
    if (from.directory.nameOf(key) === to.name) return
    replaced = undefined
  }

  requireRemove(user, from.directory, inode, isDirectory)
  if (replaced) requireRemove(user, to.directory, replaced, isDirectory)
  else requireCreate(user, to.directory)
  // A directory that gets another parent has its ".." rewritten.
  if (isDirectory && from.directory !== to.directory) requireAccess(user, inode, mayWrite)
  requireNoMount(from, inode)
  if (replaced) {
    requireNoMount(to, replaced)
    requireEmpty(volume, replaced)
    volume.requireUnused(replaced, "replace")
  }
  volume.requireUnused(inode, "move")
  volume.move(from, to, inode, replaced)
}

export const link = (volume: Volume, existing: string, path: string): void => {
  const inode = resolve(volume, existing, false)
  const { directory, name } = vacancy(volume, path, false)
  if (inode.device !== directory.device) throw new Refusal("EXDEV")
  requireLink(volume.user, inode)
  requireCreate(volume.user, directory)
  if (inode.type === "Directory") throw new Refusal("EPERM", { detail: "a directory cannot have a hard link" })
  volume.add({ directory, name }, inode)
}

export const symlink = (volume: Volume, target: string, path: string): void => {
  requireText(target, volume.rules)
  const { directory, name } = vacancy(volume, path, false)
  requireCreate(volume.user, directory)
  volume.add({ directory, name }, new Link(volume.birth(directory, 0o777), target))
}

export const readLink = (volume: Volume, path: string): string => {
  const inode = resolve(volume, path, false)
  if (inode.type !== "SymbolicLink") throw new Refusal("EINVAL", { detail: "it is not a symbolic link" })
  volume.accessed(inode)
  return inode.target
}
