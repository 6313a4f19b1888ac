/** The names of encodings, and how a file shows which one it is in. */

/** How a file's text is stored. */
export interface Format {
  /** A canonical name, as `encodingNamed` gives. */
  readonly encoding: string
  /** Whether it starts with a byte-order mark. */
  readonly bom: boolean
}

/** The most bytes that are read as one string. V8's limit on a string is the lowest, so it holds everywhere. */
export const largestText: number = 2 ** 29 - 24

/** The names that Windows and Python use, and one of the standard's that Node does not know. */
const furtherLabels: Readonly<Record<string, string>> = {
  cp874: "windows-874",
  cp932: "shift_jis",
  cp936: "gbk",
  cp949: "euc-kr",
  cp950: "big5",
  "iso-8859-16": "iso-8859-16",
}

/** The canonical name of an encoding: those of the WHATWG Encoding Standard, and UTF-32. */
export const encodingNamed = (label: string): string | undefined => {
  const name = label.toLowerCase()
  const unicode = /^utf-?(?:8|(16|32)-?(le|be)?)$/.exec(name)
  if (unicode) return unicode[1] ? `utf-${unicode[1]}${unicode[2] ?? "le"}` : "utf-8"
  if (Object.hasOwn(furtherLabels, name)) return furtherLabels[name]
  try {
    return new TextDecoder(label).encoding
  } catch {
    return undefined
  }
}

/** Whether a legacy encoding has characters of more than one byte. */
export const isMultiByte = (encoding: string): boolean => /^(?:big5|euc-|gb|iso-2022|shift_jis)/.test(encoding)

/** The bytes in one code unit. */
export const unitWidth = (encoding: string): number =>
  encoding.startsWith("utf-16") ? 2 : encoding.startsWith("utf-32") ? 4 : 1

/** The code unit at `offset`. */
export const unitAt = (bytes: Uint8Array, offset: number, width: number, bigEndian: boolean): number => {
  let unit = 0
  for (let index = 0; index < width; index++)
    unit = unit * 256 + bytes[offset + (bigEndian ? index : width - 1 - index)]
  return unit
}

// UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
const marks: ReadonlyArray<readonly [encoding: string, mark: ReadonlyArray<number>]> = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
]

export const markLength = ({ bom, encoding }: Format): number =>
  !bom ? 0 : encoding === "utf-8" ? 3 : unitWidth(encoding)

/** The format of a file that starts with `head`. Its mark decides; then `label`; then it is UTF-8. */
export const formatOf = (head: Uint8Array, label: string | undefined): Format => {
  const asked = label === undefined ? undefined : encodingNamed(label)
  // Most files start with a byte that no mark does.
  if (head[0] > 0 && head[0] < 0xef) return { encoding: asked ?? "utf-8", bom: false }
  const marked = marks.filter(([, mark]) => mark.every((byte, index) => head[index] === byte)).map(([name]) => name)
  if (marked.length === 0) return { encoding: asked ?? "utf-8", bom: false }
  return { encoding: marked.find((name) => name === asked) ?? marked[0], bom: true }
}

const sampleSize = 64

/** No text holds these, but they are the high bytes of Latin, Greek, Cyrillic, Hebrew and Arabic letters in UTF-16. */
const isHighByte = (byte: number): boolean => byte < 0x09

const mayBeWide = (head: Uint8Array): boolean =>
  isHighByte(head[0]) || isHighByte(head[1]) || isHighByte(head[2]) || isHighByte(head[3])

/** Whether more of a file than `head` could change what `formatOf` and `unmarkedWide` say. */
export const isTooShortToTell = (head: Uint8Array): boolean =>
  head.length < (mayBeWide(head) ? sampleSize : head[0] >= 0xef || head.length < 2 ? 4 : 0)

/** UTF-16 and UTF-32 without a mark are often valid UTF-8 too, with a NUL after each letter. This names the likely one. */
export const unmarkedWide = (head: Uint8Array): string | undefined => {
  if (!mayBeWide(head)) return undefined
  return ["utf-32le", "utf-32be", "utf-16le", "utf-16be"].find((encoding) => {
    const width = unitWidth(encoding)
    const count = Math.floor(Math.min(head.length, sampleSize) / width)
    const units = Array.from({ length: count }, (_, n) => unitAt(head, n * width, width, encoding.endsWith("be")))
    const letters = units.filter((unit) => unit < (width === 2 ? 0x900 : 0x20000) && !isHighByte(unit % 256))
    return count * width >= 6 && !units.includes(0) && letters.length > count * 0.7
  })
}
