/** How text starts, in any spelling. The parsers and `PathString` both ask here, so they agree on what a root is. */
import { startsWithDrive } from "./spelling.js"
import type { Rules } from "./types.js"

export interface Root {
  readonly type: "None" | "Absolute" | "Device" | "DriveRelative" | "MissingDrive" | "IncompleteRoot"
  /** How much of the text it takes, with the separators that follow it. */
  readonly length: number
  /** The canonical spelling of an `Absolute` root, and of the drive's root for `DriveRelative`. */
  readonly spelling: string
  /** The host and the share, of a root that has them. */
  readonly names: ReadonlyArray<string>
}

const root = (type: Root["type"], length: number, spelling = "", names: ReadonlyArray<string> = []): Root => ({
  type,
  length,
  spelling,
  names,
})

const driveRoot = (letter: string): string => `${letter.toUpperCase()}:/`

const hostAndShare = /^([^\\/]*)[\\/]*([^\\/]*)[\\/]*/

const readShare = (text: string, start: number): Root => {
  const [all = "", host = "", share = ""] = hostAndShare.exec(text.slice(start)) ?? []
  return host === "" || host === "." || share === "" || share === "."
    ? root("IncompleteRoot", start + all.length)
    : root("Absolute", start + all.length, `//${host}/${share}/`, [host, share])
}

/** After `\\?\` or `\\.\` comes a drive, `UNC` and a share, or the name of a device. */
const readDevice = (text: string): Root => {
  const [all = "", name = "", separators = ""] = /^.{4}[\\/]*([^\\/]*)([\\/]*)/.exec(text) ?? []
  if (name === "") return root("IncompleteRoot", all.length)
  if (/^unc$/i.test(name)) return readShare(text, all.length)
  // Without its separator, `\\.\C:` is the raw volume and not its root directory.
  return name.length === 2 && startsWithDrive(name) && separators !== ""
    ? root("Absolute", all.length, driveRoot(name[0]))
    : root("Device", all.length)
}

const readWindows = (text: string): Root => {
  if (startsWithDrive(text)) {
    const length = 2 + text.slice(2).search(/[^\\/]|$/)
    return root(length > 2 ? "Absolute" : "DriveRelative", length, driveRoot(text[0]))
  }
  if (!/^[\\/]/.test(text)) return root("None", 0)
  if (!/^.[\\/]/.test(text)) return root("MissingDrive", 1)
  return /^..[?.][\\/]/.test(text) ? readDevice(text) : readShare(text, 2)
}

export const readRoot = (text: string, rules: Rules): Root => {
  if (rules === "windows") return readWindows(text)
  let length = 0
  while (text[length] === "/") length++
  return length === 0 ? root("None", 0) : root("Absolute", length, "/")
}
