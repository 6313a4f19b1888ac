/** Bracket expressions as git reads them. Unlike bash's they hold bytes, and a faulty one spoils its whole line. */

export interface Bracket {
  readonly has: (byte: number) => boolean
  /** The index after the closing `]`. */
  readonly end: number
}

/** Each class, as the two ends of each of its ranges. */
const classes: Readonly<Record<string, string>> = {
  alnum: "09AZaz",
  alpha: "AZaz",
  blank: "\t\t  ",
  cntrl: "\0\x1f\x7f\x7f",
  digit: "09",
  graph: "!~",
  lower: "az",
  print: " ~",
  punct: "!/:@[`{~",
  space: "\t\n\r\r  ",
  upper: "AZ",
  xdigit: "09AFaf",
}

/** The bracket that opens at `open`, or `undefined` if nothing closes it or it names no known class. */
export const readBracket = (units: string, open: number, ignoreCase: boolean): Bracket | undefined => {
  const negated = units[open + 1] === "!" || units[open + 1] === "^"
  const first = open + (negated ? 2 : 1)
  const members = new Uint8Array(256)
  let at = first
  let nextClose = -1
  /** The byte just read, if a range may start with it. */
  let low: number | undefined
  const readByte = (): number => {
    if (units[at] === "\\") at++
    return units.charCodeAt(at++)
  }

  while (at === first || units[at] !== "]") {
    if (nextClose <= at) nextClose = units.indexOf("]", at + 1)
    if (nextClose < 0) return undefined
    if (units[at] === "-" && low !== undefined && units[at + 1] !== "]") {
      at++
      members.fill(1, low, readByte() + 1)
      low = undefined
    } else if (units.startsWith("[:", at) && nextClose > at + 2 && units[nextClose - 1] === ":") {
      const name = units.slice(at + 2, nextClose - 1)
      if (!Object.hasOwn(classes, name)) return undefined
      for (let index = 0; index < classes[name].length; index += 2) {
        members.fill(1, classes[name].charCodeAt(index), classes[name].charCodeAt(index + 1) + 1)
      }
      at = nextClose + 1
      low = undefined
    } else {
      low = readByte()
      members[low] = 1
    }
  }
  if (ignoreCase) for (let upper = 0x41; upper <= 0x5a; upper++) members[upper + 0x20] |= members[upper]
  return { has: (byte) => (members[byte] === 1) !== negated, end: at + 1 }
}
