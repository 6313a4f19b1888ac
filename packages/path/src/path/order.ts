import { encodeText } from "./bytes.js"

const compareBytes = (a: Uint8Array, b: Uint8Array): number => {
  const shared = Math.min(a.length, b.length)
  for (let index = 0; index < shared; index++) if (a[index] !== b[index]) return a[index] - b[index]
  return a.length - b.length
}

/** Names in the order of their bytes, as `LC_ALL=C sort` has them. Only equal names tie. */
export const compareNames = (a: string, b: string): -1 | 0 | 1 => {
  const shared = Math.min(a.length, b.length)
  for (let index = 0; index < shared; index++) {
    const left = a.charCodeAt(index)
    const right = b.charCodeAt(index)
    if (left === right) continue
    // Below the surrogates, code units sort as their UTF-8 does.
    const order = left < 0xd800 && right < 0xd800 ? 0 : compareBytes(encodeText(a), encodeText(b))
    return (order || left - right) < 0 ? -1 : 1
  }
  return a.length === b.length ? 0 : a.length < b.length ? -1 : 1
}
