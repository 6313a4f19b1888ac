import { describe, expect, it } from "@effect/vitest"
import { Effect, Option, pipe } from "effect"
import * as Path from "../src/Path.js"
import { allRules, anyPath, holds, typed } from "./samples.js"

const some = Option.getOrUndefined

describe("relations", () => {
  it.each([
    ["/a/bc/d", "/a/b/", undefined],
    ["/x", "/", "x"],
    ["/a/", "/a/", "./"],
    ["/a", "/a/", undefined],
    ["C:/Home/bob", "C:/home/", "bob"],
    ["C:/É/x", "C:/é/", "x"],
    ["/Home/bob", "/home/", undefined],
    ["//HOST/share/a", "//host/share/", "a"],
    ["//host/share/a", "/", undefined],
    ["/a/C:/x", "/a/", "./C:/x"],
    ["./C:/x", "./", "./C:/x"],
    ["./C:/x", "C:/", undefined],
    ["C:/x", "./", undefined],
    ["/x", "./", undefined],
  ])("%s relative to %s is %s", (path, dir, expected) => {
    expect(some(Path.relativeTo(typed(path), typed(dir)))).toBe(expected)
    expect(Path.isInside(typed(path), typed(dir))).toBe(expected !== undefined)
    expect(pipe(typed(path), Path.isInside(typed(dir), { proper: true }))).toBe(![undefined, "./"].includes(expected))
  })

  it("finds another spelling inside a directory only under rules that would", () => {
    const inside = (rules: Path.Rules) => Path.isInside(typed("/CAFE\u0301/key"), typed("/caf\u00e9/"), { rules })
    expect(allRules.filter(inside)).toEqual(["darwin"])
  })

  it.each([
    ["C:/Foo/Bar/", "C:/foo/baz", "../baz", "C:/Foo/"],
    ["C:/a/", "D:/a", undefined, undefined],
    ["//h/a/", "//h/b/", undefined, undefined],
    ["/a/", "a", undefined, undefined],
    ["/a/b/", "/a/b/", "./", "/a/b/"],
    ["/a/b/", "/a/b", "../b", "/a/"],
    ["/a/b/", "/", "../../", "/"],
    ["/a/", "/a/c:", "./c:", "/a/"],
    ["a/", "./c:/x", "../c:/x", "./"],
  ])("from %s to %s is %s, by way of %s", (from, to, text, ancestor) => {
    expect(some(Path.relativeText(typed(from), typed(to)))).toBe(text)
    expect(some(Path.commonAncestor(typed(from), typed(to)))).toBe(ancestor)
  })
})

describe.each(allRules)("under %s rules", (rules) => {
  it("relativeTo undoes join", () =>
    holds([anyPath("Dir", rules), anyPath("Rel", rules)], (dir, rel) => {
      expect(some(Path.relativeTo(Path.join(dir, rel), dir))).toBe(rel)
    }))

  it("resolving undoes relativeText", () =>
    holds([anyPath("AbsDir", rules), anyPath("Abs", rules)], (from, to) => {
      const same = Path.equivalenceUnder(rules === "windows" ? rules : "posix")
      const text = some(Path.relativeText(from, to))
      expect(text !== undefined).toBe(same(Path.root(from), Path.root(to)))
      if (text === undefined) return
      expect(same(Effect.runSync(Path.withRules(Path.resolveDir(from, text), rules)), Path.toDir(to))).toBe(true)
    }))

  it("the common ancestor is the deepest directory that holds both", () =>
    holds([anyPath("Any", rules), anyPath("Any", rules)], (a, b) => {
      const above = [...(Path.isDir(a) ? [a] : []), ...Path.ancestors(a)]
      expect(some(Path.commonAncestor(a, b))).toBe(above.find((dir) => Path.isInside(b, dir)))
    }))
})
