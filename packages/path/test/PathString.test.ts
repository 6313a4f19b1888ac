import { describe, expect, it } from "@effect/vitest"
import { Either, pipe } from "effect"
import * as Path from "../src/Path.js"
import * as PathString from "../src/PathString.js"
import { anyPath, anyText, holds } from "./samples.js"

const raw = String.raw

type Row = [name: keyof PathString.PathString, args: Array<unknown>, expected: unknown]

const posix: Array<Row> = [
  ["isSeparator", ["\\"], false],
  ["splitExtension", ["d/a.b.c"], ["d/a.b", ".c"]],
  ["takeExtension", ["a.b/c"], ""],
  ["takeExtension", ["a.b/"], ""],
  ["hasExtension", ["/.."], false],
  ["hasExtension", ["a.b"], true],
  ["dropExtension", ["a.b.c"], "a.b"],
  ["replaceExtension", ["a.b", ""], "a"],
  ["replaceExtension", ["a.b", "c"], "a.c"],
  ["addExtension", ["a.", ".x"], "a..x"],
  ["splitExtensions", ["a.tar.gz"], ["a", ".tar.gz"]],
  ["takeExtensions", ["a.tar.gz"], ".tar.gz"],
  ["dropExtensions", ["a.tar.gz"], "a"],
  ["replaceExtensions", ["a.tar.gz", "zip"], "a.zip"],
  ["splitDrive", ["/a"], ["/", "a"]],
  ["splitDrive", ["c:/a"], ["", "c:/a"]],
  ["isDrive", ["/"], true],
  ["isDrive", [""], false],
  ["splitFileName", ["d/a.txt"], ["d/", "a.txt"]],
  ["splitFileName", ["d/"], ["d/", ""]],
  ["splitFileName", ["a"], ["", "a"]],
  ["replaceFileName", ["d/a", "b"], "d/b"],
  ["takeBaseName", ["d/a.tar.gz"], "a.tar"],
  ["takeBaseName", ["d/a"], "a"],
  ["replaceBaseName", ["d/a.tar.gz", "n"], "d/n.gz"],
  ["takeDirectory", ["/a/b/c"], "/a/b"],
  ["takeDirectory", ["/a/b/"], "/a/b"],
  ["takeDirectory", ["a"], "."],
  ["takeDirectory", ["/"], "/"],
  ["replaceDirectory", ["/a/b", "c"], "c/b"],
  ["combine", ["a", "b"], "a/b"],
  ["combine", ["a", "/b"], "/b"],
  ["joinPath", [["", "a/", "", "..", "b/"]], "a/../b/"],
  ["joinPath", [[]], ""],
  ["splitPath", ["a//b/"], ["a//", "b/"]],
  ["splitPath", [""], []],
  ["splitDirectories", ["/a/b"], ["/", "a", "b"]],
  ["addTrailingSeparator", ["a"], "a/"],
  ["addTrailingSeparator", [""], "./"],
  ["dropTrailingSeparator", ["/"], "/"],
  ["dropTrailingSeparator", ["a//"], "a"],
  ["normalize", ["./a//./b/"], "a/b/"],
  ["normalize", ["a/../b"], "a/../b"],
  ["normalize", ["//a/."], "/a/"],
  ["normalize", [""], "."],
  ["equals", ["a", "a/"], true],
  ["equals", ["a", "A"], false],
  ["equals", ["a", "/a"], false],
  ["makeRelative", ["/a/", "/a/b/c"], "b/c"],
  ["makeRelative", ["/a/", "/a"], "."],
  ["makeRelative", ["/a/b", "/a/bc"], "/a/bc"],
  ["makeRelative", ["/a", "/a/../b"], "/a/../b"],
  ["makeRelative", ["/a/b", "/a/c/", { allowParent: true }], "../c/"],
  ["makeRelative", ["../a", "b", { allowParent: true }], "b"],
  ["isRelative", ["a"], true],
  ["isValid", ["a?:"], true],
  ["makeValid", [""], "_"],
  ["makeValid", ["a\0/\udce9/\ud800"], "a_/\udce9/_"],
  ["splitSearchPath", ["a::b"], ["a", ".", "b"]],
  ["splitSearchPath", [""], []],
  ["joinSearchPath", [["a", "b"]], "a:b"],
]

