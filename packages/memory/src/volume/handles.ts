/** The system calls on open files. */
import type { Handle, OpenOptions } from "@pathkit/driver/Driver"
import { File, type Inode } from "./inode.js"
import { grantable, mayRead, mayWrite, requireAccess, requireCreate, withoutSetId } from "./permissions.js"
import { Refusal, requireCount } from "./refusal.js"
import { isOrdinary, lookUp, resolveParent, resolve, through } from "./resolve.js"
import type { OpenFile, Volume } from "./volume.js"

/** The largest file of ext4. */
const maxSize = 2 ** 44 - 4096
/** The most that one read gives, as on Linux. */
const maxRead = 2 ** 31 - 4096

const modified = (volume: Volume, file: File): void => {
  const mode = volume.user.uid === 0 ? file.mode : withoutSetId(volume.user, file)
  file.mtime = volume.now
  volume.changed(file, "contents")
  if (mode === file.mode) return
  file.mode = mode
  volume.changed(file, "mode")
}

const findOrCreate = (volume: Volume, path: string, options: OpenOptions): readonly [Inode, created: boolean] => {
  const { mode = 0o666 } = options
  requireCount("the mode", mode)
  for (let last = resolveParent(volume, path); ;) {
    if (last.slash && isOrdinary(last)) throw new Refusal("EISDIR")
    const inode = lookUp(volume, last)
    if (!inode) {
      requireCreate(volume.user, last.directory)
      const file = new File(volume.birth(last.directory, mode & 0o7777))
      file.mode &= ~volume.user.umask
      volume.add(last, file)
      return [file, true]
    }
    if (options.exclusive) throw new Refusal("EEXIST")
    if (inode.type === "Directory") throw new Refusal("EISDIR")
    if (inode.type !== "SymbolicLink" || options.noFollow) return [inode, false]
    last = through(volume, last, inode)
  }
}

/** Opens without taking a handle, which a shortcut does not need. */
export const openFile = (volume: Volume, path: string, options: OpenOptions = {}): OpenFile => {
  const append = options.append === true
  const writable = append || options.write === true
  const readable = options.read === true || !writable
  const [inode, created] = options.create
    ? findOrCreate(volume, path, options)
    : [resolve(volume, path, !options.noFollow), false]
  if (inode.type === "SymbolicLink") throw new Refusal("ELOOP")
  if (inode.type !== "File" && inode.type !== "Directory") {
    throw new Refusal("ENOTSUP", { detail: `only a file or a directory can be opened here, and it is a ${inode.type}` })
  }
  if (!created) {
    const changes = writable || options.truncate === true
    if (changes && inode.type === "Directory") throw new Refusal("EISDIR")
    requireAccess(volume.user, inode, (readable ? mayRead : 0) | (changes ? mayWrite : 0))
    if (changes && inode.type === "File") volume.granted(inode)
    if (options.truncate && inode.type === "File") {
      volume.resize(inode, 0)
      modified(volume, inode)
    }
  }
  return { inode, readable, writable, append, cursor: 0 }
}

export const open = (volume: Volume, path: string, options?: OpenOptions): Handle => {
  const file = openFile(volume, path, options)
  if (file.inode.type === "File") file.inode.handles++
  volume.handles.set(++volume.lastHandle, file)
  return { id: volume.lastHandle, path }
}

export const opened = (volume: Volume, handle: Handle): OpenFile => {
  const file = volume.handles.get(handle.id)
  if (!file) throw new Refusal("EBADF")
  return file
}

export const close = (volume: Volume, handle: Handle): void => {
  const { inode } = opened(volume, handle)
  volume.handles.delete(handle.id)
  if (inode.type === "File") inode.handles--
  volume.release(inode)
}

export const read = (volume: Volume, file: OpenFile, length: number, position?: number): Uint8Array => {
  const start = position ?? file.cursor
  requireCount("the length", length)
  requireCount("the position", start)
  if (!file.readable) throw new Refusal("EBADF")
  if (file.inode.type === "Directory") throw new Refusal("EISDIR")
  const bytes = volume.read(file.inode, start, Math.min(length, maxRead))
  if (length > 0) volume.accessed(file.inode)
  if (position === undefined) file.cursor += bytes.length
  return bytes
}

export const write = (volume: Volume, file: OpenFile, bytes: Uint8Array, position?: number): number => {
  const { inode } = file
  requireCount("the position", position ?? 0)
  if (!file.writable || inode.type === "Directory") throw new Refusal("EBADF")
  if (bytes.length === 0) return 0
  const start = file.append ? inode.contents.size : (position ?? file.cursor)
  if (start >= maxSize) throw new Refusal("EFBIG")
  const count = volume.write(inode, start + bytes.length > maxSize ? bytes.subarray(0, maxSize - start) : bytes, start)
  if (position === undefined) file.cursor = start + count
  modified(volume, inode)
  return count
}

export const truncate = (volume: Volume, { inode, writable }: OpenFile, size: number): void => {
  requireCount("the size", size)
  if (!writable || inode.type === "Directory") throw new Refusal("EINVAL", { detail: "it was not opened to write" })
  if (size > maxSize) throw new Refusal("EFBIG")
  volume.resize(inode, size)
  modified(volume, inode)
}

/** Refuses a file that one array cannot hold. */
export const requireWhole = (file: File): void => {
  const { size } = file.contents
  if (size > maxRead)
    throw new Refusal("EFBIG", { detail: `its ${size} bytes are too many to read at once; stream it` })
}

export const readAll = (volume: Volume, file: OpenFile): Uint8Array => {
  if (file.inode.type === "File") requireWhole(file.inode)
  return read(volume, file, maxRead)
}

export const writeAll = (volume: Volume, file: OpenFile, bytes: Uint8Array): void => {
  for (let done = 0; done < bytes.length;) done += write(volume, file, done === 0 ? bytes : bytes.subarray(done))
}

/** The copy shares its pages with the original. */
export const copyFile = (volume: Volume, from: string, to: string): void => {
  const { inode: source } = openFile(volume, from)
  if (source.type === "Directory") throw new Refusal("EISDIR")
  const copy = openFile(volume, to, { write: true, create: true, exclusive: true }).inode as File
  if (copy.device.used + source.contents.stored > copy.device.capacity) {
    volume.remove({ directory: copy.parent!, name: copy.name }, copy)
    throw new Refusal("ENOSPC")
  }
  copy.contents = source.contents.clone()
  copy.device.used += copy.contents.stored
  copy.mode = grantable(volume.user, copy, source.mode)
  if (copy.contents.size === 0) return
  volume.accessed(source)
  modified(volume, copy)
}
