import { describe, expect, it } from "@effect/vitest"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import { Effect } from "effect"
import { Driver } from "../src/Driver.js"
import { locate, parentOf, settle } from "../src/paths/locate.js"

const on = (layer, use) =>
  Effect.flatMap(Driver, use).pipe(
    Effect.catchAll((error) => Effect.succeed(`${error._tag} ${error.reason}`)),
    Effect.provide(layer),
  )

describe("locate", () => {
  it.effect.each([
    ["posix", "a//b/./c/", "/app/a/b/c"],
    ["posix", "./", "/app"],
    ["posix", "./C:/x", "/app/C:/x"],
    ["posix", "//", "/"],
    ["posix", "l/../x", "/app/l/../x"],
    ["posix", "l/.", "/app/l/."],
    ["posix", "", "PathError Empty"],
    ["posix", undefined, "PathError Empty"],
    ["posix", "a\0", "PathError IllegalCharacter"],
    ["posix", "a/", "PathError NotAFile", "File"],
    ["posix", "../a/", "PathError NotAFile", "File"],
    ["posix", "\ud800", "FileError InvalidName"],
    ["posix", "a".repeat(40_000), "FileError InvalidName"],
    ["windows", "c:\\a\\..\\b\\", "C:/b"],
    ["windows", "/x", "C:/x"],
    ["windows", "C:/", "C:/"],
    ["windows", "//host/share", "//host/share/"],
    ["windows", "a\\b.txt", "C:/app/a/b.txt"],
    ["windows", ".\\a", "C:/app/a"],
    ["windows", "..\\x", "C:/x"],
    ["windows", "..\\a/b", "C:/a/b"],
    ["windows", "\\x", "C:/x"],
    ["windows", "C:/app/a\\..b", "C:/app/a/..b"],
    ["windows", "\\\\host\\share\\f", "//host/share/f"],
    ["windows", "\\\\?\\C:\\a\\b", "C:/a/b"],
    ["windows", "\\\\?\\UNC\\host\\share\\f", "//host/share/f"],
    ["windows", "a\\", "PathError NotAFile", "File"],
    ["windows", "C:/app/a\\..", "FileError InvalidName"],
    ["windows", "C:/app/a\\../../x", "FileError InvalidName"],
    ["windows", "C:/app/D:\\x", "FileError InvalidName"],
    ["windows", "C:/app/.. \\x", "FileError InvalidName"],
    ["windows", "/\\host\\share\\f", "FileError InvalidName"],
    ["windows", "aux\\f", "FileError InvalidName"],
    ["windows", "C:/app/..\\x", "FileError InvalidName"],
    ["windows", "./D:/x", "FileError InvalidName"],
    ["windows", "nul.txt", "FileError InvalidName"],
  ])("gives row %# its text or its error", ([rules, text, expected, kind]) =>
    Effect.map(
      on(MemoryFs.layer({}, { rules, cwd: rules === "windows" ? "C:/app" : "/app" }), (driver) =>
        locate(driver, "test", text, kind),
      ),
      (result) => expect(result).toBe(expected),
    ),
  )

  it.effect("settles .. through links, and leaves later links alone", () =>
    Effect.gen(function* () {
      const layer = MemoryFs.layer({ "/a/b": {}, "/l": MemoryFs.symlink("a/b"), "/a/m": MemoryFs.symlink("b") })
      expect(yield* on(layer, (driver) => settle(driver, "/l/../m"))).toBe("/a/m")
      expect(yield* on(layer, (driver) => settle(driver, "/l/../.."))).toBe("/")
    }),
  )

  it("stops at every kind of root", () => {
    expect(["/a", "/", "C:/a", "C:/", "//h/s/a", "//h/s/"].map(parentOf)).toEqual([
      "/",
      "/",
      "C:/",
      "C:/",
      "//h/s/",
      "//h/s/",
    ])
  })
})
