/** Turns the disk as it was at the start into the disk as it is after a power cut. */
import { Directory, File, type Inode, Link } from "@pathkit/memory/volume/inode"
import type { Volume } from "@pathkit/memory/volume/volume"
import { hash, sum } from "../hash.js"
import type { Change, Fate, History, Newborn } from "./change.js"
import type { Crash } from "./states.js"
import type { Tear } from "./tears.js"

/** All that can be reached, by number. */
export const inodesOf = (volume: Volume): Map<number, Inode> => {
  const inodes = new Map<number, Inode>([...volume.roots.values()].map((root) => [root.ino, root]))
  for (const inode of inodes.values()) {
    if (inode.type === "Directory") for (const child of inode.entries.values()) inodes.set(child.ino, child)
  }
  return inodes
}

const revive = (newborn: Newborn, { device }: Inode): Inode => {
  const birth = { ...newborn, device }
  if (newborn.type === "File") return new File(birth)
  return newborn.type === "Directory" ? new Directory(birth) : new Link(birth, newborn.target)
}

const write = ({ contents }: File, bytes: Uint8Array, position: number, tear: Tear | undefined): void => {
  const { from = 0, grown = false, to = 0 } = tear ?? {}
  if (from > 0) contents.write(bytes.subarray(0, from), position)
  if (to < bytes.length) contents.write(bytes.subarray(to), position + to)
  if (grown) contents.truncate(Math.max(contents.size, position + bytes.length))
}

const apply = (volume: Volume, inodes: Map<number, Inode>, { action, now }: Change, fate: Fate): void => {
  if (action.kind === "attributes") Object.assign(inodes.get(action.ino)!, action.attributes)
  else if (action.kind === "names") {
    for (const { directory, ino, name } of action.edits) {
      const parent = inodes.get(directory) as Directory
      parent.drop(volume.keyOf(name))
      if (ino !== undefined) parent.put(volume.keyOf(name), name, inodes.get(ino)!)
      parent.mtime = now
    }
  } else {
    const file = inodes.get(action.ino) as File
    if (action.kind === "resize") file.contents.truncate(action.size)
    else write(file, action.bytes, action.position, typeof fate === "string" ? undefined : fate)
    file.mtime = now
  }
}

/** What `fsck` would do: link counts and used space follow from what can be reached. */
const recount = (inodes: ReadonlyArray<Inode>): void => {
  for (const inode of inodes) {
    inode.nlink = inode.type === "Directory" ? 2 : 0
    inode.device.used = 0
  }
  for (const inode of inodes) {
    if (inode.type === "File") inode.device.used += inode.contents.stored
    if (inode.type !== "Directory") continue
    for (const child of inode.entries.values()) (child.type === "Directory" ? inode : child).nlink++
  }
}

/** A sparse file may be far larger than memory. */
const largestCompared = 2 ** 24

// A sum, since the order of a directory's entries means nothing.
const fingerprint = (inodes: ReadonlyArray<Inode>, written: ReadonlySet<number>): number | undefined => {
  let total = 0
  const add = (part: number): void => void (total = sum(total, part))
  for (const inode of inodes) {
    const { gid, ino, mode, uid } = inode
    add(hash(`${mode} ${uid} ${gid} ${inode.type === "File" ? inode.contents.size : 0}`, ino))
    if (inode.type === "Directory") {
      for (const [key, child] of inode.entries) add(hash(`${child.ino}/${inode.nameOf(key)}`, ino))
    } else if (inode.type === "File" && written.has(ino)) {
      if (inode.contents.size > largestCompared) return undefined
      add(hash(inode.contents.read(0, Infinity), ino))
    }
  }
  return total
}

/** Changes `volume` in place, and gives a number that is equal for equal states, unless they are too large to compare. */
export const rebuild = (
  volume: Volume,
  { changes, newborns }: History,
  { calls, fates }: Crash,
): number | undefined => {
  const inodes = inodesOf(volume)
  for (const [ino, newborn] of newborns) {
    inodes.set(ino, revive(newborn, inodes.get(newborn.directory)!))
    volume.lastInode = Math.max(volume.lastInode, ino)
  }
  const written = new Set<number>()
  for (const change of changes) {
    const fate = fates.get(change) ?? (change.madeAt <= calls ? "kept" : "lost")
    if (fate !== "lost") apply(volume, inodes, change, fate)
    if (change.action.kind === "write" || change.action.kind === "resize") written.add(change.action.ino)
  }
  const reached = [...inodesOf(volume).values()]
  recount(reached)
  return fingerprint(reached, written)
}