const windows: Array<Row> = [
  ["isSeparator", ["/"], true],
  ["splitDrive", ["c:/a"], ["c:/", "a"]],
  ["splitDrive", ["c:a"], ["c:", "a"]],
  ["splitDrive", [raw`\\h\s\a`], ["\\\\h\\s\\", "a"]],
  ["splitDrive", [raw`\\?\d:\a`], ["\\\\?\\d:\\", "a"]],
  ["takeDrive", [raw`\\?\UNC\h\s\a`], "\\\\?\\UNC\\h\\s\\"],
  ["dropDrive", ["c:a"], "a"],
  ["hasDrive", ["/a"], false],
  ["joinDrive", [raw`\\h\s`, "a"], raw`\\h\s\a`],
  ["takeExtension", [raw`\\h\s.x`], ""],
  ["splitFileName", ["c:a"], ["c:", "a"]],
  ["takeDirectory", [raw`\a`], "\\"],
  ["takeDirectory", [raw`c:\a`], "c:\\"],
  ["combine", ["C:", "a"], "C:a"],
  ["combine", [raw`C:\a`, raw`\b`], raw`C:\b`],
  ["combine", [raw`C:\a`, "d:b"], "d:b"],
  ["joinPath", [["C:", "a", "b"]], raw`C:a\b`],
  ["splitDirectories", [raw`c:\a/b`], ["c:\\", "a", "b"]],
  ["addTrailingSeparator", ["c:"], "c:.\\"],
  ["normalize", ["c:/a"], raw`C:\a`],
  ["normalize", [raw`.\c:`], raw`.\c:`],
  ["normalize", ["//h//s//a"], raw`\\h\s\a`],
  ["normalize", [raw`\\?\c:\a\\b`], raw`\\?\C:\a\b`],
  ["equals", ["a", "A"], true],
  ["equals", [raw`\\?\c:\a`, "C:/a"], true],
  ["equals", ["c:", "c:/"], false],
  ["makeRelative", [raw`C:\Home`, "c:/home/Bob/x"], raw`Bob\x`],
  ["makeRelative", ["C:/a", "D:/a", { allowParent: true }], "D:/a"],
  ["isAbsolute", [raw`c:\a`], true],
  ["isAbsolute", [raw`\\h\s`], true],
  ["isAbsolute", ["c:a"], false],
  ["isAbsolute", ["c:"], false],
  ["isAbsolute", [raw`\a`], false],
  ["isValid", [raw`\\?\c:\a\..`], true],
  ["isValid", [raw`\\host`], false],
  ["makeValid", ["ab:c?"], "ab_c_"],
  ["makeValid", [raw`d\nul.txt`], raw`d\nul_.txt`],
  ["splitSearchPath", ['a;;"b;c"'], ["a", "b;c"]],
  ["joinSearchPath", [["a", "b;c"]], 'a;"b;c"'],
]

describe.each([
  ["posix", posix, ["/", ["/"], ":", ""]],
  ["windows", windows, ["\\", ["\\", "/"], ";", ".exe"]],
] as const)("PathString.%s", (rules, rows, constants) => {
  const S = PathString[rules]

  it("knows its separators", () => {
    expect([S.separator, S.separators, S.searchPathSeparator, S.executableExtension]).toEqual(constants)
  })

  it.each(rows)("%s of %j", (name, args, expected) => expect(S[name](...args)).toEqual(expected))

  it("edits in a pipe", () => expect(pipe("a.ts", S.replaceExtension("js"), S.addExtension("map"))).toBe("a.js.map"))

  it("splits into parts that concatenate to the input", () =>
    holds([anyText], (text) => {
      for (const split of [S.splitExtension, S.splitExtensions, S.splitDrive, S.splitFileName, S.splitPath]) {
        expect(split(text).join("")).toBe(text)
      }
      expect(S.joinDrive(...S.splitDrive(text))).toBe(text)
    }))

  it("normalizes once and for all, without a change of meaning", () =>
    holds(
      [anyText],
      (text) => {
        const normal = S.normalize(text)
        expect([S.normalize(normal), S.equals(normal, text), S.isAbsolute(normal)]).toEqual([
          normal,
          true,
          S.isAbsolute(text),
        ])
      },
      3000,
    ))

  it("makes any text valid, and leaves alone what a parser accepts", () =>
    holds(
      [anyText],
      (text) => {
        const valid = S.makeValid(text)
        expect([S.isValid(valid), S.makeValid(valid)]).toEqual([true, valid])
        if (Either.isRight(Path.validate("Any", text, rules))) expect(valid).toBe(text)
        const refusal = Either.match(Path.validate("Any", valid, rules), { onLeft: (e) => e.reason, onRight: () => "" })
        expect(["Empty", "IllegalCharacter", "IncompleteRoot"]).not.toContain(refusal)
      },
      3000,
    ))

  it("combines valid text alike however it is grouped", () => {
    const valid = anyText.map(S.makeValid)
    holds(
      [valid, valid, valid],
      (a, b, c) => expect(S.combine(S.combine(a, b), c)).toBe(S.combine(a, S.combine(b, c))),
      2000,
    )
  })

  it("agrees with the typed paths on the root", () =>
    holds([anyPath("Any", rules)], (path) => {
      expect([S.takeDrive(path) || "./", S.isAbsolute(path)]).toEqual([Path.root(path), Path.isAbs(path)])
    }))

  it("gets through a million characters", () => {
    for (const piece of ["name/", "/", ".", "a."]) {
      const text = `${piece.repeat(1_000_000 / piece.length)}x`
      expect(S.equals(S.joinPath(S.splitPath(text)), S.normalize(text))).toBe(true)
      expect(S.splitExtensions(text).join("") === text).toBe(true)
    }
  })
})
