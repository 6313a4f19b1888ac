/** UTF-8 that loses nothing: a byte that is not UTF-8 stands in text as the lone surrogate U+DC80 to U+DCFF. */

const loneSurrogate = /\p{Cs}/u
const encoder = new TextEncoder()
const decoder = new TextDecoder("utf-8", { ignoreBOM: true })

const isEscape = (point: number): boolean => point >= 0xdc80 && point <= 0xdcff

const widthOf = (point: number): number =>
  point < 0x80 || isEscape(point) ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4

/** The length of `encodeText(text)`. */
export const byteLength = (text: string): number => {
  let length = 0
  for (let index = 0; index < text.length; index++) {
    const width = widthOf(text.codePointAt(index) ?? 0)
    if (width === 4) index++
    length += width
  }
  return length
}

/** The three bytes that UTF-8 would give a surrogate, if it allowed one. */
export const surrogateBytes = (point: number): Array<number> => [
  0xed,
  0x80 | ((point >> 6) & 0x3f),
  0x80 | (point & 0x3f),
]

/** The bytes of `text`. A lone surrogate that is no escape takes three, which do not decode to it again. */
export const encodeText = (text: string): Uint8Array => {
  if (!loneSurrogate.test(text)) return encoder.encode(text)
  const bytes = new Uint8Array(byteLength(text))
  let end = 0
  for (const [run] of text.matchAll(/\p{Cs}|\P{Cs}+/gu)) {
    const point = run.charCodeAt(0)
    const part = !loneSurrogate.test(run) ? encoder.encode(run) : isEscape(point) ? [point] : surrogateBytes(point)
    bytes.set(part, end)
    end += part.length
  }
  return bytes
}

/** The length of the well-formed sequence at `at`, or 0. */
const sequenceAt = (bytes: Uint8Array, at: number): number => {
  const lead = bytes[at]
  if (lead < 0x80) return 1
  const width = lead < 0xc2 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : lead < 0xf5 ? 4 : 0
  // These bounds on the second byte shut out overlong forms, surrogates and all past U+10FFFF.
  const low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80
  const high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf
  if (at + width > bytes.length || bytes[at + 1] < low || bytes[at + 1] > high) return 0
  for (let next = 2; next < width; next++) if ((bytes[at + next] & 0xc0) !== 0x80) return 0
  return width
}

/** The text of any bytes. Law: `encodeText(decodeBytes(bytes))` equals `bytes`. */
export const decodeBytes = (bytes: Uint8Array): string => {
  const plain = decoder.decode(bytes)
  if (!plain.includes("\ufffd")) return plain
  let text = ""
  let start = 0
  for (let at = 0; at < bytes.length;) {
    const width = sequenceAt(bytes, at)
    if (width === 0) {
      if (start < at) text += decoder.decode(bytes.subarray(start, at))
      text += String.fromCharCode(0xdc00 + bytes[at])
      start = at + 1
    }
    at += width || 1
  }
  return text + decoder.decode(bytes.subarray(start))
}

/** Whether `text` holds no lone surrogate. */
export const isUnicode = (text: string): boolean => !loneSurrogate.test(text)

/** Whether `text` comes back the same from its bytes. */
export const isLossless = (text: string): boolean => isUnicode(text) || decodeBytes(encodeText(text)) === text
