/** Looking for a string in a file that comes in parts. */
import { concatenate } from "@pathkit/text/concatenate"
import { decodeWhole, makeDecoder, mayBeMark } from "./lenientText.js"

type Test = (bytes: Uint8Array) => boolean

export interface Search {
  readonly inWhole: Test
  /** For one file: takes each part in turn, and last an empty one, and tells whether the string has come. */
  readonly inParts: () => Test
}

/** Horspool's search. */
const finder = (wanted: Uint8Array): Test => {
  const last = wanted.length - 1
  const skips = new Uint32Array(256).fill(wanted.length)
  for (let index = 0; index < last; index++) skips[wanted[index]] = last - index
  return (bytes) => {
    for (let end = last; end < bytes.length; end += skips[bytes[end]]) {
      if (bytes[end] !== wanted[last]) continue
      let index = 0
      while (index < last && bytes[end - last + index] === wanted[index]) index++
      if (index === last) return true
    }
    return false
  }
}

/**
 * UTF-8 is searched as bytes, since decoding it costs many times as much unless it is all ASCII. That is safe because no
 * character's bytes lie inside another's, nor does a bad byte hide a good one. Only U+FFFD and half a pair have no such bytes.
 */
export const makeSearch = (text: string): Search => {
  const wanted = new TextEncoder().encode(text)
  const find = finder(wanted)
  const isSpelled = /^[^\ud800-\udfff\ufffd]+$/u.test(text)
  const suitsBytes = (head: Uint8Array): boolean => isSpelled && !mayBeMark(head)

  const asBytes = (): Test => {
    let recent: Uint8Array = new Uint8Array(0)
    return (part) => {
      if (find(part) || find(concatenate([recent, part.subarray(0, wanted.length)]))) return true
      recent = concatenate([recent, part.slice(-wanted.length)]).subarray(-wanted.length)
      return false
    }
  }

  const asText = (): Test => {
    const decode = makeDecoder()
    let recent = ""
    return (bytes) => {
      const part = decode(bytes)
      // Joining the whole of `part` to what came before would copy it.
      if (part.includes(text) || (recent + part.slice(0, text.length)).includes(text)) return true
      recent = (recent + part.slice(-text.length)).slice(-text.length)
      return false
    }
  }

  return {
    inWhole: (bytes) => (suitsBytes(bytes) ? find(bytes) : decodeWhole(bytes).includes(text)),
    inParts: () => {
      let test: Test | undefined
      return (part) => (test ??= suitsBytes(part) ? asBytes() : asText())(part)
    },
  }
}
