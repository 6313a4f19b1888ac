import { isRoot } from "@pathkit/driver/paths/locate"
import { encodeText } from "@pathkit/path/path/bytes"
import { printable } from "@pathkit/path/path/quote"
import type { RenderOptions, Tree } from "./types.js"

const lines = { branch: "├── ", last: "└── ", trunk: "│   " }
const asciiLines = { branch: "|-- ", last: "`-- ", trunk: "|   " }

const octal = (character: string): string =>
  Array.from(encodeText(character), (byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("")

const plainLabel = <A>({ name, target }: Tree<A>, slashes: boolean): string => {
  const shown = slashes || isRoot(name) ? name : name.replace(/\/$/, "")
  return printable(target === undefined ? shown : `${shown} -> ${target}`, octal)
}

export const draw = <A>(tree: Tree<A>, options: RenderOptions<A> = {}): string => {
  const { ascii, label = (_, plain) => plain, slashes = false } = options
  const { branch, last, trunk } = ascii ? asciiLines : lines
  const drawn: Array<string> = []
  const waiting = [{ node: tree, lead: "", indent: "" }]
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { indent, lead, node } = next
    drawn.push(lead + label(node, plainLabel(node, slashes)))
    for (let index = node.children.length - 1; index >= 0; index--) {
      const isLast = index === node.children.length - 1
      const child = node.children[index]
      waiting.push({ node: child, lead: indent + (isLast ? last : branch), indent: indent + (isLast ? "    " : trunk) })
    }
  }
  return drawn.join("\n")
}
