import type * as FileSystem from "@effect/platform/FileSystem"
import type { FileType, Stat } from "@pathkit/driver/Driver"
import * as Platform from "@pathkit/seam/Platform"
import * as Option from "effect/Option"

const typeBits: Readonly<Record<FileType, number>> = {
  FIFO: 0o010000,
  CharacterDevice: 0o020000,
  Directory: 0o040000,
  BlockDevice: 0o060000,
  File: 0o100000,
  SymbolicLink: 0o120000,
  Socket: 0o140000,
  Unknown: 0,
}

/** A driver knows nothing of blocks, or of the number of a device. */
export const toInfo = (stat: Stat): FileSystem.File.Info => ({
  type: stat.type,
  mtime: Option.some(stat.mtime),
  atime: Option.some(stat.atime),
  birthtime: Option.some(stat.birthtime),
  dev: Platform.wide(stat.dev),
  ino: Option.some(Platform.wide(stat.ino)),
  mode: typeBits[stat.type] | stat.mode,
  nlink: Option.some(Platform.wide(stat.nlink)),
  uid: Option.some(stat.uid),
  gid: Option.some(stat.gid),
  size: Platform.size(stat.size),
  rdev: Option.none(),
  blksize: Option.none(),
  blocks: Option.none(),
})
