import { describe, expect, it } from "@effect/vitest"
import { Either, Option, pipe } from "effect"
import * as Path from "../src/Path.js"
import { allRules, anyPath, errorOf, holds, outcome, typed } from "./samples.js"

const some = Option.getOrUndefined

describe("structure", () => {
  it.each([
    ["/a/", "b/c", "/a/b/c"],
    ["/a/", "./", "/a/"],
    ["/a/", "./C:/x", "/a/C:/x"],
    ["./", "./a", "a"],
    ["./", "./", "./"],
    ["./", "./C:/x", "./C:/x"],
    ["./", "c:name", "./c:name"],
    ["a/", ".b/", "a/.b/"],
  ])("joins %s and %s", (dir, rel, expected) => {
    expect(Path.join(typed(dir), rel as never)).toBe(expected)
    expect(pipe(typed(dir), Path.join(rel as never))).toBe(expected)
  })

  it.each([
    ["/etc/hosts", "/", "hosts", ["/etc/", "/"]],
    ["/", "/", "", []],
    ["C:/", "C:/", "", []],
    ["C:/a/", "C:/", "a", ["C:/"]],
    ["//host/share/", "//host/share/", "", []],
    ["//host/share/a", "//host/share/", "a", ["//host/share/"]],
    ["./", "./", "", []],
    ["a", "./", "a", ["./"]],
    ["./C:/x/", "./", "x", ["./C:/", "./"]],
  ])("takes %s apart", (text, root, name, ancestors) => {
    const path = typed<Path.Any>(text)
    expect([Path.root(path), Path.name(path), Path.ancestors(path)]).toEqual([root, name, ancestors])
    expect([some(Path.parent(path)), Path.depth(path)]).toEqual([ancestors[0], ancestors.length])
    expect(Path.isRoot(path)).toBe(text === root && root !== "./")
  })

  it.each([
    ["/a", "AbsFile"],
    ["C:/", "AbsDir"],
    ["./C:/a", "RelFile"],
    ["./", "RelDir"],
  ])("knows %s as %s", (text, kind) => {
    const kinds = ["AbsFile", "AbsDir", "RelFile", "RelDir"]
    expect(kinds.filter((each) => Path[`is${each}`](typed(text)))).toEqual([kind])
    expect(Path.match(typed(text), Object.fromEntries(kinds.map((each) => [`on${each}`, () => each])))).toBe(kind)
  })

  it("keeps the spelling canonical when a first name comes to look like a drive, or stops", () => {
    expect(Path.withName(Path.relDir("a"), "c:")).toBe("./c:/")
    expect(Path.withName(Path.relFile("./c:"), "a")).toBe("a")
    expect(outcome(Path.mapNames(typed("./c:/d:"), (name) => name[0]))).toEqual({ path: "c/d" })
  })

  it("changes the last name only, and leaves a root alone", () => {
    expect(outcome(Path.mapName(Path.absDir("/a/b"), (name) => `${name}2`))).toEqual({ path: "/a/b2/" })
    expect(outcome(Path.mapName(Path.absDir("C:/"), () => ".."))).toEqual({ path: "C:/" })
    expect(Path.withName(Path.absDir("/"), "a")).toBe("/")
  })

  it("refuses a change that gives no name", () => {
    expect(outcome(Path.mapName(Path.absFile("/a"), () => ".."))).toEqual({ reason: "ParentSegment" })
    expect(outcome(Path.mapName(Path.absFile("C:/a"), () => "..\\b"))).toEqual({ reason: "IllegalCharacter" })
    expect(outcome(Path.mapNames(Path.absFile("/a/b"), (name) => name.repeat(20_000)))).toEqual({ reason: "TooLong" })
    expect(errorOf(Path.mapNames(Path.absFile("/a/b"), (name) => `${name}/`)).segments).toEqual(["a/", "b/"])
  })
})

describe.each(allRules)("under %s rules", (rules) => {
  it("a joined name has its directory as its parent", () =>
    holds([anyPath("Dir", rules), anyPath("Name", rules)], (dir, name) => {
      const file = Path.join(dir, name)
      expect([some(Path.parent(file)), Path.directory(file), Path.name(file)]).toEqual([dir, dir, name])
      expect(Either.getOrThrow(Path.validate("File", file, rules))).toBe(file)
    }))

  it("a path is its root and its segments", () =>
    holds([anyPath("Any", rules)], (path) => {
      expect(Path.fromSegments(Path.root(path), Path.segments(path))).toBe(Path.toDir(path))
    }))

  it("a file comes back from being a directory, and a root is no file", () =>
    holds([anyPath("File", rules)], (file) => {
      expect([some(Path.toFile(Path.toDir(file))), some(Path.toFile(Path.root(file)))]).toEqual([file, undefined])
    }))
})

describe("joining several parts", () => {
  const [root, name] = [Path.absDir("/srv/"), Path.segment("ann")]

  it("takes all but the last as directories, and with joinDir the last too", () => {
    expect(Path.join(root, "users", name, "a/", "b.txt")).toBe("/srv/users/ann/a/b.txt")
    expect(Path.join(Path.relDir("."), Path.relDir("."), name, "a/")).toBe("ann/a/")
    expect(Path.joinDir(root, "users", name)).toBe("/srv/users/ann/")
    expect(Path.joinDir(Path.relDir("."), Path.segment("C:"))).toBe("./C:/")
    expect(Path.joinDir(root)).toBe(root)
  })

  it("does not take the further arguments of reduce for parts", () => {
    expect([Path.relDir("a"), Path.relDir("b")].reduce<Path.AbsDir>(Path.join as never, root)).toBe("/srv/a/b/")
  })
})
