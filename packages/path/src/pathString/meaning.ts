/** What text means, whatever its spelling. `..` is never folded, since a link before it changes where it leads. */
import { foldName } from "../path/names.js"
import { readRoot } from "../path/roots.js"
import { startsWithDrive } from "../path/spelling.js"
import type { Rules } from "../path/types.js"
import { addTrailingSeparator, hasTrailingSeparator, separatorOf } from "./pieces.js"

interface Reading {
  /** The root in its normal spelling; empty if there is none. */
  readonly root: string
  /** The same for all spellings of one root. */
  readonly rootKey: string
  readonly names: ReadonlyArray<string>
  readonly endsAsDirectory: boolean
}

const normalizeWindowsRoot = (root: string): string =>
  root
    .replaceAll("/", "\\")
    .replace(/(?<=..)\\+/gs, "\\")
    .replace(/^(?:\\\\[?.]\\)?[a-z]:/, (drive) => drive.toUpperCase())

const read = (path: string, rules: Rules): Reading => {
  const { length, spelling, type } = readRoot(path, rules)
  const root = rules === "windows" ? normalizeWindowsRoot(path.slice(0, length)) : spelling
  const parts = path.slice(length).split(rules === "windows" ? /[\\/]/ : "/")
  return {
    root,
    rootKey: foldName(type === "Absolute" ? spelling : root.replace(/(?<=...)\\$/s, ""), rules),
    names: parts.filter((name) => name !== "" && name !== "."),
    endsAsDirectory: hasTrailingSeparator(path, rules) || (parts.length > 1 && parts.at(-1) === "."),
  }
}

const write = (root: string, names: ReadonlyArray<string>, endsAsDirectory: boolean, rules: Rules): string => {
  const rest = names.join(separatorOf(rules))
  const guard = root === "" && rules === "windows" && startsWithDrive(rest) ? ".\\" : ""
  const path = root + guard + rest || "."
  return endsAsDirectory ? addTrailingSeparator(path, rules) : path
}

export const normalize = (path: string, rules: Rules): string => {
  const { endsAsDirectory, names, root } = read(path, rules)
  return write(root, names, endsAsDirectory, rules)
}

/** How many first names two texts share, or -1 if their roots differ. */
const sharedNames = (a: Reading, b: Reading, rules: Rules): number => {
  if (a.rootKey !== b.rootKey) return -1
  const most = Math.min(a.names.length, b.names.length)
  let count = 0
  while (count < most && foldName(a.names[count], rules) === foldName(b.names[count], rules)) count++
  return count
}

export const equals = (a: string, b: string, rules: Rules): boolean => {
  const [left, right] = [read(a, rules), read(b, rules)]
  return left.names.length === right.names.length && sharedNames(left, right, rules) === left.names.length
}

const climbsOut = (names: ReadonlyArray<string>): boolean => {
  let depth = 0
  return names.some((name) => (depth += name === ".." ? -1 : 1) < 0)
}

export const makeRelative = (root: string, path: string, allowParent: boolean, rules: Rules): string => {
  const [from, to] = [read(root, rules), read(path, rules)]
  const shared = sharedNames(from, to, rules)
  if (shared < 0) return path
  const up = from.names.slice(shared)
  // The way back from ".." is the name of a directory that the text does not tell.
  if (up.includes("..")) return path
  const names = up.fill("..").concat(to.names.slice(shared))
  if (!allowParent && climbsOut(names)) return path
  return write("", names, names.length > 0 && to.endsAsDirectory, rules)
}

export const isAbsolute = (path: string, rules: Rules): boolean => {
  const { type } = readRoot(path, rules)
  return type === "Absolute" || type === "Device"
}
