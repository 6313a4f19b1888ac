/** From text to bytes, strictly: a character that the encoding lacks is an error, never `?`. */
import { decodeNatively } from "./decode.js"
import { type Format, unitWidth } from "./encodings.js"
import { TextFault } from "./fault.js"

const encodeWide = (text: string, encoding: string): Uint8Array => {
  const width = unitWidth(encoding)
  const littleEndian = encoding.endsWith("le")
  const view = new DataView(new ArrayBuffer(text.length * width))
  let size = 0
  for (let index = 0; index < text.length; index++, size += width) {
    const unit = width === 2 ? text.charCodeAt(index) : (text.codePointAt(index) as number)
    if (width === 2) view.setUint16(size, unit, littleEndian)
    else view.setUint32(size, unit, littleEndian)
    if (unit > 0xffff) index++
  }
  return new Uint8Array(view.buffer, 0, size)
}

const tables = new Map<string, ReadonlyMap<string, number>>()

/** Runtimes only encode UTF-8. So the one- and two-byte forms of another encoding are learnt from its decoder, once. */
const tableOf = (encoding: string): ReadonlyMap<string, number> => {
  const known = tables.get(encoding)
  if (known) return known
  const table = new Map<string, number>()
  const leads: Array<number> = []
  for (let byte = 0xff; byte >= 0; byte--) {
    try {
      table.set(decodeNatively(Uint8Array.of(byte), encoding), byte)
    } catch {
      if (byte >= 0x80) leads.unshift(byte)
    }
  }
  const lenient = new TextDecoder(encoding)
  for (const lead of leads) {
    for (let trail = 0x40; trail < 0xff; trail++) {
      const character = lenient.decode(Uint8Array.of(lead, trail))
      if (!character.includes("\ufffd") && !table.has(character)) table.set(character, lead * 256 + trail)
    }
  }
  tables.set(encoding, table)
  return table
}

/** The bytes, or the index of the first character that has none. */
const encodeByTable = (text: string, encoding: string): Uint8Array | number => {
  const table = tableOf(encoding)
  const bytes = new Uint8Array(text.length * 2)
  let size = 0
  let index = 0
  for (const character of text) {
    const code = table.get(character)
    if (code === undefined) return index
    if (code > 0xff) bytes[size++] = code >> 8
    bytes[size++] = code & 0xff
    index += character.length
  }
  return bytes.subarray(0, size)
}

let utf8: TextEncoder | undefined

/** The bytes of `text`. Only a Unicode encoding has a mark. */
export const encode = (text: string, format?: Format): Uint8Array | TextFault => {
  const refusal = (index: number, why: string): TextFault => {
    const point = (text.codePointAt(index) ?? 0).toString(16).toUpperCase().padStart(4, "0")
    const detail = `the text holds U+${point} at index ${index}, ${why}`
    return new TextFault("InvalidData", detail)
  }
  const lone = text.search(/\p{Cs}/u)
  if (lone >= 0) return refusal(lone, "half of a surrogate pair; mend it with toWellFormed(), or write bytes")
  const encoding = format?.encoding ?? "utf-8"
  if (!encoding.startsWith("utf-")) {
    const bytes = encodeByTable(text, encoding)
    return typeof bytes === "number" ? refusal(bytes, `which cannot be written in ${encoding}; use "utf-8"`) : bytes
  }
  const marked = format?.bom ? `\ufeff${text}` : text
  return encoding === "utf-8" ? (utf8 ??= new TextEncoder()).encode(marked) : encodeWide(marked, encoding)
}
