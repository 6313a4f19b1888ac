/** Seeded random trees, walked on every back end and judged by find, bash and git on the disk. */
import { describe, expect, it } from "@effect/vitest"
import { Walker } from "@pathkit/entries/index"
import { backEnds, disk } from "@pathkit/harness/backEnds"
import { bashGlobs, gitInit, gitKeeps, hasBashJudge } from "@pathkit/harness/judges"
import { type Random, seeded } from "@pathkit/harness/random"
import { type Fixture, type Node, symlink } from "@pathkit/memory/Fixture"
import { Effect } from "effect"
import { spawnSync } from "node:child_process"
import { under } from "./observe.js"

const hasGnuFind = spawnSync("find", ["--version"], { encoding: "utf8" }).stdout?.includes("GNU")

const names = ["a", "b", "ab", "a.js", "b.js", "a-b", ".h", "c d", "[x]", "ж", "Z.log"]

const randomTree = (random: Random, extra: (depth: number) => Fixture, depth = 0): Fixture => {
  const tree: Record<string, Node> = {}
  for (let count = depth === 0 ? 7 : random.int(6); count > 0; count--) {
    tree[random.pick(names)] = depth < 4 && random.chance(0.5) ? randomTree(random, extra, depth + 1) : ""
  }
  return { ...tree, ...extra(depth) }
}

const several = (random: Random, most: number, make: () => string) => Array.from({ length: 1 + random.int(most) }, make)

/** Has `judge` answer on the disk, and expects the same of `ours` on each back end. */
const agree = <E, R>(
  tree: Fixture,
  judge: (root: string) => unknown,
  ours: (root: string) => Effect.Effect<unknown, E, R>,
) =>
  Effect.gen(function* () {
    const expected = yield* disk.withTree(tree, (root) => Effect.sync(() => judge(root)))
    for (const { name, withTree } of backEnds) expect(yield* withTree(tree, ours), name).toEqual(expected)
  })

const byNames = (left: string, right: string) =>
  Buffer.compare(Buffer.from(left.replaceAll("/", "\0")), Buffer.from(right.replaceAll("/", "\0")))

const depthOf = (path: string) => path.split("/").filter(Boolean).length

const orders: Record<Walker.Order, (left: string, right: string) => number> = {
  pre: byNames,
  any: byNames,
  breadth: (left, right) => depthOf(left) - depthOf(right) || byNames(left, right),
  post: (left, right) =>
    left.endsWith("/") && right.startsWith(left)
      ? 1
      : right.endsWith("/") && left.startsWith(right)
        ? -1
        : byNames(left, right),
}

describe.each([1, 2, 3, 4, 5, 6])("with seed %i", (seed) => {
  it.effect.runIf(hasGnuFind)("walks find what find does, in each order (needs GNU find)", () => {
    const random = seeded(seed)
    const target = (depth: number) => "../".repeat(random.int(depth + 1)) + random.pick([".", "link", "a", "b", "ab"])
    const tree = randomTree(random, (depth) => (random.chance(0.3) ? { link: symlink(target(depth)) } : {}))
    const variants = (["pre", "post", "breadth", "any"] as const).flatMap((order) => [
      { order, followLinks: false, minDepth: 1, maxDepth: 99 },
      { order, followLinks: true, minDepth: 1, maxDepth: 99 },
      { order, followLinks: false, minDepth: 2, maxDepth: 3 },
    ])
    const find = (root: string, { followLinks, maxDepth, minDepth, order }: (typeof variants)[number]) => {
      const print = ["-type", "d", "-printf", "%P/\\0", "-o", "-printf", "%P\\0"]
      const args = [followLinks ? "-L" : "-H", root, "-mindepth", `${minDepth}`, "-maxdepth", `${maxDepth}`, ...print]
      return spawnSync("find", args, { encoding: "utf8" }).stdout.split("\0").slice(0, -1).sort(orders[order])
    }
    return agree(
      tree,
      (root) => variants.map((variant) => find(root, variant)),
      (root) =>
        Effect.forEach(variants, (variant) =>
          Effect.gen(function* () {
            const options = { ...variant, onError: "skip" } as const
            const paths = yield* under(root, Walker.walk(root, options))
            // The path that makes no entries agrees with the one that does.
            const files = yield* under(root, Walker.files(root, options))
            const filtered = yield* under(
              root,
              Walker.walk(root, { ...options, filter: ({ type }) => type === "File" }),
            )
            if (variant.order === "any") for (const found of [paths, files, filtered]) found.sort(byNames)
            expect(files).toEqual(filtered)
            return paths
          }),
        ),
    )
  })

  it.effect.runIf(hasBashJudge)("globs find what bash does (needs bash 5.2)", () => {
    const random = seeded(seed)
    const parts = ["*", "*", "**", "a*", "?", "*.js", "[ab]", "{a,.h}", "@(a|b)*", "!(a*)", ".*", "\\[x\\]", "a", "c d"]
    const pattern = () => several(random, 3, () => random.pick(parts)).join("/") + random.pick(["", "", "/"])
    const patterns = Array.from({ length: 30 }, pattern)
    return agree(
      randomTree(random, () => ({})),
      (root) => [false, true].map((hidden) => bashGlobs(root, patterns, { hidden })),
      (root) =>
        Effect.forEach([false, true], (hidden) =>
          Effect.forEach(patterns, (pattern) =>
            Effect.map(under(root, Walker.glob(root, pattern, { hidden })), (paths) => paths.sort()),
          ),
        ),
    )
  })

  it.effect("gitignore keeps what git does, from the top and from below it", () => {
    const random = seeded(seed)
    const parts = ["a", "b", "ab", "*.js", "a*", "**", "?", ".h", "*.log", "\\[x]", "c d"]
    const rule = () =>
      random.pick(["", "", "!", "/", "!/"]) +
      several(random, 2, () => random.pick(parts)).join("/") +
      random.pick(["", "", "/"])
    const rules = () => several(random, 3, rule).join("\n")
    const subtree = () => randomTree(random, () => (random.chance(0.5) ? { ".gitignore": rules() } : {}))
    const tree = { ".git/info/exclude": rules(), ".gitignore": rules(), x: subtree(), "y/z": subtree() }
    const starts = ["", "x/", "y/z/"]
    return agree(
      tree,
      (root) => (gitInit(root), starts.map((start) => gitKeeps(root + start))),
      (root) =>
        Effect.forEach(starts, (start) =>
          Effect.map(under(root + start, Walker.files(root + start, { gitignore: true })), (paths) => paths.sort()),
        ),
    )
  })
})
