/** The tables of the legacy encodings, which are loaded when a program first names one. */
import { encodingNamed } from "../encodings.js"
import type { Codec } from "../vendor/legacyEncodings.js"

let library: { readonly makeCodec: (encoding: string) => Codec } | undefined

/** Where the runtime allows it, so that a program in memory can still be run by `Effect.runSync`. */
const loadAtOnce = (): typeof library => {
  try {
    const load = globalThis.process.getBuiltinModule("node:module").createRequire(import.meta.url)
    return load("../vendor/legacyEncodings.cjs") as typeof library
  } catch {
    return undefined
  }
}

/** Makes the encoding `label` ready for use. It gives a promise only if that has to be waited for. */
export const loadEncoding = (label: string): Promise<unknown> | undefined =>
  library || encodingNamed(label)?.startsWith("utf-") || (library = loadAtOnce())
    ? undefined
    : import("../vendor/legacyEncodings.js").then((loaded) => (library = loaded))

const codecs = new Map<string, Codec>()

export const codecOf = (encoding: string): Codec => {
  if (library === undefined) throw new Error(`${encoding} is used before loadEncoding`)
  const codec = codecs.get(encoding) ?? library.makeCodec(encoding)
  codecs.set(encoding, codec)
  return codec
}
