import { describe, expect, it } from "@effect/vitest"
import { seeded } from "@pathkit/harness/random"
import { Effect, Either, pipe } from "effect"
import fc from "fast-check"
import * as Glob from "../src/Glob.js"
import { randomTree, some } from "./trees.js"

const glob = (patterns, options?: Glob.Options) => Either.getOrThrow(Glob.validate(patterns, options))

const among = (patterns, paths: Array<string>, options?: Glob.Options) => {
  const compiled = glob(patterns, options)
  return paths.filter((path) => Glob.matches(compiled, path))
}

describe("a pattern", () => {
  it.each<[string, Array<string>, Array<string>]>([
    ["pics (old)/*", ["pics (old)/a.jpg"], ["pics old/a.jpg"]],
    ["*/", ["d/"], ["f"]],
    ["d", ["d", "d/", "./d", "/d"], ["d/f", "e/../d"]],
    ["d/**", ["d/", "d/f", "d/e/f"], ["d", "d/.f"]],
    ["**", ["a", "a/b/"], ["", "./", "/", ".a", "../a"]],
    ["./a//b/.", ["a/b/"], ["a/b"]],
    ["a**b", ["ab", "axb"], ["a/b"]],
    ["[!a]", ["b", "😀"], ["a", "ab"]],
    ["?", ["a", "😀", "\udce9"], ["ab"]],
    ["**/f", ["two\nlines/f"], [".git/f"]],
    ["*.a", ["b.a"], [".a"]],
    ["[.]a", [], [".a"]],
    ["@(.a|b)", [".a", "b"], ["a"]],
    ["!(a)", ["b", "aa"], ["a", ".b"]],
    ["!(*.d).ts", ["a.ts"], ["a.d.ts"]],
    ["{a/b,c}/d", ["a/b/d", "c/d"], ["a/d"]],
    ["{*,x}{*,y}/f", ["a/b/f", "f"], ["a/g"]],
    ["+({a,b})", ["aa", "bb"], ["ab"]],
    ["f{1..12}", ["f1", "f10", "f12"], ["f0", "f01", "f13"]],
    ["d/{1..1000000}/f", ["d/7/f", "d/1000000/f"], ["d/0/f", "d/1000001/f"]],
    ["{Z..a}", ["Z", "[", "\\", "a"], ["b"]],
    ["{a}", ["{a}"], ["a"]],
    ["{a{b,c}", ["{ab"], ["ab"]],
    ["[a*", ["[ab"], ["a"]],
    ["[a/b]", ["[a/b]"], ["a"]],
    ["a*(b", ["a*(b"], ["ax(b"]],
    ["@(a(b|c)|d)", ["a(b|c)", "d"], ["ab"]],
    ["@(a/b|c)", ["c"], ["a/b"]],
    ["a\\", ["a\\"], ["a"]],
    ["\\!a", ["!a"], ["b"]],
    ["[[=a=]]", ["a"], ["="]],
    // These are where we part from bash.
    ["*@(|x)", ["a", "ax"], []],
    ["a*!(x)", ["a", "ax"], ["b"]],
    ["@(|x).a", [".a", "x.a"], []],
    ["**//a", ["a", "b/a"], []],
    ["{a}b,c}", ["{a}b,c}"], ["c"]],
  ])("%j matches %j and not %j", (pattern, yes, no) => {
    expect(among(pattern, [...yes, ...no])).toEqual(yes)
  })

  it("matches hidden names on request", () => {
    expect(among("**/*.a", [".a", ".git/b.a"], { hidden: true })).toEqual([".a", ".git/b.a"])
  })

  it("matches either case on request, in names without a wildcard too", () => {
    const paths = ["src/éσ-b.ts", "SRC/Éς-B.TS", "src/éσ-d.ts"]
    expect(among("Src/ÉΣ-[A-C].{ts,js}", paths, { ignoreCase: true })).toEqual(paths.slice(0, 2))
    expect(among("[!a]", ["A", "B"], { ignoreCase: true })).toEqual(["B"])
    expect(among("a", ["A"])).toEqual([])
  })

  it("matches just the numbers of a range, whether or not it is written out", () => {
    const end = fc.tuple(fc.integer({ min: -130, max: 1100 }), fc.constantFrom(0, 0, 3, 5))
    const spell = ([value, width]) => (value < 0 ? "-" : "") + String(Math.abs(value)).padStart(width, "0")
    const names = [0, 2, 3, 4, 5, 6].flatMap((width) =>
      Array.from({ length: 1300 }, (_, at) => spell([at - 150, width])),
    )
    const property = fc.property(end, end, (from, to) => {
      const range = `{${spell(from)}..${spell(to)}}`
      expect(among(range, names)).toEqual(among(`@(${range})`, names))
    })
    fc.assert(property, { seed: 1, numRuns: 8 })
  })

  it.effect("compiles in an effect, and is asked in a pipe", () =>
    Effect.map(Glob.compile(["*.ts"]), (compiled) => {
      expect([compiled.patterns, pipe(compiled, Glob.matches("a.ts"))]).toEqual([["*.ts"], true])
    }),
  )
})

