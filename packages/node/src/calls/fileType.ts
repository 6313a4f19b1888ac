import type { FileType } from "@pathkit/driver/Driver"
import type { Dirent, StatsBase } from "node:fs"

export const fileType = (found: Dirent<string | Buffer> | StatsBase<unknown>): FileType => {
  if (found.isFile()) return "File"
  if (found.isDirectory()) return "Directory"
  if (found.isSymbolicLink()) return "SymbolicLink"
  if (found.isFIFO()) return "FIFO"
  if (found.isSocket()) return "Socket"
  if (found.isBlockDevice()) return "BlockDevice"
  return found.isCharacterDevice() ? "CharacterDevice" : "Unknown"
}
