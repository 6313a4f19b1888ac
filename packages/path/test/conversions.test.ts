import { describe, expect, it } from "@effect/vitest"
import { Effect } from "effect"
import * as fc from "fast-check"
import { fileURLToPath } from "node:url"
import * as Path from "../src/Path.js"
import { byteLength, decodeBytes, encodeText } from "../src/path/bytes.js"
import { allRules, anyPath, holds, outcome, typed } from "./samples.js"

describe("native text", () => {
  it.each([
    ["/", "/", "\\"],
    ["/a/b/", "/a/b", "\\a\\b"],
    ["./", ".", "."],
    ["C:/", "C:/", "C:\\"],
    ["C:/a/", "C:/a", "C:\\a"],
    ["//h/s/", "//h/s/", "\\\\h\\s\\"],
    ["..\\x", "..\\x", "..\uf05cx"],
    ["./C:/x", "./C:/x", ".\\C\uf03a\\x"],
  ])("of %s", (text, posix, windows) => {
    const path = typed(text)
    expect([Path.toPosix(path), Path.toNative(path, "darwin"), Path.toNative(path, "windows")]).toEqual([
      posix,
      posix,
      windows,
    ])
  })
})

describe("bytes", () => {
  const edges = [0x41, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbb, 0xbd, 0xbf, 0xc0, 0xc2, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5]
  const anyBytes = fc.array(fc.constantFrom(...edges), { minLength: 1 }).map((bytes) => Uint8Array.from(bytes))

  it("are a path that gives them back, whatever they are", () =>
    holds(
      [anyBytes],
      (bytes) => {
        const text = decodeBytes(bytes)
        expect(outcome(Path.fromBytes("Name", bytes, "posix"))).toEqual({ path: text })
        expect([encodeText(text), byteLength(text)]).toEqual([bytes, bytes.length])
      },
      3000,
    ))

  it("give back the path that they came from", () =>
    holds([anyPath("Any", "posix")], (path) => {
      expect(outcome(Path.fromBytes("Any", Path.toBytes(path), "posix"))).toEqual({ path })
    }))

  it("are escaped only where they are not UTF-8", () => {
    expect(decodeBytes(Uint8Array.of(...Buffer.from("\ufeffé😀\ufffd"), 0xe9, 0x41))).toBe("\ufeffé😀\ufffd\udce9A")
  })

  it("are too long only if their text is", () => {
    expect(outcome(Path.fromBytes("Name", Buffer.from("日".repeat(32_767))))).toEqual({ path: "日".repeat(32_767) })
    expect(outcome(Path.fromBytes("Name", Buffer.from("日".repeat(40_000))))).toEqual({ reason: "TooLong" })
  })

  it("are displayed with a note of any loss", () => {
    expect(Path.display(typed("é😀\ufffd"))).toEqual({ text: "é😀\ufffd", lossy: false })
    expect(Path.display(typed("a\udce9\n"))).toEqual({ text: "a\ufffd\ufffd", lossy: true })
  })
})

describe("file URLs", () => {
  const read = (url: URL | string, rules: Path.Rules) =>
    outcome(Effect.runSync(Effect.either(Path.withRules(Path.fromFileUrl(url), rules))))

  it.each([
    ["posix", "/a/b#c?d", "file:///a/b%23c%3Fd"],
    ["posix", "/a/x%2fy", "file:///a/x%252fy"],
    ["posix", "/a\\b/ \n/", "file:///a%5Cb/%20%0A/"],
    ["posix", "/caf\udce9", "file:///caf%E9"],
    ["posix", "/C|/x", "file:///C%7C/x"],
    ["posix", "/c:/x", "file:///c:/x"],
    ["windows", "C:/a b", "file:///C:/a%20b"],
    ["windows", "//host/share/", "file://host/share/"],
    ["windows", "//localhost/share/a", "file:////localhost/share/a"],
    ["windows", "//wsl$/Ubuntu/a", "file://wsl$/Ubuntu/a"],
    ["windows", "//a b/share/a", "file:////a%20b/share/a"],
  ] as const)("under %s rules, %j is %s", (rules, path, href) => {
    expect([Path.toFileUrl(typed(path)).href, read(href, rules)]).toEqual([href, { path }])
  })

  it.each([
    ["posix", "file:///a%2fb", { reason: "InvalidUrl" }],
    ["posix", "https://example.com/a", { reason: "InvalidUrl" }],
    ["posix", "/a", { reason: "InvalidUrl" }],
    ["posix", "file:///100%", { reason: "InvalidUrl" }],
    ["posix", "file://host/a", { reason: "InvalidUrl" }],
    ["posix", "file:///a%00", { reason: "IllegalCharacter" }],
    ["posix", "file://localhost/a/%2e%2e/b?x#y", { path: "/b" }],
    ["windows", "file:///C:/a%5C..%5Cb", { reason: "InvalidUrl" }],
    ["windows", "file:///a", { reason: "MissingDrive" }],
    ["windows", "file:///c%3A/a", { path: "C:/a" }],
  ] as const)("under %s rules, reads %s", (rules, url, expected) => expect(read(url, rules)).toEqual(expected))

  it.each(allRules)("give back any path under %s rules", (rules) =>
    holds([anyPath("Abs", rules)], (path) => expect(read(Path.toFileUrl(path), rules)).toEqual({ path }), 1500),
  )

  it.skipIf(process.platform === "win32")("mean the same to Node (POSIX only)", () =>
    holds([anyPath("Abs", "posix").filter((path) => !/\p{Cs}/u.test(path))], (path) => {
      expect(fileURLToPath(Path.toFileUrl(path))).toBe(path)
    }),
  )
})
