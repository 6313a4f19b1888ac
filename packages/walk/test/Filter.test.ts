import { describe, expect, it } from "@effect/vitest"
import { Files, Filter, Glob, Walker } from "@pathkit/entries/index"
import { backEnds, memory } from "@pathkit/harness/backEnds"
import { seeded } from "@pathkit/harness/random"
import { file, symlink } from "@pathkit/memory/Fixture"
import { Effect, Either, TestClock } from "effect"
import { changed, collect, spy, under } from "./observe.js"

const tree = {
  ".env": "TODO",
  "a.tar.gz": "12345678",
  "d.ts": { "B.TS": "", "c.ts": "one\nTODO é" },
  link: symlink("a.tar.gz"),
  run: file("#!", { mode: 0o700 }),
  void: {},
}

const rows: Record<string, [Filter.Input<unknown>, string]> = {
  "a name": [Filter.name("run"), "run"],
  "names, which are no patterns": [Filter.name(new Set(["void", "c.ts", "*"])), "d.ts/c.ts void/"],
  "a name in either case": [Filter.name("b.ts", { ignoreCase: true }), "d.ts/B.TS"],
  "a global expression on names": [Filter.name(/ts$/g, { ignoreCase: true }), "d.ts/ d.ts/B.TS d.ts/c.ts"],
  "an extension, which no directory or dot file has": [Filter.extension(["ts", ".env"]), "d.ts/c.ts"],
  "a double extension": [Filter.extension(".tar.gz"), "a.tar.gz"],
  "no part of an extension": [Filter.extension("r.gz"), ""],
  "an extension in either case": [Filter.extension(".Ts", { ignoreCase: true }), "d.ts/B.TS d.ts/c.ts"],
  "extensions left out": [Filter.not(Filter.extension(["gz", "ts", "TS"])), ".env d.ts/ link run void/"],
  globs: [Filter.glob(["**/*.ts", "v*/"]), "d.ts/ d.ts/c.ts void/"],
  "a compiled glob": [Filter.glob(Either.getOrThrow(Glob.validate("*v", { hidden: true }))), ".env"],
  "an expression on paths": [Filter.regex(/^d.*\/./), "d.ts/B.TS d.ts/c.ts"],
  types: [Filter.type("SymbolicLink", "Directory"), "d.ts/ link void/"],
  depth: [Filter.depth({ min: 2 }), "d.ts/B.TS d.ts/c.ts"],
  hidden: [Filter.hidden, ".env"],
  "size, with both bounds inside": [Filter.size({ min: 4, max: 8 }), ".env a.tar.gz"],
  executable: [Filter.executable, "run"],
  empty: [Filter.empty, "d.ts/B.TS void/"],
  "a link's own stat": [Filter.stat((stat) => stat.type === "SymbolicLink"), "link"],
  "text in the contents": [Filter.contents("TODO"), ".env d.ts/c.ts"],
  "an expression on the contents": [Filter.contents(/^TODO é$/gm), "d.ts/c.ts"],
  "a predicate on the contents": [Filter.contents((text) => text.startsWith("#!")), "run"],
  "any of none": [Filter.any([]), ""],
  "all of none": [Filter.not(Filter.all([])), ""],
  "a pipe": [Filter.empty.pipe(Filter.and(Filter.type("File")), Filter.or(Filter.hidden)), ".env d.ts/B.TS"],
}

