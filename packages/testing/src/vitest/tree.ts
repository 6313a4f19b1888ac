/** Fixtures in one flat form, so that two spellings of a tree compare as equal and a diff has a line for each name. */
import type { Fixture } from "@pathkit/memory/Fixture"
import { attributeNames, type Attributes, bytesOf } from "@pathkit/memory/fixture/nodes"
import { Plan, type Planned, type PlannedDirectory } from "@pathkit/memory/fixture/plan"
import { showMode, showPath, textOf } from "../intercept/describe.js"

/** By path. Keys start at the same place whether or not they start with `/`. */
export type Tree = ReadonlyMap<string, Planned>

/** Throws a `FileError` for what is no fixture. */
export const flatten = (fixture: Fixture): Tree => {
  const plan = new Plan("posix", "/")
  plan.add(fixture, plan.top)
  const tree = new Map<string, Planned>()
  const directories: Array<PlannedDirectory> = [plan.top]
  for (const { children, path } of directories) {
    for (const child of children.values()) {
      tree.set(path.slice(1) + child.name, child)
      if (child.type === "Directory") directories.push(child)
    }
  }
  return tree
}

/** Text as it is. Other bytes in rows of hexadecimal, after a line that no text is likely to have. */
export const showContents = (contents: string | Uint8Array): string => {
  const bytes = bytesOf(contents)
  const text = bytes.includes(0) ? undefined : textOf(bytes)
  if (text !== undefined) return text
  const digits = Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(" ")
  return `\u2400 ${bytes.length} bytes\n${digits.replace(/(.{47}) /g, "$1\n")}`
}

const showAttribute = (name: keyof Attributes, value: number | Date | undefined): string => {
  if (value === undefined) return `the default ${name}`
  return `${name} ${value instanceof Date ? value.toISOString() : name === "mode" ? showMode(value) : value}`
}

const linesOf = (path: string, node: Planned, asked: Attributes): Array<string> => {
  const attributes = attributeNames
    .filter((name) => name in asked)
    .map((name) => showAttribute(name, node.attributes[name]))
  const suffix = attributes.length > 0 ? `  (${attributes.join(", ")})` : ""
  if (node.type === "Directory") return [`${showPath(`${path}/`)}${suffix}`]
  if (node.type === "SymbolicLink") return [`${showPath(path)} -> ${showPath(node.target)}${suffix}`]
  const lines = showContents(node.contents).split(/(?<=\n)/)
  return [
    `${showPath(path)}${suffix}`,
    ...lines.map((line) => `  | ${JSON.stringify(line).slice(1, -1).replaceAll('\\"', '"')}`),
  ]
}

/** The entries of `tree` at `paths`, with the attributes that `expected` gives for them, and no others. */
export const render = (tree: Tree, paths: Iterable<string>, expected: Tree): string =>
  [...paths]
    .sort()
    .flatMap((path) => {
      const node = tree.get(path)
      return node ? linesOf(path, node, expected.get(path)?.attributes ?? {}) : []
    })
    .join("\n")
