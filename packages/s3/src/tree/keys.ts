/** Which paths can be keys, and which keys can be paths. */
import { Refusal } from "@pathkit/memory/volume/refusal"
import { byteLength, isUnicode } from "@pathkit/path/path/bytes"

const longestKey = 1024
const longestName = 255

/**
 * A listing puts this in front of a name that cannot be used. It stands for a byte that no key holds, so every call on
 * such a name fails and says why, and none can take it for `..`.
 */
const mark = "\udcff"

export const isName = (name: string): boolean => name !== "" && name !== "." && name !== ".." && !name.includes("\0")

export const unusable = (name: string): string => mark + name.replaceAll("\0", "\\0")

/** The start of the keys inside the directory `key`, which is also the key of its marker. */
export const inside = (key: string): string => (key === "" ? "" : `${key}/`)

export const parentOf = (key: string): string => key.slice(0, Math.max(key.lastIndexOf("/"), 0))

export const fits = (prefix: string, key: string): boolean => byteLength(prefix + key) <= longestKey

/** A store may hold longer names than a disk. They can be read, but are not made. */
export const hasLongName = (key: string): boolean => key.split("/").some((name) => byteLength(name) > longestName)

/** MinIO adds nine bytes to the name of a marker, and answers 500 if its disk then refuses it. */
export const hasLongMarker = (key: string): boolean => hasLongName(`${key}__XLDIR__`)

export const requireKey = (prefix: string, key: string): void => {
  const marked = key.split("/").find((name) => name.startsWith(mark))
  if (marked !== undefined) {
    const name = marked.slice(1)
    const fault = isName(name) && !name.includes("\\0") ? "is both a file and a directory" : "cannot be part of a path"
    const detail = `the bucket has a key in which ${JSON.stringify(name)} ${fault}; rename or remove it with an S3 tool`
    throw new Refusal("EILSEQ", { detail })
  }
  if (key.includes("\0")) throw new Refusal("EINVAL", { detail: "a path cannot hold a NUL" })
  if (!isUnicode(key)) throw new Refusal("ENOTSUP", { detail: "a key must be UTF-8" })
  if (!fits(prefix, key)) {
    throw new Refusal("ENAMETOOLONG", { detail: `a key, with its prefix, holds at most ${longestKey} bytes` })
  }
}
