/** Where text stops being JSON. Runtimes word this differently, often without the place, and some quote the contents. */

/** What is wrong at an index of the text. */
interface Fault {
  readonly index: number
  readonly expected: string
}

const space = /[ \t\r\n]*/y
const scalar = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y
// eslint-disable-next-line no-control-regex
const partOfString = /[^"\\\0-\x1f]+|\\["\\/bfnrt]|\\u[\da-fA-F]{4}/y

const scan = (text: string): Fault | undefined => {
  let index = 0
  const skip = (pattern: RegExp): boolean => {
    pattern.lastIndex = index
    const found = pattern.test(text)
    if (found) index = pattern.lastIndex
    return found
  }
  const take = (character: string): boolean => skip(space) && text[index] === character && ++index > 0
  const restOfString = (): string | undefined => {
    while (skip(partOfString));
    if (text[index] === '"') return void index++
    return text[index] === "\\" ? "a valid escape (write a backslash as \\\\)" : "the closing quote of the string"
  }
  const key = (): string | undefined =>
    take('"') ? (restOfString() ?? (take(":") ? undefined : '":"')) : "a property name in double quotes"

  const closers: Array<string> = []
  for (;;) {
    let expected = closers.at(-1) === "}" ? key() : undefined
    if (expected !== undefined) return { index, expected }
    const closer = take("{") ? "}" : take("[") ? "]" : undefined
    if (closer === undefined) expected = take('"') ? restOfString() : skip(scalar) ? undefined : "a value"
    else if (!take(closer)) {
      closers.push(closer)
      continue
    }
    if (expected !== undefined) return { index, expected }
    while (closers.length > 0 && take(closers[closers.length - 1])) closers.pop()
    if (closers.length === 0) return skip(space) && index === text.length ? undefined : { index, expected: "the end" }
    if (!take(",")) return { index, expected: `"," or "${closers.at(-1)}"` }
  }
}

const hint = (text: string, index: number, comments: boolean): string => {
  if (index === text.length) return ", but the file ends there"
  const wayOut = comments ? "" : ", but the option comments: true allows that"
  if (comments && text.startsWith("/*", index)) return "; the comment that starts there has no end"
  if (/^\/[/*]/.test(text.slice(index, index + 2)))
    return "; JSON has no comments, but the option comments: true allows them"
  const afterComma = "]}".includes(text[index]) && text.slice(0, index).trimEnd().endsWith(",")
  if (afterComma) return `; JSON allows no comma after the last item${wayOut}`
  const point = (text.codePointAt(index) ?? 0).toString(16).toUpperCase().padStart(4, "0")
  return /[!-~]/.test(text[index]) ? "" : `, not U+${point}`
}

/** The place and the nature of the first fault in `text`, as a clause for a message; `undefined` for valid JSON. */
export const jsonFault = (text: string, comments: boolean = false): string | undefined => {
  const fault = scan(text)
  if (fault === undefined) return undefined
  if (text.trim() === "") return "it is empty, and so not valid JSON"
  let [line, lineStart] = [1, 0]
  for (const end of text.slice(0, fault.index).matchAll(/\r\n?|\n/g))
    [line, lineStart] = [line + 1, end.index + end[0].length]
  const place = `line ${line}, column ${fault.index - lineStart + 1}`
  return `it is not valid JSON at ${place}: expected ${fault.expected}${hint(text, fault.index, comments)}`
}
