/** From chunks of bytes to lines. */
import { concatenate } from "./concatenate.js"
import { decodePart, detect, type EncodingOptions } from "./decode.js"
import { type Format, isTooShortToTell, largestText, markLength, unitAt, unitWidth } from "./encodings.js"
import { TextFault } from "./fault.js"

/** How `lines` reads a file. */
export interface LinesOptions extends EncodingOptions {
  /** A longer line is `TooLarge`, which bounds the memory that a file without line ends can take. Default: 512 MiB. */
  readonly maxLineBytes?: number | undefined
}

/**
 * A function that takes each chunk of a file in turn, and at last an empty one, and gives the lines that the
 * chunk completes. Bytes are cut at a line end before they are decoded, so no character is ever split.
 */
export const lineSplitter = (
  options: LinesOptions | undefined,
): ((chunk: Uint8Array) => ReadonlyArray<string> | TextFault) => {
  const limit = Math.min(options?.maxLineBytes ?? largestText, largestText)
  let format: Format | undefined
  /** Bytes that cannot be looked at yet: too few to show the format, or part of a code unit. */
  let carried: Uint8Array = new Uint8Array(0)
  /** The line that has not ended yet, and where in the file it starts. */
  let pending: Array<Uint8Array> = []
  let pendingSize = 0
  let offset = 0
  let afterReturn = false

  const tooLong = (start: number): TextFault => {
    const detail = `the line at byte offset ${start} is longer than ${limit} bytes; raise maxLineBytes, or use Files.stream`
    return new TextFault("TooLarge", detail)
  }

  /** How much of `units` is whole lines. The search runs backwards, unless a line could pass the limit. */
  const wholeLines = (units: Uint8Array, { encoding }: Format): number | TextFault => {
    const [width, bigEndian] = [unitWidth(encoding), encoding.endsWith("be")]
    const endsLine = (at: number): boolean => {
      const unit = unitAt(units, at, width, bigEndian)
      return unit === 0x0a || unit === 0x0d
    }
    if (pendingSize + units.length > limit) {
      for (let at = 0, start = -pendingSize; at < units.length; at += width) {
        if (endsLine(at)) start = at + width
        else if (at + width - start > limit) return tooLong(offset + pendingSize + start)
      }
    }
    let end = units.length
    while (end > 0 && !endsLine(end - width)) end -= width
    return end
  }

  const flush = (last: Uint8Array, format: Format): ReadonlyArray<string> | TextFault => {
    const text = decodePart(concatenate([...pending, last]), format, offset)
    if (typeof text !== "string") return text
    const lines = text.slice(afterReturn && text.startsWith("\n") ? 1 : 0).split(/\r\n?|\n/)
    if (lines.at(-1) === "") lines.pop()
    afterReturn = text.endsWith("\r")
    offset += pendingSize + last.length
    pending = []
    pendingSize = 0
    return lines
  }

  return (chunk) => {
    let bytes = carried.length === 0 ? chunk : concatenate([carried, chunk])
    if (format === undefined) {
      carried = bytes
      if (chunk.length > 0 && isTooShortToTell(bytes)) return []
      const detected = detect(bytes, options?.encoding)
      if (detected instanceof TextFault) return detected
      format = detected
      offset = markLength(format)
      bytes = bytes.subarray(offset)
    }
    const units = bytes.subarray(0, bytes.length - (bytes.length % unitWidth(format.encoding)))
    carried = bytes.subarray(units.length)
    const end = wholeLines(units, format)
    if (end instanceof TextFault) return end
    if (chunk.length === 0) return flush(bytes, format)
    const lines = end === 0 ? [] : flush(units.subarray(0, end), format)
    pending.push(units.subarray(end))
    pendingSize += units.length - end
    return lines
  }
}
