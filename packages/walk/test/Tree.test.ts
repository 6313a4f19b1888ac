import { describe, expect, it } from "@effect/vitest"
import { Filter, Tree, Walker } from "@pathkit/entries/index"
import { backEnds } from "@pathkit/harness/backEnds"
import { symlink } from "@pathkit/memory/Fixture"
import { Effect } from "effect"
import fc from "fast-check"
import { collect, empties } from "./observe.js"

const sample = { ...empties("a/b/c/x.md", "a/b/c/y.ts", "d/e/", "f/g.md"), link: symlink("f") }

const drawn = <A>(tree: Tree.Tree<A>, options?: Tree.RenderOptions<A>) =>
  Tree.render(tree, options).split("\n").slice(1)

const relatives = (tree: Tree.Tree) => Tree.flatten(Tree.map(tree, (entry) => entry.relative)).join(" ")

describe.each(backEnds)("on $name", ({ withTree }) => {
  const withSample = (check: (tree: Tree.Tree, root: string) => void) =>
    withTree(sample, (root) => Effect.map(Walker.tree(root), (tree) => check(tree, root)))

  it.effect("draws as the tree command does", () =>
    withSample((tree, root) =>
      expect(Tree.render(tree).split("\n")).toEqual([
        root.slice(0, -1),
        "├── a",
        "│   └── b",
        "│       └── c",
        "│           ├── x.md",
        "│           └── y.ts",
        "├── d",
        "│   └── e",
        "├── f",
        "│   └── g.md",
        "└── link -> f",
      ]),
    ),
  )

  it.effect("drops empty directories and collapses chains", () =>
    withSample((tree) =>
      expect(drawn(Tree.collapse(Tree.dropEmpty(tree)), { ascii: true, slashes: true })).toEqual([
        "|-- a/b/c/",
        "|   |-- x.md",
        "|   `-- y.ts",
        "|-- f/",
        "|   `-- g.md",
        "`-- link -> f",
      ]),
    ),
  )

  it.effect("prunes, folds and labels", () =>
    withSample((tree) => {
      const pruned = Tree.prune(tree, (entry) => entry.name === "b" || entry.name === "d")
      expect(relatives(pruned)).toBe("./ a/ f/ f/g.md link")
      const size = Tree.fold((_, sizes: ReadonlyArray<number>) => sizes.reduce((sum, size) => sum + size, 1))
      expect(drawn(pruned, { label: (node, plain) => `${plain} (${size(node)})` })[1]).toBe("├── f (2)")
    }),
  )

  it.effect("holds what the walk emits, and the directories that lead to it", () =>
    withTree(sample, (root) =>
      Effect.gen(function* () {
        const whole = yield* Walker.tree(root)
        expect(Tree.flatten(whole)).toEqual(yield* collect(Walker.walk(root, { minDepth: 0 })))
        const documents = yield* Walker.tree(root, { filter: Filter.extension("md"), minDepth: 0 })
        expect(relatives(documents)).toBe("./ a/ a/b/ a/b/c/ a/b/c/x.md f/ f/g.md")
        expect(documents).toEqual(Tree.filter(whole, (entry) => entry.name.endsWith(".md")))
      }),
    ),
  )

  it.effect("is one node for a file, and fails without a root", () =>
    withTree(sample, (root) =>
      Effect.gen(function* () {
        expect(Tree.render(yield* Walker.tree(`${root}f/g.md`))).toBe(`${root}f/g.md`)
        expect((yield* Effect.flip(Walker.tree(`${root}no`, { onError: "skip" }))).reason).toBe("NotFound")
      }),
    ),
  )
})

const leaf = (name: string): Tree.Tree<number> => ({ name, type: "File", value: name.length, children: [] })
const directory = (children: Array<Tree.Tree<number>>): Tree.Tree<number> => ({
  name: "d/",
  type: "Directory",
  value: children.length,
  children,
})

it("lets no name forge a line or reach the terminal", () => {
  expect(drawn(directory([leaf("a\n\x1bcaf\udce9😀")]))).toEqual(["└── a\\012\\033caf\\351😀"])
  expect(drawn(directory([leaf("a\u2028b\u202ec")]))).toEqual(["└── a\\342\\200\\250b\\342\\200\\256c"])
})

it("overflows no stack on a chain of 20,000", () => {
  let tree = directory([leaf("f")])
  for (let depth = 0; depth < 20_000; depth++) tree = directory([tree])
  expect(Tree.flatten(Tree.dropEmpty(Tree.map(tree, String)))).toHaveLength(20_002)
  expect(drawn(Tree.collapse(tree))).toHaveLength(2)
})

it("keeps its laws", () => {
  const { node } = fc.letrec<{ node: Tree.Tree<number> }>((tie) => ({
    node: fc.oneof({ maxDepth: 5 }, fc.string().map(leaf), fc.array(tie("node"), { maxLength: 2 }).map(directory)),
  }))
  const files = (tree: Tree.Tree<number>) =>
    Tree.fold(tree, ({ name, type }, below: ReadonlyArray<Array<string>>) =>
      type === "File" ? [name] : below.flat().map((path) => name + path),
    )
  const laws = fc.property(fc.array(node).map(directory), (tree) => {
    expect(Tree.flatten(Tree.map(tree, (value) => value * 2))).toEqual(Tree.flatten(tree).map((value) => value * 2))
    expect(Tree.collapse(Tree.collapse(tree))).toEqual(Tree.collapse(tree))
    expect(files(Tree.collapse(Tree.dropEmpty(tree)))).toEqual(files(tree))
  })
  fc.assert(laws, { seed: 4 })
})
