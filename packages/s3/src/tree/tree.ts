/** Keys seen as files and directories. A directory is there if any key starts with its name and a `/`. */
import type { Stat } from "@pathkit/driver/Driver"
import { Refusal } from "@pathkit/memory/volume/refusal"
import type { Bucket, Listed, Stored } from "../bucket/bucket.js"
import { Upload } from "../bucket/upload.js"
import { fits, hasLongMarker, hasLongName, inside, parentOf, requireKey } from "./keys.js"

/** Where a path leads. */
export interface Place {
  /** Empty for the root. */
  readonly key: string
  /** The last name as it was written: it may be `.` or `..`, and is empty for the root. */
  readonly name: string
  /** Whether it is spelled so that it can only be a directory. */
  readonly slash: boolean
}

const mostRemembered = 50_000

export class Tree {
  /** The directories that have been seen. A write into one does not ask again whether it is there. */
  private readonly seen = new Set<string>()

  constructor(readonly bucket: Bucket) {}

  async resolve(path: string): Promise<Place> {
    if (path === "") throw new Refusal("ENOENT")
    const { prefix } = this.bucket.settings
    let [key, last] = ["", ""]
    for (const name of path.split("/")) {
      if (name === "") continue
      last = name
      if (name !== "." && name !== "..") key = inside(key) + name
      else {
        requireKey(prefix, key)
        await this.requireDirectory(key)
        if (name === "..") key = parentOf(key)
      }
    }
    requireKey(prefix, key)
    return { key, name: last, slash: path.endsWith("/") || last === "." || last === ".." }
  }

  /** Without `file`, of a directory, which has no time. */
  statOf(key: string, file?: Listed): Stat {
    const { address, prefix } = this.bucket.settings
    const time = (): Date => new Date(file?.modified ?? 0)
    return {
      ...(file
        ? { type: "File", size: file.size, mode: 0o644, version: file.version }
        : { type: "Directory", size: 0, mode: 0o755 }),
      uid: 1000,
      gid: 1000,
      nlink: 1,
      dev: 0,
      ino: 0,
      identity: `${address}/${prefix}${inside(key)}`,
      atime: time(),
      mtime: time(),
      ctime: time(),
      birthtime: time(),
    }
  }

  remember(directory: string): void {
    if (this.seen.size >= mostRemembered) this.seen.clear()
    for (let key = directory; key !== "" && !this.seen.has(key); key = parentOf(key)) this.seen.add(key)
  }

  forget(directory: string): void {
    this.seen.delete(directory)
  }

  /** Asks the server. */
  async isDirectory(key: string): Promise<boolean> {
    if (key === "") return true
    const { bucket } = this
    const isThere = fits(bucket.settings.prefix, inside(key)) && !(await bucket.firstKeys(inside(key), 1).next()).done
    if (isThere) this.remember(key)
    else this.forget(key)
    return isThere
  }

  /** Takes a directory that has been seen on trust. */
  async requireDirectory(key: string): Promise<void> {
    if (!this.seen.has(key) && !(await this.isDirectory(key))) throw await this.whyNoDirectory(key)
  }

  async whyNoDirectory(key: string): Promise<Refusal> {
    return (await this.bucket.head(key)) ? new Refusal("ENOTDIR") : this.whyMissing(key)
  }

  /** The refusal for a key that is neither a file nor a directory. A refusal for one above it is thrown. */
  async whyMissing(key: string): Promise<Refusal> {
    await this.requireDirectory(parentOf(key))
    return new Refusal(hasLongName(key) ? "ENAMETOOLONG" : "ENOENT")
  }

  /** What is at `key`. It asks first for what is the more likely. */
  async find(key: string, slash = false): Promise<Stored | "Directory" | undefined> {
    const isLikelyDirectory = slash || key === "" || this.seen.has(key)
    if (isLikelyDirectory && (await this.isDirectory(key))) return "Directory"
    const file = await this.bucket.head(key)
    if (file) this.remember(parentOf(key))
    return file ?? (!isLikelyDirectory && (await this.isDirectory(key)) ? "Directory" : undefined)
  }

  /** What is at `place`, which must exist. */
  async require({ key, slash }: Place): Promise<Stored | "Directory"> {
    const found = await this.find(key, slash)
    if (found === undefined) throw await this.whyMissing(key)
    if (slash && found !== "Directory") throw new Refusal("ENOTDIR")
    return found
  }

  /** Refuses a new name that has no directory to be in. */
  async requireParent(key: string): Promise<void> {
    await this.requireDirectory(parentOf(key))
    if (hasLongName(key.slice(key.lastIndexOf("/") + 1))) throw new Refusal("ENAMETOOLONG")
  }

  /** Refuses a place where no file can be written. */
  async requireRoomForFile({ key, name, slash }: Place, exclusive: boolean | undefined): Promise<void> {
    await this.requireParent(key)
    if (slash && /[^.]|\.{3}/.test(name)) throw new Refusal("EISDIR")
    if (await this.isDirectory(key)) throw new Refusal(exclusive ? "EEXIST" : "EISDIR")
  }

  /** Puts the marker of a directory. */
  async mark(key: string, condition?: "absent"): Promise<void> {
    requireKey(this.bucket.settings.prefix, inside(key))
    await new Upload(this.bucket, inside(key), condition, {}).finish().catch((refusal: Refusal) => {
      throw refusal.code === "EIO" && hasLongMarker(key) ? new Refusal("ENAMETOOLONG") : refusal
    })
    this.remember(key)
  }

  /** After a removal: a directory that had no marker would otherwise go with the last thing in it. */
  async keep(directory: string): Promise<void> {
    if (!(await this.isDirectory(directory))) await this.mark(directory)
  }
}
