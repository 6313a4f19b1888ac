import type { User } from "@pathkit/driver/Driver"
import type { Directory, Inode } from "./inode.js"
import { Refusal } from "./refusal.js"

export const mayRead = 4
export const mayWrite = 2
export const mayExecute = 1

export const setUid = 0o4000
export const setGid = 0o2000
const sticky = 0o1000

const inGroup = (user: User, gid: number): boolean => user.gid === gid || user.groups.includes(gid)

/** Root counts as a member of every group. */
export const isMember = (user: User, gid: number): boolean => user.uid === 0 || inGroup(user, gid)

/** Root counts as the owner of everything. */
export const owns = (user: User, inode: Inode): boolean => user.uid === 0 || user.uid === inode.uid

export const permits = (user: User, inode: Inode, wanted: number): boolean => {
  if (user.uid === 0) return !(wanted & mayExecute) || inode.type === "Directory" || (inode.mode & 0o111) !== 0
  const shift = user.uid === inode.uid ? 6 : inGroup(user, inode.gid) ? 3 : 0
  return ((inode.mode >> shift) & wanted) === wanted
}

export const requireWritableDevice = (inode: Inode): void => {
  if (inode.device.readOnly) throw new Refusal("EROFS")
}

export const requireAccess = (user: User, inode: Inode, wanted: number): void => {
  if (wanted & mayWrite) requireWritableDevice(inode)
  if (!permits(user, inode, wanted)) throw new Refusal("EACCES")
}

export const requireCreate = (user: User, directory: Directory): void =>
  requireAccess(user, directory, mayWrite | mayExecute)

/** `asDirectory` is the kind of thing that the call expects to remove. */
export const requireRemove = (user: User, directory: Directory, inode: Inode, asDirectory: boolean): void => {
  requireCreate(user, directory)
  if (directory.mode & sticky && !owns(user, inode) && !owns(user, directory)) throw new Refusal("EPERM")
  if (asDirectory !== (inode.type === "Directory")) throw new Refusal(asDirectory ? "ENOTDIR" : "EISDIR")
}

/** As with `fs.protected_hardlinks`, which distributions turn on. */
export const requireLink = (user: User, inode: Inode): void => {
  if (owns(user, inode)) return
  const privileged = inode.mode & setUid || (inode.mode & setGid && inode.mode & 0o010)
  if (inode.type !== "File" || privileged || !permits(user, inode, mayRead | mayWrite)) throw new Refusal("EPERM")
}

/** The mode that is left when a change takes a file's set-id bits away. */
export const withoutSetId = (user: User, inode: Inode): number =>
  inode.mode & ~setUid & ~(inode.mode & 0o010 || !isMember(user, inode.gid) ? setGid : 0)

/** What is left of `mode` when the user sets it: set-group-ID only for a group of their own. */
export const grantable = (user: User, inode: Inode, mode: number): number =>
  mode & 0o7777 & ~(isMember(user, inode.gid) ? 0 : setGid)
