/**
 * A walk as a value, from `Walker.tree`. Nothing here touches a filesystem, and no depth overflows the stack.
 *
 * @module
 */
import { dual } from "effect/Function"
import { draw } from "./tree/draw.js"
import type { RenderOptions, Tree } from "./tree/types.js"

export type { RenderOptions, Tree }

/**
 * Reduces a tree from the leaves up: `f` gets each node with the results of its children.
 *
 * @example
 * Effect.map(
 *   Walker.tree("."),
 *   Tree.fold((_, heights: ReadonlyArray<number>) => 1 + heights.reduce((a, b) => Math.max(a, b), 0)),
 * )
 */
export const fold: {
  <A, B>(f: (node: Tree<A>, children: ReadonlyArray<B>) => B): (self: Tree<A>) => B
  <A, B>(self: Tree<A>, f: (node: Tree<A>, children: ReadonlyArray<B>) => B): B
} = dual(2, <A, B>(self: Tree<A>, f: (node: Tree<A>, children: ReadonlyArray<B>) => B): B => {
  const open = [{ node: self, results: [] as Array<B> }]
  for (;;) {
    const { node, results } = open[open.length - 1]
    if (results.length < node.children.length) {
      open.push({ node: node.children[results.length], results: [] })
      continue
    }
    const result = f(node, results)
    open.pop()
    if (open.length === 0) return result
    open[open.length - 1].results.push(result)
  }
})

/**
 * The same shape with other values.
 *
 * Law: `flatten(map(tree, f))` is `flatten(tree).map(f)`.
 *
 * @example
 * Effect.map(Walker.tree("."), Tree.map((entry) => entry.relative))
 */
export const map: {
  <A, B>(f: (value: A, node: Tree<A>) => B): (self: Tree<A>) => Tree<B>
  <A, B>(self: Tree<A>, f: (value: A, node: Tree<A>) => B): Tree<B>
} = dual(2, <A, B>(self: Tree<A>, f: (value: A, node: Tree<A>) => B) =>
  fold<A, Tree<B>>(self, (node, children) => ({ ...node, value: f(node.value, node), children })),
)

/** Drops each node below the root that `keeps` refuses, once its own children have been decided. */
const retain = <A>(self: Tree<A>, keeps: (node: Tree<A>, original: Tree<A>) => boolean): Tree<A> =>
  fold<A, Tree<A>>(self, (node, children) => ({
    ...node,
    children: children.filter((child, index) => keeps(child, node.children[index])),
  }))

/** A choice among the nodes of a tree, called directly or in a pipe. */
export interface Select {
  <A>(predicate: (value: A, node: Tree<A>) => boolean): (self: Tree<A>) => Tree<A>
  <A>(self: Tree<A>, predicate: (value: A, node: Tree<A>) => boolean): Tree<A>
}

/**
 * The nodes that pass, the directories that lead to them, and the root: what a walk's `filter` would have given.
 *
 * @example
 * Effect.map(Walker.tree("."), Tree.filter((entry) => entry.name.endsWith(".md")))
 */
export const filter: Select = dual(2, <A>(self: Tree<A>, predicate: (value: A, node: Tree<A>) => boolean) =>
  retain(self, (node, original) => node.children.length > 0 || predicate(node.value, original)),
)

/** The tree without the nodes that pass, and without all that is below them. The root stays. */
export const prune: Select = dual(2, <A>(self: Tree<A>, predicate: (value: A, node: Tree<A>) => boolean) =>
  retain(self, (node, original) => !predicate(node.value, original)),
)

/** The tree without the directories that hold nothing, or only such directories. The root stays. */
export const dropEmpty = <A>(self: Tree<A>): Tree<A> => filter(self, (_, node) => node.type !== "Directory")

/**
 * Makes one node of each chain of directories that hold only the next: `a/`, `b/` and `c/` become `a/b/c/`, with the
 * value and the children of `c/`. The root joins no chain.
 *
 * Law: collapsing twice is collapsing once.
 */
export const collapse = <A>(self: Tree<A>): Tree<A> =>
  fold<A, Tree<A>>(self, (node, children) =>
    node !== self && children.length === 1 && children[0].type === "Directory"
      ? { ...children[0], name: node.name + children[0].name }
      : { ...node, children },
  )

/**
 * Every value, a directory's before its contents, starting with the root's.
 *
 * Law: without a filter, `flatten` of `Walker.tree(root)` is `Walker.walk(root, { minDepth: 0 })`.
 */
export const flatten = <A>(self: Tree<A>): Array<A> => {
  const values: Array<A> = []
  const waiting = [self]
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    values.push(node.value)
    for (let index = node.children.length - 1; index >= 0; index--) waiting.push(node.children[index])
  }
  return values
}

/**
 * The tree as the `tree` command draws it, without the closing count or a final line end. A link shows its target.
 * What `Path.display` would replace is written as its bytes in octal, so that a name cannot forge or reverse a line.
 *
 * @example
 * Effect.map(Walker.tree(".", { gitignore: true }), (tree) => Tree.render(Tree.collapse(tree), { slashes: true }))
 */
export const render: {
  <A>(options?: RenderOptions<A>): (self: Tree<A>) => string
  <A>(self: Tree<A>, options?: RenderOptions<A>): string
} = dual((args) => args[0]?.children !== undefined, draw)
