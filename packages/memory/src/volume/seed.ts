/** From a fixture to an inode table. */
import { FileError } from "@pathkit/driver/FileError"
import { asAbsDir } from "@pathkit/path/path/brands"
import { type Attributes, bytesOf, defaultMode, type Fixture } from "../fixture/nodes.js"
import { Plan, type Planned, type PlannedDirectory } from "../fixture/plan.js"
import { Contents } from "./contents.js"
import { type Device, Directory, File, type Inode, Link, pathOf } from "./inode.js"
import { type Mount, type Options, settingsOf } from "./options.js"
import { Volume } from "./volume.js"

const setTimes = (inode: Inode, { atime, mtime }: Attributes): void => {
  if (mtime) inode.mtime = mtime.getTime()
  inode.atime = atime?.getTime() ?? inode.mtime
}

/** Throws a `FileError` if the fixture or the options make no sense. */
export const seed = (fixture: Fixture, options: Options, now: number): Volume => {
  const { capacity, cwd, mounts, rules, user } = settingsOf(options)
  const plan = new Plan(rules, rules === "windows" ? "C:/" : "/")
  const base = plan.directory(cwd, plan.top)
  plan.add(fixture, base)
  const mounted = new Map(mounts.map(([path, mount]) => [plan.directory(path, base), mount]))

  const volume = new Volume(rules, asAbsDir(base.path), user)
  let lastDevice = 0
  const deviceOf = (mount: Mount): Device => ({
    id: ++lastDevice,
    capacity: mount.capacity ?? Infinity,
    readOnly: mount.readOnly === true,
    used: 0,
  })
  const pending: Array<readonly [PlannedDirectory, Directory]> = []

  const make = (planned: Planned, device: Device): Inode => {
    const { gid = user.gid, mode = defaultMode(planned.type, user.umask), uid = user.uid } = planned.attributes
    const birth = { device, ino: ++volume.lastInode, mode, uid, gid, now }
    if (planned.type === "SymbolicLink") return new Link(birth, planned.target)
    if (planned.type === "File") {
      const { contents } = planned
      return new File(
        birth,
        Contents.adopt(typeof contents === "string" ? bytesOf(contents) : new Uint8Array(contents)),
      )
    }
    const directory = new Directory(birth)
    const mount = mounted.get(planned)
    if (mount) directory.device = deviceOf(mount)
    pending.push([planned, directory])
    return directory
  }

  for (const [key, planned] of plan.roots) {
    const root = make(planned, deviceOf({ capacity })) as Directory
    root.name = planned.name
    setTimes(root, planned.attributes)
    volume.roots.set(key, root)
  }
  for (const [{ children }, directory] of pending) {
    const { device } = directory
    for (const [key, planned] of children) {
      const inode = make(planned, device)
      setTimes(inode, planned.attributes)
      directory.put(key, planned.name, inode)
      if (inode.type === "Directory") directory.nlink++
      else inode.nlink++
      if (inode.type === "File" && (device.used += inode.contents.stored) > device.capacity) {
        const detail = `the fixture holds more than the capacity of ${device.capacity} bytes; raise that`
        throw FileError.fromCode("ENOSPC", { operation: "build", path: pathOf(inode), detail })
      }
    }
  }
  return volume
}
