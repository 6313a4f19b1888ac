/**
 * Editing JSON text in place. What a schema makes of the value before a change is compared with what it makes of the
 * value after it, and only the difference is written. So all that the schema leaves out or respells stays.
 *
 * `jsonc-parser` judges this in the tests, but cannot do the job: its `modify` sets one path at a time and parses the
 * whole text for each, lays out the neighbours of what it adds anew, and cannot move an item with its text.
 */
import { fill, type Indent, indentAt, innerIndent, refill, type Row, styleOf } from "./layout.js"
import { pair } from "./pair.js"
import { withoutComments } from "./tokens.js"
import { type Node, treeOf } from "./tree.js"
import { at, equal, faithful, isContainer, partsOf, type Version } from "./values.js"

/**
 * How much is written: what differs; also all else that the schema encodes, as one that upgrades an old form needs; or
 * that alone, in each object that changed, for a schema whose result depends on properties that it does not write.
 */
export type Extent = "difference" | "all" | "only"

/** A value in the text, and what it was to the program. */
interface Old extends Version {
  readonly node: Node
  /** One for each member of `node`. */
  readonly parts: ReadonlyArray<Old> | undefined
}

/** The keys of `after` in the order that the change gave them, which a schema may not keep. */
const keysAsGiven = ({ json, value }: Version): Array<string> => {
  const keys = Object.keys(json as object)
  const given = Object.keys(isContainer(value) ? value : {}).filter((key) => at(json, key) !== undefined)
  return given.length === keys.length ? given : keys
}

/** The members of a changed object: the index of each old one that stays, and the key of each new one. */
const arrange = (old: Old, after: Version, extent: Extent): Array<number | string> => {
  const keys = (old.node.members ?? []).map(({ key }) => key)
  const indexOf = new Map(keys.map((key, index) => [key, index]))
  const dropsUnknown = extent === "only" && !equal(old.json, after.json)
  const stays = (key: string): boolean =>
    at(after.json, key) !== undefined || (at(old.json, key) === undefined && !dropsUnknown)

  // The schema has the same order for both versions, unless it is a record that the change has sorted.
  const shared = (one: unknown, other: unknown): Array<string> =>
    Object.keys(one ?? {}).filter((key) => indexOf.has(key) && at(other, key) !== undefined)
  const [was, is] = [shared(old.json, after.json), shared(after.json, old.json)]
  const slots = new Set(equal(was, is) ? [] : was.map((key) => indexOf.get(key)))
  let sorted = 0
  const order = keys.flatMap((key, index) =>
    slots.has(index) ? (indexOf.get(is[sorted++]) ?? []) : stays(key) ? index : [],
  )

  // A new key goes before the old one that follows it. JavaScript puts a whole number first, whatever was meant.
  const ahead = new Map<number | undefined, Array<string>>()
  const numbers: Array<string> = []
  let waiting: Array<string> = []
  for (const key of keysAsGiven(after)) {
    if (indexOf.has(key)) {
      ahead.set(indexOf.get(key), waiting)
      waiting = []
    } else if (extent !== "difference" || !equal(at(old.json, key), at(after.json, key))) {
      ;(/^\d+$/.test(key) ? numbers : waiting).push(key)
    }
  }
  return [...order.flatMap((index) => [...(ahead.get(index) ?? []), index]), ...waiting, ...numbers]
}

