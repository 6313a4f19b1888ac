/** The tokens of JSON text, which may have comments. It judges nothing: `JSON.parse` does that. */

/** The index after the string that starts at `start`. A regular expression would run out of stack on a long one. */
const endOfString = (text: string, start: number): number => {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let backslashes = 0
    while (text[end - 1 - backslashes] === "\\") backslashes++
    if (backslashes % 2 === 0) return end + 1
  }
  return text.length
}

export const isComment = (token: string): boolean => token.startsWith("//") || token.startsWith("/*")

/** Calls `visit` with each string, other value, punctuation mark and comment. It stops at a comment without an end. */
export const forEachToken = (text: string, visit: (token: string, start: number) => void): void => {
  const next = /\/\/[^\r\n]*|\/\*|[^\s"/,:[\]{}]+|\S/g
  for (let found = next.exec(text); found; found = next.exec(text)) {
    if (found[0] === '"') next.lastIndex = endOfString(text, found.index)
    else if (found[0] === "/*") next.lastIndex = text.indexOf("*/", found.index + 2) + 2
    if (next.lastIndex <= found.index + found[0].length - 1) return
    visit(text.slice(found.index, next.lastIndex), found.index)
  }
}

/** `text` with spaces in place of its comments and final commas, so that every line and column stays. */
export const withoutComments = (text: string): string => {
  const parts: Array<string> = []
  let done = 0
  let previous = ","
  /** Where in `parts` the comma is, if the last token was one that follows a value. */
  let comma: number | undefined
  forEachToken(text, (token, start) => {
    const comment = isComment(token)
    if (comment || token === ",") {
      parts.push(text.slice(done, start), comment ? token.replace(/[^\r\n]/g, " ") : token)
      done = start + token.length
    }
    if (comment) return
    if (comma !== undefined && (token === "]" || token === "}")) parts[comma] = " "
    comma = token === "," && !"[{,:".includes(previous) ? parts.length - 1 : undefined
    previous = token
  })
  return parts.join("") + text.slice(done)
}
