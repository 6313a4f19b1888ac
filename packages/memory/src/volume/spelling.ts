/** Path text, as each kind of system reads it. */
import type * as Path from "@pathkit/path/Path"
import { byteLength, isLossless } from "@pathkit/path/path/bytes"
import { characterRefusal, nameFault } from "@pathkit/path/path/names"
import { Refusal } from "./refusal.js"

const windowsRoot = /^(?:([a-z]):(?:\/|$)|\/\/([^/]+)\/([^/]+)\/?)/i

/** The root that `path` starts at, if it is absolute, and the text after it. `/` alone means the drive of `base`. */
export const splitRoot = (
  path: string,
  rules: Path.Rules,
  base: string,
): readonly [root: string | undefined, rest: string] => {
  if (rules !== "windows") return [path.startsWith("/") ? "/" : undefined, path]
  const match = windowsRoot.exec(path)
  if (!match) return [path.startsWith("/") ? splitRoot(base, rules, "C:/")[0] : undefined, path]
  const [whole, drive, host, share] = match
  return [drive ? `${drive.toUpperCase()}:/` : `//${host}/${share}/`, path.slice(whole.length)]
}

/** Windows folds `.` and `..` as text, before it looks at the disk. `path` is absolute. */
export const foldDots = (path: string, base: string): string => {
  const [root, rest] = splitRoot(path, "windows", base)
  const names: Array<string> = []
  for (const name of rest.split("/")) {
    if (name === "..") names.pop()
    else if (name !== "" && name !== ".") names.push(name)
  }
  return `${root}${names.join("/")}${names.length > 0 && /\/\.{0,2}$/.test(rest) ? "/" : ""}`
}

const longerThan = (text: string, limit: number, rules: Path.Rules): boolean =>
  text.length > limit || (rules === "posix" && text.length * 3 > limit && byteLength(text) > limit)

const invalid = (detail: string): Refusal => new Refusal("EINVAL", { reason: "InvalidName", detail })

const suspect = /[\0\ud800-\udfff]/

export const requireSpellable = (text: string, rules: Path.Rules): void => {
  if (!suspect.test(text)) return
  if (text.includes("\0")) throw invalid("a path cannot hold a NUL")
  if (rules !== "windows" && !isLossless(text)) throw invalid("it holds a lone surrogate that stands for no byte")
}

/** Refuses text that could not be handed to the system at all. */
export const requireText = (text: string, rules: Path.Rules): void => {
  requireSpellable(text, rules)
  if (text === "") throw new Refusal("ENOENT")
  if (rules === "windows" ? text.length > 32_767 : longerThan(text, 4095, "posix")) throw new Refusal("ENAMETOOLONG")
}

/** A name has at most 255 bytes on Linux, and 255 UTF-16 units on the others. */
export const requireCharacters = (name: string, rules: Path.Rules): void => {
  if (longerThan(name, 255, rules)) throw new Refusal("ENAMETOOLONG")
  if (rules !== "posix" && characterRefusal(name, rules)) throw invalid(nameFault(name, rules)!)
}

/** Refuses a name that cannot be made. */
export const requireName = (name: string, rules: Path.Rules): void => {
  requireCharacters(name, rules)
  const fault = rules === "windows" ? nameFault(name, rules) : undefined
  if (fault !== undefined) throw invalid(fault)
}
