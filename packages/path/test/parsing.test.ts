import { describe, expect, it } from "@effect/vitest"
import { Effect, Either } from "effect"
import * as fc from "fast-check"
import * as NodePath from "node:path"
import * as Path from "../src/Path.js"
import { parse, parseFully } from "../src/path/parser.js"
import { PathError } from "../src/PathError.js"
import table from "./parsing.json"
import { allKinds, allRules, anyPath, anyText, errorOf, holds, outcome, typed } from "./samples.js"

const raw = String.raw

describe("the parsers", () => {
  it.effect.each(table)("under $rules rules, parse $text as $kind", ({ kind, rules, text, ...expected }) =>
    Effect.gen(function* () {
      expect(outcome(Path.validate(kind, text, rules))).toEqual(expected)
      expect(outcome(yield* Effect.either(Path.withRules(rules)(Path[`parse${kind}`](text))))).toEqual(expected)
    }),
  )

  it.each([
    ["windows", "Abs", raw`\\?\UNC\host\share\a`, { path: "//host/share/a" }],
    ["windows", "Abs", raw`\\.\c:\a`, { path: "C:/a" }],
    ["windows", "Abs", raw`\\host\share`, { path: "//host/share/" }],
    ["windows", "Abs", raw`\\.\C:`, { reason: "ReservedName" }],
    ["windows", "Abs", raw`\\.\pipe\a`, { reason: "ReservedName" }],
    ["windows", "Abs", raw`\\?\UNC\host`, { reason: "IncompleteRoot" }],
    ["windows", "Abs", raw`\\?\UNC\.\C$\a`, { reason: "IncompleteRoot" }],
    ["windows", "Abs", raw`\\host\..\a`, { reason: "ParentSegment" }],
    ["windows", "Abs", raw`\\ho*st\share`, { reason: "IllegalCharacter" }],
    ["windows", "Rel", "C:/a", { reason: "NotRelative" }],
    ["windows", "Rel", ".. /a", { reason: "ReservedName" }],
    ["windows", "Name", "Nul .tar.gz", { reason: "ReservedName" }],
    ["windows", "Name", "COM¹", { reason: "ReservedName" }],
    ["windows", "Name", "conout$", { reason: "ReservedName" }],
    ["windows", "Name", "com10", { path: "com10" }],
    ["windows", "Name", "a\\b", { reason: "IllegalCharacter" }],
    ["windows", "Name", "\ud800", { path: "\ud800" }],
    ["posix", "Name", "\ud800", { reason: "IllegalCharacter" }],
    ["darwin", "Rel", "\udcc3\udca9", { reason: "IllegalCharacter" }],
    ["posix", "Rel", "caf\udce9", { path: "caf\udce9" }],
    ["posix", "Rel", "c:d", { path: "./c:d" }],
    ["posix", "Name", "c:d", { path: "c:d" }],
    ["posix", "Name", ".", { reason: "ReservedName" }],
    ["posix", "Name", "..", { reason: "ParentSegment" }],
    ["posix", "Any", "a/.", { path: "a/" }],
  ] as const)("under %s rules, read the %s %j", (rules, kind, text, expected) => {
    expect(outcome(Path.validate(kind, text, rules))).toEqual(expected)
  })

  it("take 32,767 characters, and give no path that is too long to parse again", () => {
    expect(Either.isRight(Path.validate("RelFile", "a".repeat(32_767), "posix"))).toBe(true)
    expect(errorOf(Path.validate("RelFile", "a".repeat(32_768), "posix")).reason).toBe("TooLong")
    expect(errorOf(Path.validate("RelDir", "a".repeat(32_767), "posix")).reason).toBe("TooLong")
  })

  it.each(allRules)("under %s rules, get through long runs of any piece", (rules) => {
    for (const piece of ["a", "/", "a/", "./", "../", ".", " ", "a ", "\\", "\udc80", "\udc80/"]) {
      const run = piece.repeat(30_000 / piece.length)
      expect(Either.isLeft(Path.validate("RelFile", `${run}\0`, rules))).toBe(true)
      expect(errorOf(Path.validate("Any", run.repeat(34), rules)).reason).toBe("TooLong")
    }
  })

  it("refuse a missing argument as they refuse an empty one", () => {
    expect(errorOf(Path.validate("Dir", undefined as never)).reason).toBe("Empty")
  })

  it.effect("follow the nearest withRules, and the host's outside it", () =>
    Effect.gen(function* () {
      expect(yield* Path.currentRules.pipe(Path.withRules("darwin"), Path.withRules("windows"))).toBe("darwin")
      expect(yield* Path.withRules(Path.currentRules, "windows")).toBe("windows")
      expect(yield* Path.currentRules).toBe({ win32: "windows", darwin: "darwin" }[process.platform] ?? "posix")
    }),
  )
})

