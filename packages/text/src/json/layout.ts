/** The white space and comments between the values of JSON text. */
import { forEachToken, isComment, withoutComments } from "./tokens.js"
import type { Member, Node } from "./tree.js"

/** The habits of a file, which what is added to it follows. */
export interface Style {
  readonly lineEnd: string
  /** One level of indentation. */
  readonly unit: string
  /** What follows a colon, and a comma within a line. */
  readonly space: string
}

/** The indentation of the line that a value starts, or `undefined` where it shares its line with its neighbours. */
export type Indent = string | undefined

export const styleOf = (text: string): Style => {
  const bare = withoutComments(text).trim()
  const unit = /[\r\n]([ \t]+)\S/.exec(bare)?.[1] ?? (/^(?:\{\s*\}|\[\s*\])$/.test(bare) ? "  " : "")
  const space = /":( ?)/.exec(bare)?.[1] ?? (unit === "" ? "" : " ")
  return { lineEnd: /\r\n?|\n/.exec(text)?.[0] ?? "\n", unit, space }
}

const lastBreak = (text: string): number => Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r"))

/** The indentation of the line that holds the index `at`. */
export const indentAt = (text: string, at: number): string => {
  let start = at
  while (start > 0 && text[start - 1] !== "\n" && text[start - 1] !== "\r") start--
  return /^[ \t]*/.exec(text.slice(start, at))?.[0] ?? ""
}

/** The gap before the member at `index`, or before the closing bracket. */
const gapBefore = (text: string, { end, members = [], start }: Node, index: number): string => {
  const previous: Member | undefined = members[index - 1]
  const from = !previous ? start + 1 : previous.comma === undefined ? previous.node.end : previous.comma + 1
  return text.slice(from, members[index]?.start ?? end - 1)
}

/** How the members of `node` are indented. Without any, they would be as `JSON.stringify` has them. */
export const innerIndent = (text: string, node: Node | undefined, outer: Indent, { unit }: Style): Indent => {
  const gap = node ? gapBefore(text, node, Math.max((node.members?.length ?? 0) - 1, 0)) : ""
  if (node?.members?.length) return lastBreak(gap) < 0 ? undefined : indentAt(gap, gap.length)
  return outer === undefined ? undefined : outer + unit
}

/** The comments at the start of a gap that end a line. They are about what is before them. */
const remark = /^(?:[ \t]*\/\*(?:(?!\*\/).)*\*\/)*(?:[ \t]*\/\/[^\r\n]*)?(?=[ \t]*(?:[\r\n]|$))/

/** A member of the new container: its text, and the index of the old member that it stands for. */
export interface Row {
  readonly text: string
  readonly origin: number | undefined
}

/** The text between the brackets of a new container. */
export const fill = (rows: ReadonlyArray<string>, outer: Indent, { lineEnd, space, unit }: Style): string => {
  if (rows.length === 0 || outer === undefined) return rows.join(`,${space}`)
  return `${rows.map((row) => `${lineEnd}${outer}${unit}${row}`).join(",")}${lineEnd}${outer}`
}

/**
 * The text between the brackets of `node`, with `rows` for its members. Each takes its comments along. A member that goes
 * takes only those on its own line, since one above it may head a group.
 */
export const refill = (text: string, node: Node, rows: ReadonlyArray<Row>, outer: Indent, style: Style): string => {
  const { members = [] } = node
  const gaps = Array.from({ length: members.length + 1 }, (_, index) => gapBefore(text, node, index))
  const beforeComma = ({ comma, node }: Member): string => text.slice(node.end, comma ?? node.end)
  if (rows.length === members.length && rows.every(({ origin }, index) => origin === index)) {
    const rest = (member: Member): string => (member.comma === undefined ? "" : `${beforeComma(member)},`)
    return gaps[0] + rows.map((row, index) => row.text + rest(members[index]) + gaps[index + 1]).join("")
  }
  if (members.length === 0) {
    const comments = gaps[0].trimEnd()
    const texts = rows.map((row) => row.text)
    return comments + fill(texts, outer ?? (lastBreak(gaps[0]) < 0 ? undefined : indentAt(text, node.start)), style)
  }

  // In `[1, /* two */ 2]` the comment is about what follows.
  const remarks = gaps.map((gap, index) =>
    index < members.length && lastBreak(gap) < 0 ? "" : (remark.exec(gap)?.[0] ?? ""),
  )
  const leads = gaps.map((gap, index) => gap.slice(remarks[index].length))
  const spaceOf = (lead: string): string => lead.slice(0, lead.length - lead.trimStart().length)
  const inner = innerIndent(text, node, outer, style)
  const separator = inner !== undefined ? style.lineEnd + inner : members.length > 1 ? spaceOf(leads[1]) : style.space

  const kept = new Set(rows.map(({ origin }) => origin))
  /** The comments above members that go, by the index of the next that stays. */
  const orphans = new Map<number, string>()
  for (let index = 0, comments = ""; index <= members.length; index++) {
    if (index < members.length && !kept.has(index)) comments += leads[index].trimEnd()
    else if (comments !== "") {
      orphans.set(index, comments)
      comments = ""
    }
  }

  /** `comments` and then `gap`, on a new line if it would otherwise become part of a comment. */
  const then = (comments: string, gap: string): string =>
    comments.slice(lastBreak(comments) + 1).includes("//") && !/^[ \t]*[\r\n]/.test(gap)
      ? comments + style.lineEnd + (inner ?? "") + gap.trimStart()
      : comments + gap
  const finalComma = members[members.length - 1].comma !== undefined
  let result = ""
  let pending = remarks[0]
  rows.forEach(({ origin, text }, index) => {
    const lead = origin === undefined ? "" : leads[origin]
    const orphaned = orphans.get(origin ?? -1) ?? ""
    const space = index === 0 && orphaned === "" ? spaceOf(leads[0]) : origin ? spaceOf(lead) : separator
    const after = origin === undefined ? "" : beforeComma(members[origin])
    const comma = index < rows.length - 1 || finalComma
    result += then(pending, then(orphaned, space + lead.trimStart())) + text
    result += comma ? `${after},` : after.trim() === "" ? "" : after
    pending = origin === undefined ? "" : remarks[origin + 1]
  })
  result += then(pending, then(orphans.get(members.length) ?? "", leads[members.length]))
  return result.trim() === "" ? "" : result
}

/** The same tokens, laid out as by `JSON.stringify` with `width` spaces for each level. */
export const reindent = (text: string, width: number): string => {
  const { lineEnd } = styleOf(text)
  const parts: Array<string> = []
  let [depth, previous, previousEnd] = [0, "", 0]
  let mustBreak = false
  forEachToken(text, (token, start) => {
    const closes = token === "]" || token === "}"
    const opened = previous === "[" || previous === "{"
    if (closes) depth--
    const comment = isComment(token)
    const breaks = comment
      ? lastBreak(text.slice(previousEnd, start)) >= 0
      : mustBreak || (width > 0 && (closes ? !opened : opened || previous === ","))
    const space = comment || (previous === ":" && width > 0) ? " " : ""
    parts.push(parts.length === 0 ? "" : breaks ? lineEnd + " ".repeat(depth * width) : space, token)
    if (token === "[" || token === "{") depth++
    if (!comment) previous = token
    previousEnd = start + token.length
    mustBreak = token.startsWith("//") || (comment && previous === "")
  })
  return parts.join("") + lineEnd
}
