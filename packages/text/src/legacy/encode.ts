/** Writing a legacy encoding so that the same text is read back. */
import { isMultiByte } from "../encodings.js"
import { codecOf } from "./codec.js"

/** The standard's encoders write some characters as others, such as ¥ as a backslash. That counts as having no bytes. */
const exactly = (text: string, encoding: string): Uint8Array | undefined => {
  const { decoder, encode } = codecOf(encoding)
  try {
    const bytes = encode(text)
    return decoder()(bytes) === text ? bytes : undefined
  } catch {
    return undefined
  }
}

const tables = new Map<string, ReadonlyMap<string, Uint8Array>>()

/**
 * The standard reads more than it writes: Hong Kong's characters in Big5, JIS X 0212 in EUC-JP, and users' own in
 * Shift_JIS. Their bytes are learnt from the decoder, once.
 */
const onlyRead = (encoding: string): ReadonlyMap<string, Uint8Array> => {
  const known = tables.get(encoding)
  if (known) return known
  const table = new Map<string, Uint8Array>()
  const decode = codecOf(encoding).decoder(true)
  const prefix = encoding === "euc-jp" ? [0x8f] : []
  for (let lead = 0x81; lead < 0xff && isMultiByte(encoding); lead++) {
    for (let trail = 0x40; trail < 0xff; trail++) {
      const bytes = Uint8Array.of(...prefix, lead, trail)
      const text = decode(bytes)
      if (!text.includes("\ufffd") && !table.has(text)) table.set(text, bytes)
    }
  }
  tables.set(encoding, table)
  return table
}

/** Each character, but for the four accented letters that Big5 has only together with their accent. */
export const characters = (text: string): Iterable<RegExpExecArray> => text.matchAll(/[Êê][\u0304\u030c]|[^]/gu)

/** The bytes, or the index of the first character that has none. */
export const encodeLegacy = (text: string, encoding: string): Uint8Array | number => {
  const whole = exactly(text, encoding)
  if (whole) return whole
  const seen = new Map<string, Uint8Array>()
  for (const { 0: character, index } of characters(text)) {
    const bytes = seen.get(character) ?? exactly(character, encoding) ?? onlyRead(encoding).get(character)
    if (bytes === undefined) return index
    seen.set(character, bytes)
  }
  const all = new Uint8Array(text.length * 4)
  let size = 0
  for (const [character] of characters(text)) for (const byte of seen.get(character) ?? []) all[size++] = byte
  return all.subarray(0, size)
}
