/** Some encodings have two spellings of one character. Text that an edit left alone keeps the one that it had. */
import { align } from "../align.js"
import { concatenate } from "../concatenate.js"
import { codecOf } from "./codec.js"
import { characters, encodeLegacy } from "./encode.js"

/** A stretch of a text, and where that has it. */
interface Part {
  readonly text: string
  readonly index: number
}

const lines = (text: string): Array<Part> =>
  Array.from(text.matchAll(/[^\r\n]+[\r\n]?|[\r\n]/g), ({ 0: text, index }) => ({ text, index }))

const letters = ({ index: start, text }: Part): Array<Part> =>
  Array.from(characters(text), ({ 0: text, index }) => ({ text, index: start + index }))

/** For each index of `next`, the index of `old` that it stems from, or -1. Whole lines are matched first. */
const origins = (old: string, next: string): Int32Array => {
  const found = new Int32Array(next.length).fill(-1)
  const match = (from: Array<Part>, to: Array<Part>): [Array<Part>, Array<Part>] => {
    const pairs = align(
      from.map(({ text }) => text),
      to.map(({ text }) => text),
    )
    to.forEach(({ index, text }, at) => {
      const pair = pairs[at]
      if (pair !== undefined)
        for (let step = 0; step < text.length; step++) found[index + step] = from[pair].index + step
    })
    const used = new Set(pairs)
    return [from.filter((_, at) => !used.has(at)), to.filter((_, at) => pairs[at] === undefined)]
  }
  const [removed, added] = match(lines(old), lines(next))
  match(removed.flatMap(letters), added.flatMap(letters))
  return found
}

/** For each index of the text, and for its length, the offset after the bytes of all that is before it. */
const offsets = (bytes: Uint8Array, length: number, encoding: string): Uint32Array => {
  const found = new Uint32Array(length + 1)
  const decode = codecOf(encoding).decoder()
  for (let offset = 0, index = 0; offset < bytes.length; offset++) {
    index += decode(bytes.subarray(offset, offset + 1), true).length
    found[index] ||= index === 0 ? 0 : offset + 1
  }
  return found
}

const escape = 0x1b
const ascii = Uint8Array.of(escape, 0x28, 0x42)

/** The escape of ISO-2022-JP that says how the byte at `offset` is read. */
const shiftAt = (bytes: Uint8Array, offset: number): Uint8Array => {
  const at = bytes.lastIndexOf(escape, offset)
  return at < 0 ? ascii : bytes.subarray(at, at + 3)
}

/** `next` in the encoding of `bytes`, whose text is `old`; or the index of the first character that has no bytes. */
export const respell = (bytes: Uint8Array, old: string, next: string, encoding: string): Uint8Array | number => {
  const usual = encodeLegacy(old, encoding)
  if (typeof usual !== "number" && usual.length === bytes.length && usual.every((byte, at) => byte === bytes[at])) {
    return encodeLegacy(next, encoding)
  }
  const origin = origins(old, next)
  const offset = offsets(bytes, old.length, encoding)
  const parts: Array<Uint8Array> = []
  let shift: Uint8Array = ascii
  /** Two escapes in a row are an error, so each run leaves its last to the run that follows. */
  const add = (source: Uint8Array, start: number, end: number): void => {
    if (encoding !== "iso-2022-jp") return void parts.push(source.subarray(start, end))
    const needed = shiftAt(source, start)
    if (source[start] !== escape && String(needed) !== String(shift)) parts.push(needed)
    if (source[end - 3] === escape) end -= 3
    parts.push(source.subarray(start, end))
    shift = shiftAt(source, end - 1)
  }
  for (let start = 0, end = 1; start < next.length; start = end++) {
    const kept = origin[start] >= 0
    while (end < next.length && origin[end] === (kept ? origin[end - 1] + 1 : -1)) end++
    if (kept) add(bytes, offset[origin[start]], offset[origin[end - 1] + 1])
    else {
      const fresh = encodeLegacy(next.slice(start, end), encoding)
      if (typeof fresh === "number") return start + fresh
      add(fresh, 0, fresh.length)
    }
  }
  if (old !== "" && origin.at(-1) === old.length - 1) parts.push(bytes.subarray(offset[old.length]))
  else if (String(shift) !== String(ascii)) parts.push(ascii)
  return concatenate(parts)
}
