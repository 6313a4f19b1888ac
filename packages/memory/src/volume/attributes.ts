/** The system calls on modes, owners and times. */
import type { Access, FollowOptions, Handle, Owner, Times } from "@pathkit/driver/Driver"
import { opened } from "./handles.js"
import type { Inode } from "./inode.js"
import {
  grantable,
  isMember,
  mayExecute,
  mayRead,
  mayWrite,
  owns,
  requireAccess,
  requireWritableDevice,
  withoutSetId,
} from "./permissions.js"
import { isId, isTime, Refusal, requireCount } from "./refusal.js"
import { resolve } from "./resolve.js"
import type { Volume } from "./volume.js"

export const inodeOf = (volume: Volume, target: string | Handle, options?: FollowOptions): Inode =>
  typeof target === "string" ? resolve(volume, target, options?.followLinks !== false) : opened(volume, target).inode

const requireOwner = (volume: Volume, inode: Inode): void => {
  requireWritableDevice(inode)
  if (!owns(volume.user, inode)) throw new Refusal("EPERM")
}

export const access = (volume: Volume, path: string, { execute, read, write }: Access = {}): void =>
  requireAccess(
    volume.user,
    resolve(volume, path),
    (read ? mayRead : 0) | (write ? mayWrite : 0) | (execute ? mayExecute : 0),
  )

export const chmod = (volume: Volume, target: string | Handle, mode: number): void => {
  requireCount("the mode", mode)
  const inode = inodeOf(volume, target)
  requireOwner(volume, inode)
  inode.mode = grantable(volume.user, inode, mode)
  volume.changed(inode, "mode")
}

export const chown = (volume: Volume, target: string | Handle, owner: Owner, options?: FollowOptions): void => {
  const { user } = volume
  const [uid, gid] = [owner.uid, owner.gid].map((id) => (id === -1 ? undefined : id))
  if (!isId(uid ?? 0) || !isId(gid ?? 0)) throw new Refusal("EINVAL", { detail: "an id is a whole number of 32 bits" })
  const inode = inodeOf(volume, target, options)
  requireWritableDevice(inode)
  const mode = inode.type === "Directory" ? inode.mode : withoutSetId(user, inode)
  if (uid !== undefined || gid !== undefined || mode !== inode.mode) requireOwner(volume, inode)
  if (uid !== undefined && uid !== inode.uid && user.uid !== 0) throw new Refusal("EPERM")
  if (gid !== undefined && gid !== inode.gid && !isMember(user, gid)) throw new Refusal("EPERM")
  inode.uid = uid ?? inode.uid
  inode.gid = gid ?? inode.gid
  inode.mode = mode
  volume.changed(inode, "owner")
}

export const utimes = (volume: Volume, target: string | Handle, times: Times, options?: FollowOptions): void => {
  if (!isTime(times.atime) || !isTime(times.mtime))
    throw new Refusal("EINVAL", { detail: "a time must be a valid Date" })
  const inode = inodeOf(volume, target, options)
  requireOwner(volume, inode)
  inode.atime = times.atime.getTime()
  inode.mtime = times.mtime.getTime()
  volume.changed(inode, "times")
}
