/** The calls on open files and uploads. Handles on one version of a file share it, and see each other's writes. */
import type { Handle, OpenOptions, Stat, UploadOptions } from "@pathkit/driver/Driver"
import { Refusal, requireCount } from "@pathkit/memory/volume/refusal"
import type { Stored } from "../bucket/bucket.js"
import { type Condition, refusalOf } from "../bucket/conditions.js"
import { Download } from "../bucket/download.js"
import { ifMissing } from "../bucket/failures.js"
import { makeSlots } from "../bucket/slots.js"
import { Upload } from "../bucket/upload.js"
import { parentOf } from "./keys.js"
import { OpenFile } from "./openFile.js"
import type { Place, Tree } from "./tree.js"

interface Opened {
  readonly key: string
  /** A directory has neither this nor `upload`. */
  readonly file?: OpenFile
  upload?: Upload | undefined
  readonly inTurn: OpenFile["inTurn"]
  readonly readable: boolean
  readonly writable: boolean
  readonly append?: boolean | undefined
  cursor: number
}

/** What an upload to `place` may replace. It refuses at once what is sure to fail. */
export const conditionFor = async (tree: Tree, place: Place, options: UploadOptions = {}): Promise<Condition> => {
  const { exclusive, version } = options
  if (version === undefined) {
    await tree.requireRoomForFile(place, exclusive)
    return exclusive ? "absent" : undefined
  }
  const stored = place.slash || place.key === "" ? undefined : await tree.bucket.head(place.key)
  if (stored?.version !== version) throw refusalOf(stored)
  return stored
}

export class Handles {
  private readonly opened = new Map<number, Opened>()
  /** The newest open version of each key. */
  readonly files: Map<string, OpenFile> = new Map()
  private lastId = 0

  constructor(private readonly tree: Tree) {}

  /** The file at `key`, if it has writes that are not stored yet. */
  changed(key: string): OpenFile | undefined {
    const file = this.files.get(key)
    return file?.isChanged && !file.isRemoved ? file : undefined
  }

  /** Runs `change`, which removes or replaces the object at `key`. A file that is open on it loses its name. */
  async displacing<A>(key: string, change: () => Promise<A>): Promise<A> {
    const file = this.files.get(key)
    if (file === undefined) return change()
    await file.inTurn(() => file.hold())
    const result = await change()
    file.isRemoved = true
    if (this.files.get(key) === file) this.files.delete(key)
    return result
  }

  async open(path: string, options: OpenOptions = {}): Promise<Handle> {
    const { append, create, read, truncate, write } = options
    const place = await this.tree.resolve(path)
    const { key } = place
    const writable = append === true || write === true
    const access = { key, readable: read === true || !writable, writable, append, cursor: 0 }
    const source = await this.fetch(place, options)
    if (source === "Directory") {
      if (writable || truncate || create) throw new Refusal("EISDIR")
      return this.add(path, { ...access, inTurn: makeSlots(1) })
    }
    const known = this.files.get(key)
    // Those who only read keep their version when the file is written afresh, rather than get some of each.
    const isShared =
      known !== undefined &&
      !known.isRemoved &&
      (known.isChanged || known.stored.version === source.stored.version) &&
      !(truncate && known.writers === 0)
    const file = isShared ? known : new OpenFile(this.tree.bucket, key, source)
    this.files.set(key, file)
    file.handles++
    if (writable) file.writers++
    const handle = this.add(path, { ...access, file, inTurn: file.inTurn })
    if (truncate) {
      await file
        .inTurn(() => file.truncate(0))
        .catch((thrown) => this.close(handle).finally(() => Promise.reject(thrown)))
    }
    return handle
  }

  async startUpload(path: string, options?: UploadOptions): Promise<Handle> {
    const { bucket } = this.tree
    const place = await this.tree.resolve(path)
    const { key } = place
    const condition = await conditionFor(this.tree, place, options)
    const headers = typeof condition === "object" ? condition.headers : bucket.headersFor(key)
    const upload = new Upload(bucket, key, condition, headers)
    return this.add(path, { key, upload, inTurn: makeSlots(1), readable: false, writable: true, cursor: 0 })
  }

  finishUpload(handle: Handle): Promise<string> {
    return this.use(handle, async (opened) => {
      const { key, upload } = opened
      if (upload === undefined || opened.cursor < 0) throw new Refusal("EBADF")
      opened.cursor = -1
      return (await this.displacing(key, () => upload.finish())).version
    })
  }

