import type * as Path from "@pathkit/path/Path"
import { type Device, Directory, File, type Inode } from "./inode.js"
import { Refusal } from "./refusal.js"
import type { Volume } from "./volume.js"

/** All that a volume holds, cut loose from it. */
export interface Frozen {
  readonly rules: Path.Rules
  readonly roots: Map<string, Directory>
  readonly lastInode: number
}

/** Copies the inodes and devices, and shares the pages. Hard links stay linked. */
const cloneRoots = (roots: Map<string, Directory>): Map<string, Directory> => {
  const devices = new Map<Device, Device>()
  const inodes = new Map<Inode, Inode>()

  const clone = <A extends Inode>(inode: A): A => {
    const known = inodes.get(inode)
    if (known) return known as A
    const device = devices.get(inode.device) ?? { ...inode.device, used: 0 }
    const copy: Inode = Object.assign(Object.create(Object.getPrototypeOf(inode) as object) as A, inode, { device })
    if (copy instanceof Directory) Object.assign(copy, { entries: new Map(), spellings: undefined })
    if (copy instanceof File) {
      Object.assign(copy, { contents: copy.contents.clone(), handles: 0 })
      device.used += copy.contents.stored
    }
    devices.set(inode.device, device)
    inodes.set(inode, copy)
    return copy as A
  }

  const copies = new Map([...roots].map(([key, root]) => [key, clone(root)]))
  // A map's iterator also visits what is added on the way.
  for (const [inode, copy] of inodes) {
    if (inode.type !== "Directory") continue
    for (const [key, child] of inode.entries) (copy as Directory).put(key, inode.nameOf(key), clone(child))
  }
  return copies
}

export const freeze = ({ lastInode, roots, rules }: Volume): Frozen => ({ rules, roots: cloneRoots(roots), lastInode })

/** Open handles keep the old inodes, and those the old devices, so they cannot touch what is restored. */
export const thaw = (volume: Volume, frozen: Frozen): void => {
  if (frozen.rules !== volume.rules) {
    throw new Refusal("EINVAL", { detail: `it was taken under ${frozen.rules} rules, and these are ${volume.rules}` })
  }
  volume.roots = cloneRoots(frozen.roots)
  volume.lastInode = Math.max(volume.lastInode, frozen.lastInode)
}
