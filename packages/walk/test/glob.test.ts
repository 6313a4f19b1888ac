import { describe, expect, it } from "@effect/vitest"
import { Walker } from "@pathkit/entries/index"
import { backEnds } from "@pathkit/harness/backEnds"
import { type Fixture, symlink } from "@pathkit/memory/Fixture"
import { Effect } from "effect"
import { collect, empties, spy, under } from "./observe.js"

const dotted = empties(".a/x", ".b", "c/.x", "c/x")
const linked = { "d/f": "", l: symlink("d") }
const odd = empties("a", "b", "😀", "two\nlines/f")
const long = empties("a".repeat(100))

const rows: Array<[patterns: Array<string>, tree: Fixture, expected: Array<string>, options?: Walker.GlobOptions]> = [
  [["ln"], { ln: symlink("gone") }, ["ln"]],
  [["l*"], { ln: symlink("gone") }, ["ln"]],
  [["pics (old)/*"], empties("pics (old)/a.jpg"), ["pics (old)/a.jpg"]],
  [["**/*.js", "!res/**", "res/keep.js"], empties("a.js", "res/x.js", "res/keep.js"), ["a.js", "res/keep.js"]],
  [["**/*.ts", "a/*"], empties("a/x.ts"), ["a/x.ts"]],
  [["*/"], empties("d/", "f"), ["d/"]],
  [["f{1..12}"], empties("f10", "d/7/f"), ["f10"]],
  [["a*a*a*a*a*a*a*a*b"], long, []],
  [["+(a|aa)b"], long, []],
  [["[!a]"], odd, ["b", "😀"]],
  [["?"], odd, ["a", "b", "😀"]],
  [["**/f"], odd, ["two\nlines/f"]],
  [["**"], dotted, ["c/", "c/x"]],
  [["**"], dotted, [".a/", ".a/x", ".b", "c/", "c/.x", "c/x"], { hidden: true }],
  [[".a/*", "**/.x"], dotted, [".a/x", "c/.x"], { hidden: false }],
  [["*/f"], linked, ["d/f"]],
  [["*/f"], linked, ["d/f", "l/f"], { followLinks: true }],
  [["C/X"], dotted, ["c/x"], { ignoreCase: true }],
  [["**"], dotted, ["c/x", "c/"], { order: "post", minDepth: 0 }],
  [["**"], dotted, ["c/"], { ignore: "x" }],
  [["**"], dotted, ["c/x"], { filter: (entry) => entry.type === "File" }],
  [[], dotted, []],
]

describe.each(backEnds)("on $name", ({ withTree }) => {
  for (const [patterns, tree, expected, options] of rows) {
    it.effect(`globs ${JSON.stringify(patterns)} with ${Object.keys(options ?? {}).join(", ") || "no options"}`, () =>
      withTree(tree, (root) =>
        Effect.map(under(root, Walker.glob(root, patterns, options)), (found) => expect(found).toEqual(expected)),
      ),
    )
  }

  it.effect("never reads the root as a pattern, and matches one that is a file by its name", () =>
    withTree(empties("pics (old)/a.jpg"), (root) =>
      Effect.gen(function* () {
        expect(yield* under(root, Walker.glob(`${root}pics (old)`, "*"))).toEqual(["pics (old)/a.jpg"])
        expect(yield* collect(Walker.glob(`${root}pics (old)/a.jpg`, "*.jpg"))).toHaveLength(1)
        expect(yield* collect(Walker.glob(`${root}pics (old)/a.jpg`, "*.png"))).toEqual([])
      }),
    ),
  )

  it.effect.each([
    { patterns: ["**/*.txt", "!out/"], found: ["b.txt"], read: ["", "src/", "src/deep/"] },
    { patterns: ["**/*.txt", "!out"], found: ["b.txt"], read: ["", "src/", "src/deep/"] },
    { patterns: ["src/*"], found: ["src/deep/"], read: ["", "src/"] },
  ])("reads only what could match $patterns", ({ found, patterns, read }) =>
    withTree(empties("out/a.txt", "b.txt", "src/deep/f"), (root) =>
      Effect.gen(function* () {
        const { layer, listed } = spy(root)
        expect(yield* Effect.provide(under(root, Walker.glob(root, patterns)), layer)).toEqual(found)
        expect(listed).toEqual(read)
      }),
    ),
  )

  it.effect.each(["../*.txt", "/etc/*"])("refuses %s, and says to move that part into the root", (pattern) =>
    withTree({}, (root) =>
      Effect.map(Effect.flip(collect(Walker.glob(root, pattern, { onError: "skip" }))), (error) =>
        expect(error).toMatchObject({ reason: "InvalidPattern", message: expect.stringMatching(/move .*root/i) }),
      ),
    ),
  )

  it.effect("matches or refuses a range of a million", () =>
    withTree(empties("f10", "d/7/f"), (root) =>
      Effect.gen(function* () {
        const found = under(root, Walker.glob(root, "d/{1..1000000}/f"))
        const result = yield* Effect.catchAll(found, (error) => Effect.succeed(error.reason))
        expect([["d/7/f"], "InvalidPattern"]).toContainEqual(result)
      }),
    ),
  )
})
