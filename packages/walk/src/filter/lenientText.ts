/** The text of a file as `readText` has it, except that a byte that does not belong is U+FFFD: a search meets binary files. */
import { concatenate } from "@pathkit/text/concatenate"
import { formatOf, markLength, unitAt, unitWidth } from "@pathkit/text/encodings"

let utf8: TextDecoder | undefined

const decodeUtf32 = (bytes: Uint8Array, bigEndian: boolean): string => {
  let text = ""
  for (let offset = 0; offset < bytes.length; offset += 4) {
    const point = unitAt(bytes, offset, 4, bigEndian)
    text += point <= 0x10ffff && (point < 0xd800 || point > 0xdfff) ? String.fromCodePoint(point) : "\ufffd"
  }
  return text
}

// Never as a stream, for which Node takes a decoder that is several times slower.
const decodeAs = (bytes: Uint8Array, encoding: string): string =>
  encoding === "utf-8"
    ? (utf8 ??= new TextDecoder("utf-8", { ignoreBOM: true })).decode(bytes)
    : unitWidth(encoding) === 4
      ? decodeUtf32(bytes, encoding.endsWith("be"))
      : new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes)

/** Whether `head` may be the start of a byte-order mark. */
export const mayBeMark = (head: Uint8Array): boolean =>
  (head[0] === 0 || head[0] >= 0xef) && (head.length < 4 || markLength(formatOf(head, undefined)) > 0)

/** The length of `bytes` without a last character that may go on. */
const wholeLength = (bytes: Uint8Array, encoding: string): number => {
  const width = unitWidth(encoding)
  const end = bytes.length - (bytes.length % width)
  if (width === 2 && unitAt(bytes, end - 2, 2, encoding.endsWith("be")) >> 10 === 0xd800 >> 10) return end - 2
  if (width > 1) return end
  for (let back = 1; back <= 3; back++) {
    const byte = bytes[end - back]
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? end - back : end
  }
  return end
}

export const decodeWhole = (bytes: Uint8Array): string => {
  if (!mayBeMark(bytes)) return decodeAs(bytes, "utf-8")
  const format = formatOf(bytes, undefined)
  return decodeAs(bytes.subarray(markLength(format)), format.encoding)
}

/** Gives the text of each part of one file in turn. An empty part is its end. */
export const makeDecoder = (): ((part: Uint8Array) => string) => {
  let held: Uint8Array = new Uint8Array(0)
  let encoding: string | undefined
  return (part) => {
    let bytes = held.length === 0 ? part : concatenate([held, part])
    if (encoding === undefined) {
      held = bytes
      if (part.length > 0 && bytes.length < 4 && mayBeMark(bytes)) return ""
      const format = formatOf(bytes, undefined)
      encoding = format.encoding
      bytes = bytes.subarray(markLength(format))
    }
    const end = part.length === 0 ? bytes.length : wholeLength(bytes, encoding)
    held = bytes.slice(end)
    return decodeAs(bytes.subarray(0, end), encoding)
  }
}
