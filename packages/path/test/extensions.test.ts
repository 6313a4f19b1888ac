import { describe, expect, it } from "@effect/vitest"
import { Either, Option, pipe } from "effect"
import * as Path from "../src/Path.js"
import * as PathString from "../src/PathString.js"
import { anyPath, holds, outcome, typed } from "./samples.js"

const some = Option.getOrUndefined

describe("extensions", () => {
  it.each([
    ["a.tar.gz", "a.tar", ".gz", ".tar.gz"],
    [".bashrc", ".bashrc", undefined, undefined],
    ["name.", "name.", undefined, undefined],
    ["a.b.", "a.b.", undefined, undefined],
    ["a.d/file", "file", undefined, undefined],
    [".env.local", ".env", ".local", ".local"],
    ["...a", "...a", undefined, undefined],
    ["a..b", "a.", ".b", ".b"],
  ])("%s has the stem %s", (text, stem, last, all) => {
    const file = typed<Path.File>(text)
    expect([Path.stem(file), some(Path.extension(file)), some(Path.extensions(file))]).toEqual([stem, last, all])
  })

  it("has only whole extensions", () => {
    const has = (extension: string) => Path.hasExtension(Path.relFile(".a.d.ts"), extension)
    expect(["ts", ".ts", "d.ts", "s", ".d", "TS", "", ".a.d.ts"].filter(has)).toEqual(["ts", ".ts", "d.ts"])
  })

  it("adds and replaces, with the dot or without", () => {
    const file = Path.relFile("d/a.tar.gz")
    const changes = [
      Path.addExtension("bak"),
      Path.addExtension(".bak"),
      Path.replaceExtension("xz"),
      Path.replaceExtension(""),
      Path.replaceExtensions(".zip"),
    ]
    expect(changes.map((change) => Either.getOrThrow(pipe(file, change)))).toEqual([
      "d/a.tar.gz.bak",
      "d/a.tar.gz.bak",
      "d/a.tar.xz",
      "d/a.tar",
      "d/a.zip",
    ])
  })

  it.each(["", ".", "a.", "a/b", "/../x", "a\\b", "txt:stream", "a\0", "\ud800"])(
    "refuses the extension %j",
    (text) => {
      expect(outcome(Path.addExtension(Path.absFile("/a"), text))).toEqual({ reason: "InvalidExtension" })
    },
  )

  it("refuses on a drive what Windows would, and anywhere what is too long", () => {
    expect(outcome(Path.addExtension(Path.absFile("C:/a"), "b?"))).toEqual({ reason: "InvalidExtension" })
    expect(outcome(Path.addExtension(Path.absFile("/a"), "b".repeat(40_000)))).toEqual({ reason: "TooLong" })
  })

  it("splits a file into a canonical file and the rest, as PathString does", () =>
    holds([anyPath("File", "posix")], (file) => {
      expect(some(Path.splitExtension(file)) ?? [file, ""]).toEqual(PathString.posix.splitExtension(file))
      expect(some(Path.splitExtensions(file)) ?? [file, ""]).toEqual(PathString.posix.splitExtensions(file))
      const bare = Path.dropExtensions(file)
      expect([outcome(Path.validate("File", bare, "posix")), Path.dropExtension(bare)]).toEqual([{ path: bare }, bare])
    }))
})