describe("a list", () => {
  it("lets the last pattern that matches decide", () => {
    const paths = ["a.js", "res/x.js", "res/keep.js"]
    expect(among(["**/*.js", "!res/**", "res/keep.js"], paths)).toEqual(["a.js", "res/keep.js"])
    expect(among(["!res/**", "**/*.js"], paths)).toEqual(paths)
    expect([among([], paths), among("!a.js", paths)]).toEqual([[], []])
  })

  it.each(["!out", "!out/", "!out/**", "!out/*", "!out/**/*", "!**/out/**", "!!(src)"])(
    "prunes with %j",
    (exclusion) => {
      const compiled = glob(["**/*.txt", exclusion])
      expect(["out/", "src/"].map((path) => Glob.couldMatchInside(compiled, path))).toEqual([false, true])
    },
  )

  it("enters only where a later or a hidden pattern could still match", () => {
    const inside = (patterns) =>
      ["./", "a/", "a/b/", "a/c/", "../"].filter((path) => Glob.couldMatchInside(glob(patterns), path))
    expect(inside(["**", "!a", "a/b/f"])).toEqual(["./", "a/", "a/b/"])
    expect(inside(["**/.env", "!a/*"])).toEqual(["./", "a/"])
    expect(inside(["a/*.ts", "!a/b/*"])).toEqual(["./", "a/"])
  })

  it("decides as its patterns do one by one", () => {
    const random = seeded(1)
    const paths = randomTree(random, [..."aab."], 12, 3)
    const segment = () => random.pick(["**", "**", "*", "*", "a", "b", "a*", ".*", "?", "@(.a|b)"])
    for (let round = 0; round < 300; round++) {
      const options = { hidden: random.chance(0.5) }
      const rules = some(random, 2, 5, () => {
        const pattern = some(random, 1, 3, segment).join("/") + random.pick(["", "", "/"])
        return { pattern, alone: glob(pattern, options), excludes: random.chance(0.4) }
      })
      const isIncluded = (path: string) => {
        const andParents = paths.filter((other) => other === path || (other.endsWith("/") && path.startsWith(other)))
        const deciding = rules.findLast(({ alone, excludes }) =>
          (excludes ? andParents : [path]).some((subject) => Glob.matches(alone, subject)),
        )
        return deciding?.excludes === false
      }
      const patterns = rules.map(({ excludes, pattern }) => (excludes ? "!" : "") + pattern)
      expect(among(patterns, paths, options), patterns.join(" ")).toEqual(paths.filter(isIncluded))
    }
  })
})

describe("InvalidPattern", () => {
  it.each<[string, unknown, string]>([
    ["a parent", "../*.txt", "move that part into the root"],
    ["a parent in braces", "a/{b,.}./c", "move that part into the root"],
    ["an absolute pattern", "/etc/*", "move that part into the root"],
    ["an absolute exclusion", ["*", "!/etc"], "move that part into the root"],
    ["a drive", "C:/Users/*", "move that part into the root"],
    ["nothing", "", "names nothing"],
    ["the root", "./", "names nothing"],
    ["a bare !", "!", "names nothing"],
    ["what is no string", [undefined], "no string"],
    ["a long pattern", "a".repeat(32_768), "over 32767"],
    ["deep braces", `${"{a,".repeat(5000)}${"}".repeat(5000)}`, "nest more than 32"],
    ["deep extglobs", "@(".repeat(10_000), "nest more than 32"],
    ["many extglobs", "!(a)".repeat(257), "more than 256"],
    ["braces that multiply", "{a,*/}".repeat(2000), "would add more"],
    ["a huge range with a step", "{1..9999999999999..2}", "would add more"],
    ["braces that multiply a negation", `${"{*a,?b}".repeat(10)}*!(*a??????????)`, 'a pattern with "!("'],
    ["braces that spell a negation", `${"{*a,?b}".repeat(10)}*{!,@}(*a??????)`, 'a pattern with "!("'],
    ["braces that add up", Array(3).fill(`{a/,b/}${"x".repeat(30)}{1..2999..2}`), "would add more"],
  ])("refuses %s", (_, patterns, words) => {
    const error = Either.merge(Glob.validate(patterns))
    expect(error).toMatchObject({
      _tag: "PathError",
      reason: "InvalidPattern",
      message: expect.stringContaining(words),
    })
  })

  it("is all that any text can cause", () => {
    const text = fc.string({ unit: fc.constantFrom(..."\\*?[]{}()!@+|,./:-^=a1\ud800😀", "..", "[:"), maxLength: 20 })
    const property = fc.property(text, text, (pattern, path) =>
      Either.match(Glob.validate(pattern, { ignoreCase: path.length > 5 }), {
        onLeft: (error) => error.reason === "InvalidPattern",
        onRight: (compiled) => typeof Glob.matches(compiled, path) === "boolean",
      }),
    )
    fc.assert(property, { seed: 2, numRuns: 2000 })
  })
})

