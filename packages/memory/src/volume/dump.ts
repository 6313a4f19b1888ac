import { Description, type ReadOptions } from "../fixture/describe.js"
import type { Fixture } from "../fixture/nodes.js"
import { requireWhole } from "./handles.js"
import { type Inode, pathOf, statOf } from "./inode.js"
import { Refusal } from "./refusal.js"
import { resolve } from "./resolve.js"
import type { Volume } from "./volume.js"

const resolveAsRoot = (volume: Volume, path: string): Inode => {
  const { user } = volume
  volume.user = { ...user, uid: 0 }
  try {
    return resolve(volume, path)
  } finally {
    volume.user = user
  }
}

/** Reads the table itself, so that permissions and wrappers cannot stop it. */
export const dump = (volume: Volume, root: string | undefined, options?: ReadOptions): Fixture => {
  const description = new Description(volume.user.umask, options)
  const starts = root === undefined ? [...volume.roots.values()] : [resolveAsRoot(volume, root)]
  const pending = starts.map((inode): readonly [string, Inode] => [pathOf(inode), inode])
  for (const [path, inode] of pending) {
    if (inode.type === "SymbolicLink") description.link(path, statOf(inode), inode.target)
    else if (inode.type === "File") {
      try {
        requireWhole(inode)
      } catch (thrown) {
        throw (thrown as Refusal).toError("dump", path)
      }
      description.file(path, statOf(inode), inode.contents.read(0, Infinity))
    } else if (inode.type === "Directory") {
      description.directory(path, statOf(inode), inode.entries.size > 0 || path === "/" || path === "C:/")
      const prefix = inode.parent ? `${path}/` : path
      for (const [key, child] of inode.entries) pending.push([prefix + inode.nameOf(key), child])
    }
  }
  return description.fixture()
}
