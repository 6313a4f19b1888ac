/** Cutting text at its drive and its separators, and putting it together again. Nothing here changes a spelling. */
import { readRoot } from "../path/roots.js"
import { startsWithDrive } from "../path/spelling.js"
import type { Rules } from "../path/types.js"

export const separatorOf = (rules: Rules): string => (rules === "windows" ? "\\" : "/")

export const isSeparator = (character: string | undefined, rules: Rules): boolean =>
  character === "/" || (rules === "windows" && character === "\\")

export const hasTrailingSeparator = (path: string, rules: Rules): boolean => isSeparator(path.at(-1), rules)

const cut = (text: string, at: number): [string, string] => [text.slice(0, at), text.slice(at)]

const driveLength = (path: string, rules: Rules): number => {
  const root = readRoot(path, rules)
  return root.type === "MissingDrive" ? 0 : root.length
}

export const splitDrive = (path: string, rules: Rules): [string, string] => cut(path, driveLength(path, rules))

export const splitFileName = (path: string, rules: Rules): [string, string] => {
  const drive = driveLength(path, rules)
  let at = path.length
  while (at > drive && !isSeparator(path[at - 1], rules)) at--
  return cut(path, at)
}

const trimSeparators = (path: string, keep: number, rules: Rules): string => {
  let end = path.length
  while (end > keep && isSeparator(path[end - 1], rules)) end--
  return path.slice(0, end)
}

export const dropTrailingSeparator = (path: string, rules: Rules): string =>
  trimSeparators(path, readRoot(path, rules).length, rules)

/** `C:` is the current directory of a drive, and a separator after it would make it the root. */
const isBareDrive = (path: string, rules: Rules): boolean =>
  rules === "windows" && path.length === 2 && startsWithDrive(path)

export const addTrailingSeparator = (path: string, rules: Rules): string =>
  hasTrailingSeparator(path, rules)
    ? path
    : path + (path === "" || isBareDrive(path, rules) ? "." : "") + separatorOf(rules)

/** `left` and `right`, with a separator between them if one is needed. */
export const glue = (left: string, right: string, rules: Rules): string =>
  left === "" || right === "" || hasTrailingSeparator(left, rules) || isBareDrive(left, rules)
    ? left + right
    : left + separatorOf(rules) + right

export const joinPath = (parts: Iterable<string>, rules: Rules): string => {
  // Pieces, not one growing string: reading the end of that for each part would take quadratic time.
  let pieces: Array<string> = []
  for (const part of parts) {
    if (part === "") continue
    if (pieces.length === 0 || driveLength(part, rules) > 0) pieces = [part]
    else if (isSeparator(part[0], rules)) pieces = [trimSeparators(splitDrive(pieces[0], rules)[0], 0, rules), part]
    else {
      const tight =
        hasTrailingSeparator(pieces[pieces.length - 1], rules) || (pieces.length === 1 && isBareDrive(pieces[0], rules))
      pieces.push(tight ? part : separatorOf(rules) + part)
    }
  }
  return pieces.join("")
}

export const splitPath = (path: string, rules: Rules): Array<string> => {
  const [drive, rest] = splitDrive(path, rules)
  const pieces = rest.match(rules === "windows" ? /[^\\/]+[\\/]*|[\\/]+/g : /[^/]+\/*/g) ?? []
  return drive === "" ? [...pieces] : [drive, ...pieces]
}

export const splitDirectories = (path: string, rules: Rules): Array<string> =>
  splitPath(path, rules).map((piece, index) =>
    index === 0 ? dropTrailingSeparator(piece, rules) : trimSeparators(piece, 0, rules),
  )