describe("what would stall a matcher that backtracks or expands", () => {
  const name = "a".repeat(100)
  it.each<[string, string, string, boolean]>([
    ["many stars", "a*a*a*a*a*a*a*a*b", name, false],
    ["an ambiguous repetition", "+(a|aa)b", name, false],
    ["nested repetitions", `${"*(".repeat(32)}a${")".repeat(32)}b`, name, false],
    ["nested negations", `${"*!(a".repeat(32)}${")".repeat(32)}b`, name, false],
    ["thirty braces", "{a,b}".repeat(30), "ab".repeat(15), true],
    ["a negation in many directories", "d/{1..199..2}/!(*.test).ts", "d/7/a.ts", true],
    ["many globstars", `${"**/a/".repeat(30)}b`, `${"a/".repeat(200)}c`, false],
    ["a very deep path", "**/f", `${"a/".repeat(16_000)}f`, true],
    ["a very deep pattern", `${"a/".repeat(16_000)}f`, `${"a/".repeat(16_000)}f`, true],
    ["open brackets", "[".repeat(32_000), "[".repeat(32_000), true],
    ["open braces", "{".repeat(32_000), "{".repeat(32_000), true],
  ])("%s", (_, pattern, path, expected) => {
    expect(Glob.matches(glob(pattern), path)).toBe(expected)
  })

  it("stays right when there are more states than it keeps", () => {
    const random = seeded(3)
    const names = some(random, 600, 600, () => some(random, 40, 40, () => random.pick(["a", "b"])).join(""))
    expect(among(`!(*a${"?".repeat(20)})`, names)).toEqual(names.filter((name) => name.at(-21) !== "a"))
  })
})

describe("Glob.escape", () => {
  const name = fc
    .string({ unit: fc.constantFrom(..."\\*?[]{}()!@+|,.:-aC \n😀"), minLength: 1, maxLength: 6 })
    .filter((name) => name !== "." && name !== "..")
  const path = fc.array(name, { minLength: 1, maxLength: 3 }).map((names) => names.join("/"))

  it("gives a pattern for that path and no other, in braces too", () => {
    const property = fc.property(path, path, (one, other) => {
      const expected = [one, other].filter((path) => path === one)
      expect(among(Glob.escape(one), [one, other])).toEqual(expected)
      expect(among(`{${Glob.escape(one)},x}`, [one, other])).toEqual(expected)
    })
    fc.assert(property, { seed: 4, numRuns: 500, examples: [["C:/a", "a"]] })
  })
})

describe("very many patterns", () => {
  it.each([
    ["**/dir#/*.js", "a/dir#/b.js"],
    ["**/dir#/**/*.{ts,tsx}", "a/dir#/b/c.ts"],
    ["*/[a-z]?-#.js", "dir#/ab-#.js"],
  ])("are told apart, and each can be undone: %s", (pattern, path) => {
    const numbers = Array.from({ length: 3000 }, (_, index) => index)
    const spell = (text: string, number: number) => text.replaceAll("#", String(number))
    const patterns = [...numbers.slice(1).map((number) => spell(pattern, number)), `!${spell(pattern, 2000)}`]
    const glob = Effect.runSync(Glob.compile(patterns))
    expect(numbers.filter((number) => !Glob.matches(glob, spell(path, number)))).toEqual([0, 2000])
  })
})
