/** Patterns for one name, which git matches byte by byte. Here a byte is one UTF-16 unit of a string. */
import { encodeText } from "@pathkit/path/path/bytes"

/** The bytes of `text`, one to a unit. */
export const toUnits = (text: string): string =>
  /[^\0-\x7f]/.test(text) ? Array.from(encodeText(text), (byte) => String.fromCharCode(byte)).join("") : text

/** Git folds the case of ASCII letters only. */
export const lowerAscii = (units: string): string => units.replace(/[A-Z]+/g, (letters) => letters.toLowerCase())

export const star: number = -1

/** A byte, `star`, or a test of one byte. */
export type Token = number | ((byte: number) => boolean)

export type Wildcard = ReadonlyArray<Token>

export const isByte = (token: Token | undefined): token is number => typeof token === "number" && token !== star

/** Only the latest star is ever tried again, since it can take whatever an earlier one could: the time is not exponential. */
export const matchesWildcard = (tokens: Wildcard, units: string): boolean => {
  let next = 0
  let afterStar = -1
  let starEnd = 0
  for (let at = 0; at < units.length;) {
    const token = next < tokens.length ? tokens[next] : undefined
    const byte = units.charCodeAt(at)
    if (token === star) {
      afterStar = ++next
      if (afterStar === tokens.length) return true
      starEnd = at
    } else if (token === byte || (typeof token === "function" && token(byte))) {
      next++
      at++
    } else if (afterStar >= 0) {
      next = afterStar
      at = ++starEnd
    } else return false
  }
  while (next < tokens.length && tokens[next] === star) next++
  return next === tokens.length
}
