/** A typed path as the system, a person or a protocol wants it. */
import type * as Either from "effect/Either"
import type { PathError } from "../PathError.js"
import { decodeBytes, encodeText } from "./bytes.js"
import { toEither } from "./outcome.js"
import { parse } from "./parser.js"
import { printable } from "./quote.js"
import { hostRules } from "./rules.js"
import { endsInSlash, isRooted, maxLength, namesStart } from "./spelling.js"
import type { Kind, Kinds, Name, Rules } from "./types.js"
import type { Wanted } from "./wanted.js"

/**
 * `path` with `/` between its names and no final `/` but at a root, on any host: for an archive, a manifest or git.
 *
 * @example
 * Path.toPosix(Path.relDir("src/lib/")) // "src/lib"
 */
export const toPosix = (path: Wanted["Any"]): string =>
  endsInSlash(path) && !(isRooted(path) && namesStart(path) === path.length) ? path.slice(0, -1) : path

const toPrivateUse = (character: string): string => String.fromCharCode(0xf000 + character.charCodeAt(0))

/**
 * `path` as the system spells it, under the host's rules unless others are given: backslashes under Windows rules, and no
 * final separator but at a root.
 *
 * A name made under other rules may hold `\` or `:`, which Windows would read as structure. These become U+F05C and
 * U+F03A, as in WSL and Cygwin, so that the text cannot lead out of its directory.
 *
 * @example
 * Path.toNative(Path.absDir("C:/Users/"), "windows") // "C:\\Users"
 */
export const toNative = (path: Wanted["Any"], rules: Rules = hostRules): string => {
  const text = toPosix(path)
  if (rules !== "windows") return text
  const start = namesStart(path)
  return (text.slice(0, start) + text.slice(start).replace(/[\\:]/g, toPrivateUse)).replaceAll("/", "\\")
}

/**
 * The canonical spelling as UTF-8, with each escape U+DC80 to U+DCFF as the byte that it stands for.
 *
 * Law: `fromBytes` gives the path back. The exception is a lone surrogate that only Windows rules allow.
 *
 * @example
 * Path.toBytes(Path.relFile("caf\udce9")) // 63 61 66 e9
 */
export const toBytes = (path: Wanted["Any"] | Name): Uint8Array => encodeText(path)

/**
 * As `validate`, for a path that came as bytes. A byte that is not UTF-8 is kept as an escape, so nothing is lost.
 *
 * @example
 * Path.fromBytes("RelFile", Uint8Array.of(0x63, 0x61, 0x66, 0xe9)) // Right("caf\udce9")
 */
export const fromBytes = <K extends Kind>(
  kind: K,
  bytes: Uint8Array,
  rules: Rules = hostRules,
): Either.Either<Kinds[K], PathError> =>
  // A character takes at most three bytes for each code unit, so what is cut here is too long already.
  toEither(parse(kind, decodeBytes(bytes.subarray(0, 3 * maxLength + 1)), rules))

/** A path for people to read. */
export interface Display {
  readonly text: string
  /** Whether a character was replaced, so that `text` no longer names the file. */
  readonly lossy: boolean
}

/**
 * The canonical spelling, safe to print: U+FFFD stands for each byte that is not UTF-8, and for each character that would
 * break the line, steer a terminal or reverse the text.
 *
 * @example
 * Path.display(Path.relFile("caf\udce9")) // { text: "caf\ufffd", lossy: true }
 */
export const display = (path: Wanted["Any"] | Name): Display => {
  const text = printable(path, () => "\ufffd")
  return { text, lossy: text !== path }
}
