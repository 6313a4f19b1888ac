import { isLossless } from "../path/bytes.js"
import { mendCharacters, mendName } from "../path/names.js"
import { readRoot } from "../path/roots.js"
import type { Rules } from "../path/types.js"

const mendPosix = (path: string): string =>
  path.replaceAll("\0", "_").replace(/[^/]+/g, (name) => (isLossless(name) ? name : name.replace(/\p{Cs}/gu, "_")))

const windowsName = /[^\\/]+/g

const mendWindows = (path: string): string => {
  const { length, names, type } = readRoot(path, "windows")
  // No host or share can be guessed, so what is left starts at the root of the current drive.
  if (type === "IncompleteRoot") return mendWindows(path[0] + path.replace(/^[\\/]+/, ""))
  const root = path.slice(0, length).replace(windowsName, (name, at: number) => {
    const isSyntax = (at === 2 && /^[?.]$/.test(name)) || (names.length === 0 && /^[a-z]:$/i.test(name))
    return isSyntax ? name : name === ".." ? "._" : mendCharacters(name)
  })
  return root + path.slice(length).replace(windowsName, (name) => (/^\.\.?$/.test(name) ? name : mendName(name)))
}

export const makeValid = (path: string, rules: Rules): string =>
  path === "" ? "_" : rules === "windows" ? mendWindows(path) : mendPosix(path)
