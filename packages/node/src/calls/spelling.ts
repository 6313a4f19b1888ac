/** Between the driver's spelling of a path and the one that `node:fs` takes. */
import { decodeBytes, encodeText, isLossless } from "@pathkit/path/path/bytes"
import { errno } from "./call.js"

export interface Spelling {
  /** Throws for text that the system has no spelling for. */
  readonly toNative: (text: string) => string | Buffer
  readonly fromNative: (native: string | Uint8Array) => string
}

// With the `u` flag, only a surrogate that stands alone matches.
const unusual = /[\0\ud800-\udfff]/u

const asText = (native: string | Uint8Array): string => (typeof native === "string" ? native : decodeBytes(native))

/** Node would write an escaped byte as U+FFFD, so a path that holds one goes as bytes. */
export const posix: Spelling = {
  toNative: (text) => {
    if (typeof text !== "string") throw errno("EINVAL")
    if (!unusual.test(text)) return text
    if (text.includes("\0") || !isLossless(text)) throw errno("EILSEQ")
    return Buffer.from(encodeText(text))
  },
  fromNative: asText,
}

/** Node itself adds the `\\?\` that lifts the limit of 260 characters, and may leave one on what it reads back. */
export const windows: Spelling = {
  toNative: (text) => {
    if (typeof text !== "string") throw errno("EINVAL")
    if (unusual.test(text)) throw errno("EILSEQ")
    return text.replaceAll("/", "\\")
  },
  fromNative: (native) =>
    asText(native)
      .replace(/^\\\\\?\\UNC\\/i, "\\\\")
      .replace(/^(?:\\\\\?\\)?([a-z]):/i, (_, drive: string) => `${drive.toUpperCase()}:`)
      .replaceAll("\\", "/"),
}
