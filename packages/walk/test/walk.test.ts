import { describe, expect, it } from "@effect/vitest"
import { Driver, Files, Filter, Path, Tree, Walker } from "@pathkit/entries/index"
import { backEnds, disk } from "@pathkit/harness/backEnds"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import { Effect, Option, Stream } from "effect"
import { execFileSync } from "node:child_process"
import { collect, empties, spy, under, untyped, withFifos } from "./observe.js"

const sample = empties("a/x", "a/y/z", "a.txt", "b/", "c/.d/e", ".h")

describe.each(backEnds)("on $name", ({ withTree }) => {
  it.effect("finds files by name, in order", () =>
    withTree(empties("sub2/a.hs", "sub/d.txt", "sub/c.hs", "sub/b.hs", "a.hs"), (root) =>
      Effect.gen(function* () {
        const found = yield* under(root, Walker.files(root, { filter: Filter.extension("hs") }))
        expect(found).toEqual(["a.hs", "sub/b.hs", "sub/c.hs", "sub2/a.hs"])
      }),
    ),
  )

  it.effect.each<[Walker.Options, string]>([
    [{}, ".h a/ a/x a/y/ a/y/z a.txt b/ c/ c/.d/ c/.d/e"],
    [{ order: "post" }, ".h a/x a/y/z a/y/ a/ a.txt b/ c/.d/e c/.d/ c/"],
    [{ order: "breadth" }, ".h a/ a.txt b/ c/ a/x a/y/ c/.d/ a/y/z c/.d/e"],
    [{ hidden: false }, "a/ a/x a/y/ a/y/z a.txt b/ c/"],
    [{ minDepth: 2, maxDepth: 2 }, "a/x a/y/ c/.d/"],
    [{ minDepth: 0, maxDepth: 1 }, "./ .h a/ a.txt b/ c/"],
    [{ minDepth: 0, maxDepth: 1, order: "post" }, ".h a/ a.txt b/ c/ ./"],
    [{ minDepth: 0, maxDepth: 0 }, "./"],
    [{ maxDepth: 0 }, ""],
    [{ filter: (entry) => entry.name === "z" }, "a/y/z"],
    [{ descend: Filter.never }, ".h a/ a.txt b/ c/"],
    [{ ignore: ["/a", ".*", "!.h"] }, ".h a.txt b/ c/"],
  ])("walks with the options of row %#", ([options, expected]) =>
    withTree(sample, (root) =>
      Effect.gen(function* () {
        const entries = yield* collect(Walker.walk(root, options))
        expect(entries.map((entry) => entry.relative).join(" ")).toBe(expected)
      }),
    ),
  )

  it.effect("sorts by bytes, not by code units or by locale", () =>
    withTree(empties("😀", "ｚ", "a", "B", "a-b/f"), (root) =>
      Effect.map(under(root, Walker.files(root)), (found) => expect(found).toEqual(["B", "a", "a-b/f", "ｚ", "😀"])),
    ),
  )

  it.effect("gives entries as plain data with canonical paths", () =>
    withTree(empties("C:/x", "d/e:"), (root) =>
      Effect.gen(function* () {
        const entries = yield* collect(Walker.walk(`${root}d/.././/`))
        expect(entries).toStrictEqual([
          { type: "Directory", path: `${root}C:/`, relative: "./C:/", name: "C:", depth: 1 },
          { type: "File", path: `${root}C:/x`, relative: "./C:/x", name: "x", depth: 2 },
          { type: "Directory", path: `${root}d/`, relative: "d/", name: "d", depth: 1 },
          { type: "File", path: `${root}d/e:`, relative: "d/e:", name: "e:", depth: 2 },
        ])
        for (const entry of entries) expect(Path.join(root, entry.relative)).toBe(entry.path)
        expect(yield* Files.list(root)).toStrictEqual(entries.filter((entry) => entry.depth === 1))
      }),
    ),
  )

  it.effect("emits a root that is a file, unless the filter or a depth refuses it", () =>
    withTree(empties("f"), (root) =>
      Effect.gen(function* () {
        const path = `${root}f`
        expect(yield* collect(Walker.walk(path))).toEqual([{ type: "File", path, relative: "f", name: "f", depth: 0 }])
        expect(yield* collect(Walker.files(path))).toEqual([path])
        expect(yield* collect(Walker.files(path, { filter: Filter.never }))).toEqual([])
        expect(yield* collect(Walker.files(path, { minDepth: 2 }))).toEqual([])
      }),
    ),
  )

  it.effect("starts a relative root at the working directory, and can be run again", () =>
    withTree(sample, (root) =>
      Effect.gen(function* () {
        const found = Files.withCwd(root)(under(root, Walker.files("a")))
        expect([yield* found, yield* found]).toEqual(Array(2).fill(["a/x", "a/y/z"]))
      }),
    ),
  )

  it.effect.skipIf(process.platform === "darwin")(
    "opens a name that is not UTF-8 again (a Mac's disk holds none)",
    () =>
      withTree({}, (root) =>
        Effect.gen(function* () {
          const made = Files.makeDirectory(`${root}caf\udce9`)
          if ((yield* Driver.Driver).lacks.includes("RawNames")) return void (yield* Effect.flip(made))
          yield* made
          yield* Files.writeText(`${root}caf\udce9/in.txt`, "inside")
          expect(yield* collect(Stream.mapEffect(Walker.files(root), (file) => Files.readText(file)))).toEqual([
            "inside",
          ])
        }),
      ),
  )

  it.effect("gives the same entries where listings have no types and no order", () =>
    withTree({ ...sample, link: MemoryFs.symlink("a"), dangling: MemoryFs.symlink("gone") }, (root) =>
      Effect.gen(function* () {
        const walks = Effect.all([
          collect(Walker.files(root)),
          collect(Walker.walk(root)),
          collect(Walker.walk(root, { followLinks: true })),
          Files.list(root),
        ])
        expect(yield* Effect.provide(walks, untyped)).toEqual(yield* walks)
      }),
    ),
  )

  it.effect("reaches the bottom of 3,000 directories, or says that the path is too long", () =>
    withTree({ "deep/f": "" }, (root) =>
      Effect.gen(function* () {
        // No call takes so long a path, so the chain grows at its top, 300 directories at a time.
        const chain = "a/".repeat(299)
        for (let round = 0; round < 10; round++) {
          yield* Files.makeDirectory(`${root}next/${chain}`)
          yield* Files.rename(`${root}deep`, `${root}next/${chain}a`)
          yield* Files.rename(`${root}next`, `${root}deep`)
        }
        const found = yield* Effect.catchAll(under(root, Walker.files(root)), (error) => Effect.succeed(error.code))
        expect([[`deep/${"a/".repeat(3000)}f`], "ENAMETOOLONG"]).toContainEqual(found)
      }),
    ),
  )

  it.effect("emits a FIFO with its type, and never opens it", () =>
    withTree({ pipe: "x", text: "x" }, (root) => {
      const { layer, opened } = spy(root)
      return Effect.gen(function* () {
        expect((yield* collect(Walker.walk(root))).map((entry) => entry.type)).toEqual(["FIFO", "File"])
        expect(yield* under(root, Walker.walk(root, { filter: Filter.contents("x") }))).toEqual(["text"])
        expect(opened).toEqual(["text"])
      }).pipe(Effect.provide(layer), Effect.provide(withFifos("pipe")))
    }),
  )

  it.effect("walks several roots in turn, each with its own options", () =>
    withTree(sample, (root) =>
      Effect.gen(function* () {
        const all = Walker.walkAll([
          `${root}c`,
          { root: `${root}missing`, onError: "skip" },
          { root: `${root}a`, maxDepth: 1 },
        ])
        expect((yield* collect(all)).map((entry) => entry.relative)).toEqual([".d/", ".d/e", "x", "y/"])
      }),
    ),
  )

  it.effect("gives the first match, the nearest match, or none", () =>
    withTree(empties("a/b/hit", "z/hit"), (root) =>
      Effect.gen(function* () {
        const first = (options: Walker.Options) =>
          Effect.map(Walker.first(root, options), (found) => Option.getOrUndefined(found)?.relative)
        expect(yield* first({ filter: Filter.name("hit") })).toBe("a/b/hit")
        expect(yield* first({ filter: Filter.name("hit"), order: "breadth" })).toBe("z/hit")
        expect(yield* first({ filter: Filter.name("miss") })).toBeUndefined()
      }),
    ),
  )

  it.effect("runs a whole walk, and the effects of its filters, in one span", () =>
    withTree(sample, (root) =>
      Effect.gen(function* () {
        const spans = new Set<{ name: string }>()
        const note = Filter.effect(() => Effect.map(Effect.currentSpan, (span) => spans.add(span).size > 0))
        yield* collect(Walker.walk(root, { filter: note, descend: note }))
        yield* Effect.map(Walker.tree(root, { filter: note }), Tree.flatten)
        expect([...spans].map((span) => span.name)).toEqual(["Walker.walk", "Walker.tree"])
      }),
    ),
  )
})