  async close(handle: Handle): Promise<void> {
    const { file, upload, writable } = this.get(handle)
    this.opened.delete(handle.id)
    if (file === undefined) return upload?.abandon()
    // No read is waited for: it may be one that was interrupted.
    if (file.handles === 1 && !file.isChanged && !writable) await file.release()
    await file.inTurn(async () => {
      try {
        if (writable || (file.writers === 0 && file.isChanged)) await file.flush()
      } finally {
        if (writable) file.writers--
        if (--file.handles === 0) {
          if (this.files.get(file.key) === file) this.files.delete(file.key)
          await file.release().catch(() => {})
        }
      }
    })
  }

  read(handle: Handle, length: number, position?: number): Promise<Uint8Array> {
    return this.use(handle, async (opened) => {
      requireCount("the length", length)
      requireCount("the position", position ?? 0)
      if (!opened.readable) throw new Refusal("EBADF")
      if (opened.file === undefined) throw new Refusal("EISDIR")
      const bytes = await opened.file.read(position ?? opened.cursor, length)
      if (position === undefined) opened.cursor += bytes.length
      return bytes
    })
  }

  write(handle: Handle, bytes: Uint8Array, position?: number): Promise<number> {
    return this.use(handle, async (opened) => {
      const { append, cursor, file, upload, writable } = opened
      requireCount("the position", position ?? 0)
      if (!writable || cursor < 0) throw new Refusal("EBADF")
      if (upload && position !== undefined) throw new Refusal("ESPIPE", { detail: "an upload has no positions" })
      await upload?.add(bytes)
      if (file === undefined || bytes.length === 0) return bytes.length
      const start = append ? file.size : (position ?? cursor)
      await file.write(start, bytes)
      if (position === undefined) opened.cursor = start + bytes.length
      return bytes.length
    })
  }

  truncate(handle: Handle, size: number): Promise<void> {
    return this.use(handle, async ({ file, writable }) => {
      requireCount("the size", size)
      if (!writable || file === undefined) throw new Refusal("EINVAL", { detail: "it was not opened to write" })
      await file.truncate(size)
    })
  }

  sync(handle: Handle): Promise<void> {
    return this.use(handle, async ({ file }) => file?.flush())
  }

  stat(handle: Handle): Promise<Stat> {
    return this.use(handle, async ({ file, key, upload }) =>
      this.tree.statOf(
        file?.key ?? key,
        upload ? { size: upload.size, version: "", modified: new Date() } : file?.listed,
      ),
    )
  }

  isUpload(handle: Handle): boolean {
    return this.opened.get(handle.id)?.upload !== undefined
  }

  /** What is at `place`, which is made first if `options` say so. */
  private async fetch(place: Place, options: OpenOptions): Promise<Download | "Directory"> {
    const { append, create, exclusive, truncate } = options
    const { tree } = this
    const { bucket } = tree
    const { key, slash } = place
    const at = (stored: Stored): Download => new Download(bucket, key, stored)
    if (!(create && exclusive) && !slash && key !== "") {
      const found = await (truncate || append
        ? bucket.head(key).then((stored) => stored && at(stored))
        : Download.open(bucket, key).catch(ifMissing))
      if (found) return (tree.remember(parentOf(key)), found)
    }
    if (!create) {
      if (await tree.isDirectory(key)) return "Directory"
      throw await (slash ? tree.whyNoDirectory(key) : tree.whyMissing(key))
    }
    await tree.requireRoomForFile(place, exclusive)
    return new Upload(bucket, key, "absent", bucket.headersFor(key)).finish().then(at, async (refusal: Refusal) => {
      const other = refusal.code === "EEXIST" && !exclusive && (await bucket.head(key))
      return other ? at(other) : Promise.reject(refusal)
    })
  }

  private add(path: string, opened: Opened): Handle {
    this.opened.set(++this.lastId, opened)
    return { id: this.lastId, path }
  }

  private get(handle: Handle): Opened {
    const opened = this.opened.get(handle.id)
    if (opened === undefined) throw new Refusal("EBADF")
    return opened
  }

  private async use<A>(handle: Handle, job: (opened: Opened) => Promise<A>): Promise<A> {
    return this.get(handle).inTurn(async () => job(this.get(handle)))
  }
}
