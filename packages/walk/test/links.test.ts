import { describe, expect, it } from "@effect/vitest"
import { Filter, Walker } from "@pathkit/entries/index"
import { backEnds } from "@pathkit/harness/backEnds"
import { symlink } from "@pathkit/memory/Fixture"
import { Effect } from "effect"
import { collect, errorLog, under } from "./observe.js"

const followLinks = true

describe.each(backEnds)("on $name", ({ withTree }) => {
  it.effect.each(["pre", "post", "breadth", "any"] as const)("reports each loop once, in %s order", (order) =>
    withTree({ "a/f": "", "a/toB": symlink("../b"), "b/toA": symlink("../a") }, (root) =>
      Effect.gen(function* () {
        const { errors, onError } = errorLog()
        const files = yield* under(root, Walker.files(root, { followLinks, order, onError }))
        expect(files.sort()).toEqual(["a/f", "b/toA/f"])
        expect(errors.map(({ path, reason }) => `${reason} ${path.slice(root.length)}`).sort()).toEqual([
          "Loop a/toB/toA/",
          "Loop b/toA/toB/",
        ])
        const entries = yield* under(root, Walker.walk(root, { followLinks, order, onError: "skip" }))
        expect(entries.sort()).toEqual(["a/", "a/f", "a/toB/", "b/", "b/toA/", "b/toA/f"])
      }),
    ),
  )

  it.effect("does not take two ways to one place for a loop", () =>
    withTree({ "x/f": "", p: symlink("x"), q: symlink("x") }, (root) =>
      Effect.gen(function* () {
        expect(yield* under(root, Walker.files(root, { followLinks }))).toEqual(["p/f", "q/f", "x/f"])
        expect(yield* under(root, Walker.walk(root))).toEqual(["p", "q", "x/", "x/f"])
      }),
    ),
  )

  it.effect("finds a loop that comes back to the root from outside it", () =>
    withTree({ "in/up": symlink(".."), "out/f": "" }, (root) =>
      Effect.gen(function* () {
        const { errors, onError } = errorLog()
        expect(yield* under(root, Walker.files(`${root}in`, { followLinks, onError }))).toEqual(["in/up/out/f"])
        expect(errors).toMatchObject([{ reason: "Loop", path: `${root}in/up/in/` }])
      }),
    ),
  )

  it.effect("sees no loop in a link that it would not enter", () =>
    withTree({ self: symlink(".") }, (root) =>
      Effect.gen(function* () {
        expect(yield* under(root, Walker.walk(root, { followLinks, descend: Filter.never }))).toEqual(["self/"])
        expect(yield* under(root, Walker.walk(root, { followLinks, maxDepth: 1 }))).toEqual(["self/"])
        expect(yield* under(root, Walker.walk(root, { followLinks, ignore: "self" }))).toEqual([])
      }),
    ),
  )

  it.effect("emits a dangling link as a link, and reports a link to itself", () =>
    withTree(
      { dangling: symlink("gone"), f: "", knot: symlink("knot"), past: symlink("f/x"), to: symlink("f") },
      (root) =>
        Effect.gen(function* () {
          const { errors, onError } = errorLog()
          const entries = yield* collect(Walker.walk(root, { followLinks, onError }))
          expect(entries.map(({ name, type }) => `${name} ${type}`)).toEqual([
            "dangling SymbolicLink",
            "f File",
            "past SymbolicLink",
            "to File",
          ])
          expect(errors).toMatchObject([{ reason: "Loop", path: `${root}knot` }])
        }),
    ),
  )

  it.effect("always follows the root, and keeps its spelling", () =>
    withTree({ "x/f": "", p: symlink("x"), dangling: symlink("gone") }, (root) =>
      Effect.gen(function* () {
        expect(yield* under(root, Walker.files(`${root}p`))).toEqual(["p/f"])
        expect(yield* collect(Walker.walk(`${root}dangling`))).toMatchObject([{ type: "SymbolicLink", depth: 0 }])
        expect(yield* Effect.flip(collect(Walker.walk(`${root}dangling/`)))).toMatchObject({ reason: "NotFound" })
      }),
    ),
  )
})
