/** The canonical spelling. It tells a path's structure by itself, so nothing here needs rules. */
import { hostRules } from "./rules.js"
import type { Rules } from "./types.js"

const SLASH = 47
const DOT = 46
const COLON = 58

/** The most characters that a parser takes or gives: the limit of Windows, and more than any other system's. */
export const maxLength = 32_767

/** Whether `text` starts with a letter and a colon. */
export const startsWithDrive = (text: string): boolean => {
  if (text.length < 2 || text.charCodeAt(1) !== COLON) return false
  const letter = text.charCodeAt(0) | 0x20
  return letter >= 97 && letter <= 122
}

export const isRooted = (path: string): boolean => path.charCodeAt(0) === SLASH || startsWithDrive(path)

export const endsInSlash = (path: string): boolean => path.charCodeAt(path.length - 1) === SLASH

/** Whether `path` starts at a drive or a share. */
export const hasWindowsRoot = (path: string): boolean => startsWithDrive(path) || path.startsWith("//")

/** The rules that the root of `path` implies. A relative path implies none, and gets the host's. */
export const impliedRules = (path: string): Rules =>
  hasWindowsRoot(path) ? "windows" : isRooted(path) ? "posix" : hostRules

/** Where the first name starts: after the root, or after `./`. */
export const namesStart = (path: string): number => {
  if (path.charCodeAt(0) === DOT) return path.charCodeAt(1) === SLASH ? 2 : 0
  if (path.charCodeAt(0) !== SLASH) return startsWithDrive(path) ? 3 : 0
  return path.startsWith("//") ? path.indexOf("/", path.indexOf("/", 2) + 1) + 1 : 1
}

/** The root of `path`, or `./`. */
export const rootOf = (path: string): string => (isRooted(path) ? path.slice(0, namesStart(path)) : "./")

export const namesOf = (path: string): Array<string> => {
  const names = path.slice(namesStart(path), endsInSlash(path) ? -1 : undefined)
  return names === "" ? [] : names.split("/")
}

/** The relative path of some names with `/` between them. */
export const relative = (names: string): string => (names === "" || startsWithDrive(names) ? `./${names}` : names)

/** `dir`, followed by a relative path or by bare names. */
export const append = (dir: string, rest: string): string => {
  const names = rest.charCodeAt(0) === DOT && rest.charCodeAt(1) === SLASH ? rest.slice(2) : rest
  return dir === "./" ? relative(names) : dir + names
}

/** The path of `names` under `dir`. */
export const assemble = (dir: string, names: ReadonlyArray<string>, directory: boolean): string =>
  names.length === 0 ? dir : append(dir, names.join("/") + (directory ? "/" : ""))

/** Where the last name starts, or -1 if there is none. */
export const lastNameStart = (path: string): number =>
  namesStart(path) === path.length ? -1 : path.lastIndexOf("/", path.length - 2) + 1
