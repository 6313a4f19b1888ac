const convert = (code: number, change: (text: string) => string): number => {
  const changed = change(String.fromCodePoint(code))
  const first = changed.codePointAt(0)!
  // "ß" becomes "SS", but a wildcard counts characters, so only one-to-one changes are made.
  return changed === String.fromCodePoint(first) ? first : code
}

export const upperCase = (code: number): number => convert(code, (text) => text.toUpperCase())

/** The same code point for every case of a letter. Going by upper case brings "ς" and "σ" together. */
export const foldCase = (code: number): number => convert(upperCase(code), (text) => text.toLowerCase())
