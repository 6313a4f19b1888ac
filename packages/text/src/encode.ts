/** From text to bytes, strictly: a character that the encoding lacks is an error, never `?`. */
import type { Decoded } from "./decode.js"
import { encodingNamed, type Format, isMultiByte, unitWidth } from "./encodings.js"
import { TextFault } from "./fault.js"
import { encodeLegacy } from "./legacy/encode.js"
import { respell } from "./legacy/respell.js"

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

let utf8: TextEncoder | undefined

/** The format of a new file. */
export const formatFor = (label: string | undefined, bom?: boolean): Format => {
  const encoding = encodingNamed(label ?? "utf-8") ?? "utf-8"
  return { encoding, bom: bom ?? unitWidth(encoding) > 1 }
}

/** The bytes of `text`. Only a Unicode encoding has a mark. What it shares with the file `old` keeps its bytes. */
export const encode = (
  text: string,
  format?: Format,
  old?: Decoded & { readonly bytes: Uint8Array },
): Uint8Array | TextFault => {
  const refusal = (index: number, why: string): TextFault => {
    const point = (text.codePointAt(index) ?? 0).toString(16).toUpperCase().padStart(4, "0")
    const detail = `the text holds U+${point} at index ${index}, ${why}`
    return new TextFault("InvalidData", detail)
  }
  const lone = text.search(/\p{Cs}/u)
  if (lone >= 0) return refusal(lone, "half of a surrogate pair; mend it with toWellFormed(), or write bytes")
  const encoding = format?.encoding ?? "utf-8"
  if (!encoding.startsWith("utf-")) {
    const bytes =
      old && isMultiByte(encoding) ? respell(old.bytes, old.text, text, encoding) : encodeLegacy(text, encoding)
    return typeof bytes === "number" ? refusal(bytes, `which cannot be written in ${encoding}; use "utf-8"`) : bytes
  }
  const marked = format?.bom ? `\ufeff${text}` : text
  return encoding === "utf-8" ? (utf8 ??= new TextEncoder()).encode(marked) : encodeWide(marked, encoding)
}
