/** File URLs, both ways. */
import type * as Effect from "effect/Effect"
import { PathError } from "../PathError.js"
import { decodeBytes, encodeText, isUnicode, surrogateBytes } from "./bytes.js"
import { underRules } from "./outcome.js"
import { parse } from "./parser.js"
import { hostRules } from "./rules.js"
import { hasWindowsRoot, maxLength, startsWithDrive } from "./spelling.js"
import type { Abs, AbsDir, Rules } from "./types.js"
import type { Wanted } from "./wanted.js"

const tryUrl = (url: URL | string): URL | undefined => {
  try {
    return new URL(url)
  } catch {
    return undefined
  }
}

const percent = (byte: number): string => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`

// On Windows a lone surrogate stands for no byte but for itself, so it travels in the three bytes of WTF-8.
const encode = (text: string, windows: boolean): string =>
  text.replace(/[^\w/.~!$&'()*+,;=:@-]/gu, (character) =>
    Array.from(
      windows && !isUnicode(character) ? surrogateBytes(character.charCodeAt(0)) : encodeText(character),
      percent,
    ).join(""),
  )

const decode = (text: string, windows: boolean): string => {
  const decoded = text.replace(/(?:%[\da-f]{2})+/gi, (run) =>
    decodeBytes(Uint8Array.from(run.slice(1).split("%"), (hex) => parseInt(hex, 16))),
  )
  if (!windows) return decoded
  return decoded.replace(/\udced[\udca0-\udcbf][\udc80-\udcbf]/gu, (escapes) =>
    String.fromCharCode(0xd000 | ((escapes.charCodeAt(1) & 0x3f) << 6) | (escapes.charCodeAt(2) & 0x3f)),
  )
}

/**
 * The `file:` URL of `path`. A directory keeps its final `/`. A host that a URL would rewrite, such as `localhost` or one
 * in capitals, goes in the URL's path: `file:////HOST/share/`.
 *
 * Law: `fromFileUrl` gives the path back, under the rules that made it.
 *
 * @example
 * Path.toFileUrl(Path.absFile("/a/b#c?d")).href // "file:///a/b%23c%3Fd"
 */
export const toFileUrl = (path: Wanted["Abs"]): URL => {
  const encoded = encode(path, hasWindowsRoot(path))
  if (startsWithDrive(path)) return new URL(`file:///${encoded}`)
  const withHost = path.startsWith("//") ? tryUrl(`file:${encoded}`) : undefined
  return withHost?.href === `file:${encoded}` ? withHost : new URL(`file://${encoded}`)
}

const readUrl = (given: URL | string, rules: Rules): string | PathError => {
  const input = String(given)
  const invalid = (detail?: string): PathError => new PathError({ reason: "InvalidUrl", input, detail })
  // A code unit takes at most three escapes of three characters.
  if (input.length > 9 * maxLength) return new PathError({ reason: "TooLong", input })
  const url = tryUrl(input)
  if (url?.protocol !== "file:") return invalid()
  const { hostname, pathname } = url
  const windows = rules === "windows"
  if ((windows ? /%2f|%5c/i : /%2f/i).test(pathname)) {
    return invalid("it holds an encoded separator, which no name can. Write it as a plain /.")
  }
  if (/%(?![\da-f]{2})/i.test(pathname)) return invalid('it holds a "%" that starts no escape. Write it as "%25".')
  if (hostname !== "" && !windows) {
    return invalid('it names a host, which only Windows rules allow. Start a local one with "file:///".')
  }
  const text = decode(pathname, windows)
  if (hostname !== "") return parse("Abs", `//${hostname}${text}`, rules)
  return parse("Abs", windows && startsWithDrive(text.slice(1)) ? text.slice(1) : text, rules)
}

/**
 * The path that a `file:` URL names under the rules in force: a directory if the URL ends in `/`, and otherwise a file.
 * A query and a fragment are ignored. Another scheme, a bad escape or an encoded separator is `InvalidUrl`.
 *
 * @example
 * Path.fromFileUrl("file:///a/b%20c.txt") // succeeds with "/a/b c.txt"
 */
export const fromFileUrl = (url: URL | string): Effect.Effect<Abs, PathError> =>
  underRules((rules) => readUrl(url, rules))

/**
 * The directory of the module whose `import.meta.url` this is. A module lies on the host, so the host's rules apply.
 *
 * @example
 * Effect.map(Path.moduleDir(import.meta.url), Path.join("templates/"))
 */
export const moduleDir = (url: URL | string): Effect.Effect<AbsDir, PathError> =>
  underRules(() => {
    const path = readUrl(url, hostRules)
    return typeof path === "string" ? path.slice(0, path.lastIndexOf("/") + 1) : path
  })
