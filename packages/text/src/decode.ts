/** From bytes to text, strictly: a byte that does not belong is an error, never U+FFFD. */
import { type Format, formatOf, largestText, markLength, unitAt, unmarkedWide } from "./encodings.js"
import { TextFault } from "./fault.js"
import { codecOf } from "./legacy/codec.js"
import type { Decoder } from "./vendor/legacyEncodings.js"

/** How the bytes of a file are read as text. */
export interface EncodingOptions {
  /**
   * A label of the WHATWG Encoding Standard (`"windows-1252"`, `"shift_jis"`, `"utf-16be"`), `"utf-32le"` or
   * `"utf-32be"`. Default: `"utf-8"`. A byte-order mark in the file overrides it.
   */
  readonly encoding?: string | undefined
}

/** It throws where the bytes are not valid. */
const strict = (encoding: string): Decoder => {
  if (!encoding.startsWith("utf-")) return codecOf(encoding).decoder()
  const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM: true })
  return (bytes, more) => (more ? decoder.decode(bytes, { stream: true }) : decoder.decode(bytes))
}

let utf8: Decoder | undefined

/** A decoder does not say where it failed. One pass finds the block, and a second goes through that a byte at a time. */
const firstFault = (bytes: Uint8Array, encoding: string): number => {
  const feed = (from: number, step: number): number => {
    const decode = strict(encoding)
    let sound = from
    try {
      decode(bytes.subarray(0, from), true)
      for (let offset = from; offset + step <= bytes.length; offset += step) {
        if (decode(bytes.subarray(offset, offset + step), true) !== "") sound = offset + step
      }
    } catch {
      // The fault begins where the last whole character ended.
    }
    return sound
  }
  return feed(Math.max(0, feed(0, 4096) - 8), 1)
}

const decodeUtf32 = (bytes: Uint8Array, bigEndian: boolean): string | number => {
  const parts: Array<string> = []
  for (let offset = 0; offset < bytes.length;) {
    const points: Array<number> = []
    for (; offset < bytes.length && points.length < 4096; offset += 4) {
      const point = unitAt(bytes, offset, 4, bigEndian)
      if (offset + 4 > bytes.length || point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff)) return offset
      points.push(point)
    }
    parts.push(String.fromCodePoint(...points))
  }
  return parts.join("")
}

/** The text, or the offset of the first byte that is not valid. */
const decodeOrLocate = (bytes: Uint8Array, encoding: string): string | number => {
  if (encoding.startsWith("utf-32")) return decodeUtf32(bytes, encoding.endsWith("be"))
  const decode = encoding === "utf-8" ? (utf8 ??= strict(encoding)) : strict(encoding)
  try {
    return decode(bytes)
  } catch {
    return firstFault(bytes, encoding)
  }
}

/** The text of `bytes`, which start at a whole character, `offset` bytes into a file. */
export const decodePart = (bytes: Uint8Array, format: Format, offset: number): string | TextFault => {
  if (bytes.length > largestText) {
    const detail = `a string cannot hold more than ${largestText} bytes; read it in parts with Files.lines or Files.stream`
    return new TextFault("TooLarge", detail)
  }
  const result = decodeOrLocate(bytes, format.encoding)
  if (typeof result === "string") return result
  const byte = `0x${(bytes[result] ?? 0).toString(16).toUpperCase().padStart(2, "0")}`
  const wayOut = format.bom
    ? "its byte-order mark names that encoding and overrides the encoding option, so the file is damaged or cut short"
    : 'set the encoding option to the one it was saved in, such as "windows-1252", or use Files.readBytes'
  const fault = `it is not valid ${format.encoding.toUpperCase()} at byte offset ${offset + result} (${byte})`
  return new TextFault("InvalidData", `${fault}; ${wayOut}`)
}

/** The format of a file that starts with `head`, unless reading it as UTF-8 would be a silent mistake. */
export const detect = (head: Uint8Array, label: string | undefined): Format | TextFault => {
  const format = formatOf(head, label)
  const wide = format.bom || label !== undefined ? undefined : unmarkedWide(head)
  if (wide === undefined) return format
  const wayOut = `set the encoding option to "${wide}", or to "utf-8" if it is meant to hold NULs`
  return new TextFault("InvalidData", `it looks like ${wide.toUpperCase()} without a byte-order mark; ${wayOut}`)
}

/** Text, and how it was stored. */
export interface Decoded extends Format {
  readonly text: string
}

/** The text of a whole file, without its mark. */
export const decode = (bytes: Uint8Array, label: string | undefined): Decoded | TextFault => {
  const format = detect(bytes, label)
  if (format instanceof TextFault) return format
  const skip = markLength(format)
  const text = decodePart(skip === 0 ? bytes : bytes.subarray(skip), format, skip)
  return typeof text === "string" ? { encoding: format.encoding, bom: format.bom, text } : text
}