describe.each(backEnds)("on $name", ({ withTree }) => {
  it.effect.each(Object.keys(rows))("chooses by %s, in a walk and outside one", (row) =>
    withTree(tree, (root) =>
      Effect.gen(function* () {
        const [filter, expected] = rows[row]
        expect((yield* under(root, Walker.walk(root, { filter }))).join(" ")).toBe(expected)
        const passed = yield* Effect.filter(yield* collect(Walker.walk(root)), (entry) => Filter.test(filter, entry))
        expect(passed.map((entry) => entry.relative).join(" ")).toBe(expected)
      }),
    ),
  )

  it.effect("measures age by the Clock", () =>
    withTree({ future: file("", { mtime: new Date(9e6) }), hour: file("", { mtime: new Date(0) }) }, (root) =>
      Effect.gen(function* () {
        yield* TestClock.adjust("1 hour")
        const aged = (range: Parameters<typeof Filter.age>[0]) =>
          under(root, Walker.files(root, { filter: Filter.age(range) }))
        expect(yield* aged({ min: "1 hour" })).toEqual(["hour"])
        expect(yield* aged({ min: 0, max: "59 minutes" })).toEqual(["future"])
      }),
    ),
  )

  it.effect("finds text across the edges of reads, even inside a character", () =>
    withTree({ f: "one é😀 two" }, (root) =>
      Effect.gen(function* () {
        for (const wanted of ["é😀 t", /é😀 t/u]) {
          expect(yield* under(root, Walker.files(root, { filter: Filter.contents(wanted) }))).toEqual(["f"])
        }
        expect(yield* under(root, Walker.files(root, { filter: Filter.contents("one two") }))).toEqual([])
      }).pipe(Effect.provide(changed(({ read }) => ({ read: (handle) => read(handle, 1) })))),
    ),
  )

  it.effect("refuses by its size to hold a huge file as one text", () =>
    withTree({ huge: "" }, (root) =>
      Effect.gen(function* () {
        const error = yield* Effect.flip(collect(Walker.files(root, { filter: Filter.contents(/x/) })))
        expect(error).toMatchObject({ reason: "TooLarge", path: `${root}huge` })
      }).pipe(
        Effect.provide(
          changed(({ stat }) => ({ stat: (at) => Effect.map(stat(at), (it) => ({ ...it, size: 2 ** 29 })) })),
        ),
      ),
    ),
  )

  it.effect("asks the cheap tests first, whatever the order in which they were written", () =>
    withTree({ "big.ts": "TODO....", "no.ts": "", "small.ts": "TODO", "x.md": "TODO" }, (root) =>
      Effect.gen(function* () {
        const { layer, opened, statted } = spy(root)
        const asked: Array<string> = []
        const own = Filter.effect((entry) => Effect.sync(() => asked.push(entry.name) > 0))
        const dear = Filter.and(own, Filter.contents("TODO"))
        const filter = Filter.all([dear, Filter.size({ max: 4 }), Filter.extension("ts")])
        expect(yield* Effect.provide(under(root, Walker.files(root, { filter })), layer)).toEqual(["small.ts"])
        expect(statted.sort()).toEqual(["big.ts", "no.ts", "small.ts"])
        expect([opened.sort(), asked]).toEqual([["no.ts", "small.ts"], ["small.ts"]])
      }),
    ),
  )

  it.effect("stats an entry once for filter, descend and the walk together", () =>
    withTree({ ...tree, ...Object.fromEntries([..."0123456789efghijk"].map((name) => [name, {}])) }, (root) =>
      Effect.gen(function* () {
        const { layer, statted } = spy(root)
        const filter = Filter.all([
          Filter.stat(() => true),
          Filter.age({}),
          Filter.or(Filter.executable, Filter.always),
        ])
        const walk = Walker.walk(root, { filter, descend: filter, sameDevice: true, followLinks: true })
        const found = yield* Effect.provide(under(root, walk), layer)
        expect(statted.sort()).toEqual(found.sort())
      }),
    ),
  )

  it.effect("fails on a bad pattern even where there is nothing to match, and passes no entry that has gone", () =>
    withTree({ f: "" }, (root) =>
      Effect.gen(function* () {
        const [entry] = yield* Files.list(root)
        yield* Files.remove(entry.path)
        expect(yield* Filter.test(Filter.empty, entry)).toBe(false)
        const error = yield* Effect.flip(collect(Walker.walk(root, { filter: Filter.glob("../*") })))
        expect(error.reason).toBe("InvalidPattern")
      }),
    ),
  )
})

it.effect("any formula of filters passes what its logic says", () =>
  memory.withTree(tree, (root) =>
    Effect.gen(function* () {
      const random = seeded(4)
      const paths = yield* under(root, Walker.walk(root))
      type Formula = [Filter.Input<unknown>, (path: string) => boolean]
      const formula = (depth: number): Formula => {
        if (depth === 0) {
          const [filter, passes] = random.pick(Object.values(rows))
          return [filter, (path) => passes.split(" ").includes(path)]
        }
        const [a, holdsA] = formula(depth - 1)
        const [b, holdsB] = formula(random.int(depth))
        return random.pick<Formula>([
          [Filter.and(a, b), (path) => holdsA(path) && holdsB(path)],
          [Filter.or(a, b), (path) => holdsA(path) || holdsB(path)],
          [Filter.not(a), (path) => !holdsA(path)],
          [Filter.and(Filter.always, Filter.or(Filter.never, a)), holdsA],
          [Filter.effect((entry) => Filter.test(a, entry)) as Filter.Filter<unknown>, holdsA],
        ])
      }
      for (let run = 0; run < 100; run++) {
        const [filter, holds] = formula(4)
        expect(yield* under(root, Walker.walk(root, { filter }))).toEqual(paths.filter(holds))
      }
    }),
  ),
)
