/** 53 bits that depend on every element of `data`, and on `seed`. Not for secrets. */
export const hash = (data: string | Uint8Array, seed: number = 0): number => {
  let low = seed ^ 0x9e3779b9
  let high = Math.floor(seed / 2 ** 32) ^ 0x7f4a7c15
  const stir = (unit: number): void => {
    low = Math.imul(low ^ unit, 0x85ebca6b)
    low ^= low >>> 15
    high = Math.imul(high ^ low, 0xc2b2ae35)
    high ^= high >>> 13
  }
  if (typeof data === "string") for (let index = 0; index < data.length; index++) stir(data.charCodeAt(index))
  else {
    const words = new DataView(data.buffer, data.byteOffset, data.length)
    const whole = data.length - (data.length % 4)
    for (let index = 0; index < whole; index += 4) stir(words.getInt32(index))
    for (let index = whole; index < data.length; index++) stir(data[index])
  }
  stir(data.length)
  stir(high)
  return (high >>> 11) * 2 ** 32 + (low >>> 0)
}

/** Joins hashes whose order must not count. */
export const sum = (a: number, b: number): number => ((a % 2 ** 52) + (b % 2 ** 52)) % 2 ** 52