it.effect("is not blocked by a real FIFO, even one named as an ignore file", () =>
  disk.withTree({ text: "x", ".git/info": {} }, (root) =>
    Effect.gen(function* () {
      execFileSync("mkfifo", [`${root}.gitignore`, `${root}.git/info/exclude`])
      const entries = yield* collect(Walker.walk(root, { gitignore: true }))
      expect(entries.map((entry) => entry.type)).toEqual(["FIFO", "File"])
      expect(yield* under(root, Walker.walk(root, { filter: Filter.contents(/x/) }))).toEqual(["text"])
    }),
  ),
)

it.effect("emits a mount point but does not enter it, with sameDevice", () =>
  Effect.gen(function* () {
    const options = { sameDevice: true, followLinks: true }
    expect(yield* under("/", Walker.walk("/", options))).toEqual(["a/", "a/f", "link/", "mnt/"])
    expect(yield* under("/", Walker.files("/mnt", options))).toEqual(["mnt/d/g"])
    expect(yield* under("/", Walker.files("/"))).toEqual(["a/f", "mnt/d/g"])
  }).pipe(
    Effect.provide(
      MemoryFs.layer({ "/a/f": "", "/mnt/d/g": "", "/link": MemoryFs.symlink("mnt/d") }, { mounts: { "/mnt": {} } }),
    ),
  ),
)

it.effect("walks a drive under Windows rules", () =>
  Effect.map(collect(Walker.files("c:\\")), (files) => expect(files).toEqual(["C:/App/a.txt"])).pipe(
    Effect.provide(MemoryFs.layer({ "C:/App/a.txt": "" }, { rules: "windows" })),
  ),
)
