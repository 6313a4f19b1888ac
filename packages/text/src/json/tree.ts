/** Where each value of valid JSON text lies. */
import { forEachToken, isComment } from "./tokens.js"

export interface Node {
  readonly start: number
  end: number
  /** Those of an object or an array. */
  readonly members: Array<Member> | undefined
}

/** A property, or an item, whose key is its index. */
export interface Member {
  readonly key: string
  readonly start: number
  readonly node: Node
  /** The index of the comma after it. */
  comma: number | undefined
}

export const treeOf = (text: string): Node => {
  const top: Array<Member> = []
  const open: Array<Node> = []
  let name: { readonly key: string; readonly start: number } | undefined
  forEachToken(text, (token, start) => {
    if (token === ":" || isComment(token)) return
    const parent = open.at(-1)
    const siblings = parent?.members ?? top
    if (token === ",") siblings[siblings.length - 1].comma = start
    else if (token === "]" || token === "}") (open.pop() as Node).end = start + 1
    else if (parent && text[parent.start] === "{" && !name) name = { key: JSON.parse(token) as string, start }
    else {
      const node: Node = { start, end: start + token.length, members: token === "[" || token === "{" ? [] : undefined }
      siblings.push({ key: name?.key ?? String(siblings.length), start: name?.start ?? start, node, comma: undefined })
      name = undefined
      if (node.members) open.push(node)
    }
  })
  return top[0].node
}
