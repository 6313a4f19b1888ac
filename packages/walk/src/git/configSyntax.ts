/** The syntax of git's configuration files. */

export interface Setting {
  /** `section.name` or `section.subsection.name`, in lower case but for a quoted subsection. */
  readonly key: string
  /** `undefined` for a name that stands alone. */
  readonly value: string | undefined
}

const escapes: Readonly<Record<string, string>> = { "\n": "", n: "\n", t: "\t", b: "\b", "\\": "\\", '"': '"' }

/** The settings in order, or the number of the first line that git would refuse. */
export const parseConfig = (source: string): Array<Setting> | number => {
  const text = `${source.replace(/^\ufeff/, "").replaceAll("\r\n", "\n")}\n`
  const settings: Array<Setting> = []
  let section = ""
  let at = 0

  const read = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at
    const found = pattern.exec(text)
    if (found) at = pattern.lastIndex
    return found
  }

  /** Up to the end of the line. Outside quotes, space at either end is dropped and a comment may start. */
  const readValue = (): string | undefined => {
    let value = ""
    let space = ""
    let quoted = false
    for (; at < text.length && text[at] !== "\n"; at++) {
      const character = text[at]
      if (!quoted && "#;".includes(character)) break
      if (!quoted && " \t\r".includes(character)) {
        if (value !== "") space += character
        continue
      }
      if (character === '"') quoted = !quoted
      const meaning = character === "\\" ? escapes[text[++at]] : character === '"' ? "" : character
      if (meaning === undefined) return undefined
      value += space + meaning
      space = ""
    }
    return quoted ? undefined : value
  }

  const readItem = (): boolean => {
    if (read(/[ \t\r\n]+|[#;][^\n]*/y)) return true
    const header = read(/\[([a-z\d.-]+)(?:[ \t\r]+"((?:[^"\\\n]|\\[^\n])*)")?\]/iy)
    if (header) {
      section = `${header[1].toLowerCase()}.${header[2] === undefined ? "" : `${header[2].replace(/\\(.)/gs, "$1")}.`}`
      return true
    }
    const name = read(/([a-z][a-z\d-]*)[ \t]*(?:(=)|(?=\n))/iy)
    const value = name?.[2] && readValue()
    if (!name || (name[2] && value === undefined)) return false
    settings.push({ key: section + name[1].toLowerCase(), value })
    return true
  }

  while (at < text.length) if (!readItem()) return text.slice(0, at).split("\n").length
  return settings
}

/** A key as it is given outside a file: only its subsection keeps its case. */
export const normalKey = (key: string): string => key.replace(/^[^.]*|[^.]*$/g, (part) => part.toLowerCase())

/** What `git -c` passes on to the programs that it runs: `'key'='value'` or `'key=value'`, quoted as for a shell. */
export const parseParameters = (text: string): Array<Setting> => {
  const unquote = (word: string): string => word.replace(/'([^']*)'|\\(.)/g, "$1$2")
  const word = String.raw`(?:'[^']*'|\\['!])+`
  return Array.from(text.matchAll(new RegExp(`(${word})(=(${word})?)?`, "g")), ([, first, equals, second]) => {
    const [key, value] = equals ? [unquote(first), second && unquote(second)] : unquote(first).split(/=(.*)/s)
    return { key: normalKey(key), value }
  })
}

/** `undefined` for a value that is no boolean. */
export const parseBoolean = (value: string | undefined): boolean | undefined => {
  if (value === undefined || /^(?:true|yes|on)$/i.test(value)) return true
  if (/^(?:false|no|off|)$/i.test(value)) return false
  const number = /^[-+]?(0x[\da-f]+|\d+)[kmg]?$/i.exec(value)
  return number ? Number(number[1]) !== 0 : undefined
}