/** Call it before the change runs, which may alter `before.value` itself. The function throws for what has no JSON form. */
export const editorOf = (text: string, before: Version): ((after: Version, extent: Extent) => string) => {
  const style = styleOf(text)
  const source = ({ end, start }: Node): string => text.slice(start, end)
  const parsed = (node: Node): unknown => JSON.parse(node.members ? withoutComments(source(node)) : source(node))
  const fits = (node: Node, json: unknown): boolean =>
    isContainer(json) && text[node.start] === (Array.isArray(json) ? "[" : "{")

  /** By the object that it became, so that one which is moved takes its text along. */
  const known = new Map<unknown, Old>()
  const link = (node: Node, version: Version): Old => {
    const parts = fits(node, version.json) ? partsOf(version) : undefined
    const matches = parts && (!Array.isArray(version.json) || parts.size === node.members?.length)
    const last = new Map(matches ? node.members?.map(({ key, node }) => [key, node]) : [])
    const linked = matches
      ? node.members?.map(({ key, node }) => link(node, (last.get(key) === node && parts.get(key)) || unknown))
      : undefined
    const old = { node, json: version.json, value: version.value, parts: linked }
    if (linked && isContainer(old.value)) known.set(old.value, old)
    return old
  }
  const unknown: Version = { json: undefined, value: undefined }
  const root = link(treeOf(text), before)

  return (after, extent) => {
    const container = (old: Old, after: Version, indent: Indent): string => {
      const { members = [] } = old.node
      const olds =
        old.parts ??
        members.map(({ node }) =>
          link(node, Array.isArray(after.json) ? { json: parsed(node), value: undefined } : unknown),
        )
      const parts = partsOf(after)
      const inner = innerIndent(text, old.node, indent, style)
      let rows: Array<Row>
      if (Array.isArray(after.json)) {
        const items = [...parts.values()]
        const pairs = pair(olds, items)
        rows = items.map((item, index) => {
          const origin = pairs[index]
          return { origin, text: write(String(index), item, olds[origin ?? -1], inner) }
        })
      } else {
        // Of two equal keys the last counts, so the other is left as it is.
        const counts = new Map(members.map(({ key }, index) => [key, index]))
        rows = arrange(old, after, extent).map((origin) => {
          if (typeof origin === "string") return { origin: undefined, text: property(origin, parts, inner) }
          const { key, node, start } = members[origin]
          const part = counts.get(key) === origin ? parts.get(key) : undefined
          return {
            origin,
            text: text.slice(start, node.start) + (part ? write(key, part, olds[origin], inner) : source(node)),
          }
        })
      }
      return text[old.node.start] + refill(text, old.node, rows, indent, style) + text[old.node.end - 1]
    }

    const property = (key: string, parts: Map<string, Version>, indent: Indent): string =>
      `${JSON.stringify(key)}:${style.space}${write(key, parts.get(key) ?? unknown, undefined, indent)}`

    const edited = (key: string, after: Version, old: Old | undefined, indent: Indent): string => {
      const { json } = after
      // Items that the schema cannot tell apart may still have changed places.
      const untouched = old && extent === "difference" && (old.value === after.value || !old.parts)
      if (untouched && equal(old.json, json, true)) return source(old.node)
      if (old && fits(old.node, json)) return container(old, after, indent)
      if (!isContainer(json))
        return old && !old.node.members && parsed(old.node) === json
          ? source(old.node)
          : JSON.stringify(faithful(key, json))
      const parts = partsOf(after)
      const inner = innerIndent(text, undefined, indent, style)
      return Array.isArray(json)
        ? `[${fill(
            Array.from(parts, ([key, part]) => write(key, part, undefined, inner)),
            indent,
            style,
          )}]`
        : `{${fill(
            Array.from(parts.keys(), (key) => property(key, parts, inner)),
            indent,
            style,
          )}}`
    }

    const write = (key: string, after: Version, old: Old | undefined, indent: Indent): string => {
      const moved = old?.value === after.value ? undefined : known.get(after.value)
      if (moved === undefined || !fits(moved.node, after.json)) return edited(key, after, old, indent)
      if (indent === undefined || !source(moved.node).includes(style.lineEnd)) return edited(key, after, moved, indent)
      const former = indentAt(text, moved.node.start)
      return edited(key, after, moved, former).replaceAll(style.lineEnd + former, style.lineEnd + indent)
    }

    const spread = style.unit !== "" || /[\r\n]/.test(source(root.node))
    return text.slice(0, root.node.start) + write("", after, root, spread ? "" : undefined) + text.slice(root.node.end)
  }
}
