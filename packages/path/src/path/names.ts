/** What each set of rules makes of one name. */
import { isLossless } from "./bytes.js"
import { quote } from "./quote.js"
import type { Rules } from "./types.js"

/** A character that Windows refuses in a name. */
// eslint-disable-next-line no-control-regex
const windowsForbidden = /[\0-\x1f<>:"/\\|?*]/

/** The start of a name that Windows reads as a device, whatever extension follows. */
const windowsDevice = /^(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[1-9¹²³])(?= *(?:\.|$))/i

/** Why a name is refused. `why` follows the name in a sentence. */
export interface Refusal {
  readonly reason: "IllegalCharacter" | "ReservedName"
  readonly why: string
}

/** The refusal of a character in `name`. It is all that applies to the host and the share of a root. */
export const characterRefusal = (name: string, rules: Rules): Refusal | undefined => {
  const found = (rules === "windows" ? windowsForbidden : /[\0/]/).exec(name)?.[0]
  if (found !== undefined) {
    const who = found === "/" || found === "\0" ? "no name can" : "Windows refuses"
    return { reason: "IllegalCharacter", why: `holds ${quote(found)}, which ${who}` }
  }
  if (rules === "windows" || isLossless(name)) return undefined
  return { reason: "IllegalCharacter", why: "holds a lone surrogate that would not come back from its bytes" }
}

/** Why `rules` refuse `name`, if they do. Length is the filesystem's to judge, and `.` and `..` are the caller's. */
export const refusalOf = (name: string, rules: Rules): Refusal | undefined => {
  const refusal = characterRefusal(name, rules)
  if (refusal !== undefined || rules !== "windows" || name === "." || name === "..") return refusal
  if (windowsDevice.test(name)) return { reason: "ReservedName", why: "is a device on Windows" }
  if (/[. ]$/.test(name)) return { reason: "ReservedName", why: "ends in a dot or a space, which Windows drops" }
  return undefined
}

/** `refusalOf` as a clause for a message, such as `the name "nul" is a device on Windows`. */
export const nameFault = (name: string, rules: Rules): string | undefined => {
  const refusal = refusalOf(name, rules)
  return refusal && `the name ${quote(name, 40)} ${refusal.why}`
}

/** `name` with `_` in place of each character that Windows refuses. */
export const mendCharacters = (name: string): string => name.replace(new RegExp(windowsForbidden, "g"), "_")

/** The nearest name to `name` that Windows accepts. */
export const mendName = (name: string): string =>
  mendCharacters(name).replace(/[. ]$/, "_").replace(windowsDevice, "$&_")

// Windows maps one code unit to one, so "ß" is not "SS", and "ı" is not "I".
const upperUnit = (unit: string): string => {
  const upper = unit.toUpperCase()
  return upper.length === 1 && upper.toLowerCase() === unit ? upper : unit
}

// Lower and then upper case is Unicode's full case folding, but for "ı", which folding leaves alone.
const foldCase = (text: string): string => text.replace(/[^ı]+/g, (run) => run.toLowerCase().toUpperCase())

/** The key under which a filesystem with `rules` finds `name`. It leaves `/` alone, so it folds a whole path too. */
export const foldName = (name: string, rules: Rules): string => {
  if (rules !== "windows" && rules !== "darwin") return name
  if (!/[\x80-\uffff]/.test(name)) return name.toUpperCase()
  return rules === "windows" ? name.replace(/[^]/g, upperUnit) : foldCase(name.normalize("NFD")).normalize("NFD")
}