describe.each(allRules)("under %s rules, for any text", (rules) => {
  const kinds = fc.constantFrom(...allKinds)
  const node = rules === "windows" ? NodePath.win32 : NodePath.posix

  it("a parser gives a PathError, or a path that parses to itself, as native text too", () =>
    holds(
      [kinds, fc.oneof(anyText, fc.string({ unit: fc.nat(0xffff).map((unit) => String.fromCharCode(unit)) }))],
      (kind, text) => {
        const result = Either.merge(Path.validate(kind, text, rules))
        if (typeof result !== "string") return expect([result instanceof PathError, result.input]).toEqual([true, text])
        expect(outcome(Path.validate(kind, result, rules))).toEqual({ path: result })
        if (!/File|Dir/.test(kind)) return
        expect(outcome(Path.validate(kind, Path.toNative(result as never, rules), rules))).toEqual({ path: result })
      },
      2000,
    ))

  it("the fast path agrees with the plain one", () =>
    holds(
      [kinds, anyText],
      (kind, text) => expect(`${parse(kind, text, rules)}`).toBe(`${parseFully(kind, text, rules)}`),
      3000,
    ))

  it.each(allRules)(
    "a relative file parsed under %s rules stays inside its directory, as native text too",
    (parsedUnder) =>
      holds([anyPath("RelFile", parsedUnder)], (rel) => {
        const dir = typed<Path.AbsDir>(rules === "windows" ? "C:/srv/" : "/srv/")
        const joined = Path.join(dir, rel)
        expect(Path.isInside(joined, dir, { proper: true })).toBe(true)
        const native = Path.toNative(dir, rules)
        expect(node.resolve(Path.toNative(joined, rules)).startsWith(native + node.sep)).toBe(true)
        expect(node.resolve(native, Path.toNative(rel, rules)).startsWith(native + node.sep)).toBe(true)
      }),
  )
})

describe("resolving", () => {
  it.effect.each([
    ["posix", "File", "/a/b/", "../c", { path: "/a/c" }],
    ["posix", "File", "/a/", "/etc/x", { path: "/etc/x" }],
    ["posix", "File", "/a/", "../../x", { path: "/x" }],
    ["posix", "File", "/a/", "C:/x", { path: "/a/C:/x" }],
    ["posix", "File", "/a/", "b/..", { reason: "NotAFile" }],
    ["posix", "File", "/a/", "\0/../b", { reason: "IllegalCharacter" }],
    ["posix", "Dir", "/a/", "", { reason: "Empty" }],
    ["posix", "Dir", "/a/", ".", { path: "/a/" }],
    ["windows", "File", "C:/a/", "\\x", { path: "C:/x" }],
    ["windows", "File", "C:/a/", "c:x", { path: "C:/a/x" }],
    ["windows", "File", "C:/a/", "d:x", { reason: "DriveRelative" }],
    ["windows", "File", "C:/a/", "d:\\x", { path: "D:/x" }],
    ["windows", "File", "/a/", "\\x", { reason: "MissingDrive" }],
    ["windows", "File", "//host/share/a/", "\\x", { path: "//host/share/x" }],
    ["windows", "Dir", "//host/share/a/", raw`..\..\..`, { path: "//host/share/" }],
    ["posix", "Dir", "//host/share/a/", raw`..\..\..`, { path: "//host/share/" }],
  ] as const)("%j", ([rules, kind, base, text, expected]) =>
    Effect.gen(function* () {
      const resolved = Path[`resolve${kind}`](typed(base), text).pipe(Path.withRules(rules))
      expect(outcome(yield* Effect.either(resolved))).toEqual(expected)
    }),
  )

  it("agrees with node:path on POSIX text", () =>
    holds([anyPath("AbsDir", "posix"), anyText.filter((text) => /^[^\0\p{Cs}]+$/u.test(text))], (base, text) => {
      const resolved = Effect.runSync(Path.resolveDir(base, text).pipe(Path.withRules("posix")))
      expect(Path.toPosix(resolved)).toBe(NodePath.posix.resolve(base, text))
    }))

  it.each([
    ["~", "/home/$&/", "/home/$&/"],
    ["~//a", "/home/", "/home/a"],
    ["~bob/a", "/home/", "~bob/a"],
    ["a/~", "/home/", "a/~"],
    ["~\\a", "/home/", "~\\a"],
    ["~\\a", "C:/Users/", "C:/Users/a"],
  ])("expands %j against %s", (text, home, expected) => expect(Path.expandHome(text, typed(home))).toBe(expected))
})

describe("literals", () => {
  it("are canonical, whatever the host", () => {
    expect([Path.absDir("/usr/lib"), Path.absDir("//host/share"), Path.absFile("c:/a"), Path.absDir("/")]).toEqual([
      "/usr/lib/",
      "//host/share/",
      "C:/a",
      "/",
    ])
    expect([Path.relDir("."), Path.relFile("./a"), Path.relFile("./C:/x"), Path.segment("con")]).toEqual([
      "./",
      "a",
      "./C:/x",
      "con",
    ])
  })

  it("throw for a caller that went round the compiler", () => {
    expect(() => Path.relFile("../a" as never)).toThrow(PathError)
  })
})
