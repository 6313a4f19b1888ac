import { describe, expect, it } from "@effect/vitest"
import { pipe } from "effect"
import fc from "fast-check"
import * as Ignore from "../src/Ignore.js"

const kept = (rules: Ignore.Ignore, paths: Array<string>) => paths.filter((path) => !Ignore.ignores(rules, path))

describe("one ignore file", () => {
  it.each<[string, Array<string>, Array<string>]>([
    ["out/**\n!out/sub/keep", ["out/sub/keep"], ["out/"]],
    ["/pkg/*.txt", ["pkg/a.txt", "/pkg/a.txt", "./pkg/a.txt"], ["pkg/sub/b.txt", "x/pkg/a.txt"]],
    ["\ufeffa.log\r\nb\r\n", ["a.log", "b"], ["c.txt"]],
    ["foo\\   \nbar  ", ["foo ", "bar"], ["foo", "bar "]],
    ["*.LOG\n{a,b}", ["{a,b}"], ["x.log", "a"]],
    ["logs/", ["logs/", "a/logs/f"], ["logs"]],
    ["#a\n\\#b\n\\!c", ["#b", "!c"], ["#a"]],
    ["*\n!*/\n!*.ts", [".a", "d/f"], ["d/", "d/a.ts", "./", "../f"]],
    ["caf??\n?", ["café", "\udce9"], ["cafe", "é"]],
    ["[a\nb\\\n[[:nothing:]c]\nd", ["d"], ["[a", "b", "b\\", "c"]],
    ["a**/b", ["ab", "ax/b", "a/x/b"], ["axb"]],
  ])("%j ignores %j and keeps %j", (text, ignored, others) => {
    expect(kept(Ignore.parse(text), [...ignored, ...others])).toEqual(others)
  })

  it("can be given as lines, and asked in a pipe", () => {
    expect(pipe(Ignore.parse(["a", "b"]), Ignore.ignores("b"))).toBe(true)
  })

  it("ignores the case of ASCII letters on request", () => {
    expect(kept(Ignore.parse(["*.LOG", "[A]", "É"], { ignoreCase: true }), ["x.Log", "a", "é"])).toEqual(["é"])
  })

  it.each([
    ["many stars", `${"a*".repeat(50)}[b]`, "a".repeat(255)],
    ["many globstars", `${"**/a/".repeat(30)}b`, `${"a/".repeat(3000)}c`],
    ["a long line", `${"a/".repeat(50_000)}b`, "a/a/b"],
    ["open classes", "[[:".repeat(50_000), "["],
  ])("does not stall on %s", (_, text, path) => {
    expect(Ignore.ignores(Ignore.parse(text), path)).toBe(false)
  })
})

describe("several ignore files", () => {
  it("each govern their own directory", () => {
    const rules = Ignore.fromFiles({ "pkg/.gitignore": "*.log" })
    expect(kept(rules, ["top.log", "pkg/a.log", "pkg/sub/b.log"])).toEqual(["top.log"])
  })

  it("let the deeper overrule the higher, in whatever order they are given", () => {
    const rules = Ignore.fromFiles({ "a/.gitignore": "!vendor", ".gitignore": "vendor/" })
    expect(kept(rules, ["vendor/f", "a/vendor/f"])).toEqual(["a/vendor/f"])
  })

  it("let the later overrule the earlier in one directory", () => {
    expect(kept(Ignore.fromFiles({ ".gitignore": "x\ny\na\nb", ".ignore": "!a" }), ["a", "b"])).toEqual(["a"])
  })
})

describe("Ignore.escape", () => {
  const name = fc.string({ unit: fc.constantFrom(..."\\*?[]!#a \r\n\té\ufeff"), minLength: 1, maxLength: 4 })

  it("gives a rule for that name and no other", () => {
    const property = fc.property(name, name, fc.constantFrom("", "/"), (one, other, anchor) => {
      expect(kept(Ignore.parse(anchor + Ignore.escape(one)), [one, other])).toEqual(one === other ? [] : [other])
    })
    fc.assert(property, { seed: 5, numRuns: 1000 })
  })
})

describe("very many rules", () => {
  it.each([
    ["*/gen#.ts", "dir#/gen#.ts"],
    ["/src/gen#.ts", "src/gen#.ts"],
    ["**/dir#/**/*.js", "a/dir#/b/c.js"],
    ["gen#_*/a", "gen#_z/a"],
    ["*gen#_*.generated.ts", "src/a-gen#_b.generated.ts"],
  ])("are told apart, and each can be undone: %s", (rule, path) => {
    const numbers = Array.from({ length: 3000 }, (_, index) => index)
    const spell = (text: string, number: number) => text.replaceAll("#", String(number))
    const rules = Ignore.parse([...numbers.slice(1).map((number) => spell(rule, number)), `!${spell(rule, 2000)}`])
    expect(numbers.filter((number) => !Ignore.ignores(rules, spell(path, number)))).toEqual([0, 2000])
  })
})
