import { describe, expect, it } from "@effect/vitest"
import { bytes, modeOf, reason, scenes, tree } from "@pathkit/harness/scene"
import * as Fixture from "@pathkit/memory/Fixture"
import * as Path from "@pathkit/path/Path"
import { Effect } from "effect"
import * as Files from "../src/Files.js"

const { file, symlink } = Fixture
const fixture = {
  f: "12345",
  "d/s": {},
  "flat/l": symlink("../d"),
  toFile: symlink("f"),
  toDir: symlink("d/s"),
  dangling: symlink("no"),
}

describe.each(scenes)("metadata on $name", ({ inTree }) => {
  it.effect("answers what a path is", () =>
    inTree(fixture, function* () {
      const those = (question: (path: string) => Effect.Effect<boolean, unknown, Files.Files>) =>
        Effect.filter(["f", "d", "toFile", "toDir", "dangling", "no", "f/x"], question)
      expect(yield* those(Files.exists)).toEqual(["f", "d", "toFile", "toDir"])
      expect(yield* those(Files.isFile)).toEqual(["f", "toFile"])
      expect(yield* those(Files.isDirectory)).toEqual(["d", "toDir"])
      expect(yield* those(Files.isSymlink)).toEqual(["toFile", "toDir", "dangling"])
      expect(yield* those(Files.isExecutable)).toEqual(["d", "toDir"])
      expect([yield* Files.hasSubdirectories("d"), yield* Files.hasSubdirectories("flat")]).toEqual([true, false])
      expect([(yield* Files.stat("toFile")).type, (yield* Files.lstat("toFile")).type]).toEqual([
        "File",
        "SymbolicLink",
      ])
    }),
  )

  it.effect("gives typed paths by spelling, by the disk, and with links resolved", () =>
    inTree(fixture, function* (root) {
      expect(yield* Effect.forEach(["no", "no/", ".", "toDir/../x"], Files.absolute)).toEqual([
        `${root}no`,
        `${root}no/`,
        root,
        `${root}d/x`,
      ])
      expect(yield* Effect.forEach(["f", "d", "toDir", "toDir/.."], Files.classify)).toEqual([
        `${root}f`,
        `${root}d/`,
        `${root}toDir/`,
        `${root}d/`,
      ])
      expect(yield* Effect.forEach(["toFile", "toDir"], Files.realPath)).toEqual([`${root}f`, `${root}d/s/`])
      expect(yield* reason(Files.classify("no"))).toBe("NotFound")
      expect(yield* reason(Files.realPath(Path.relDir("toFile/")))).toBe("NotADirectory")
    }),
  )

  it.effect("lists one level in byte order", () =>
    inTree({ b: "", "a/x": "", Z: symlink("a") }, function* (root) {
      const entries = yield* Files.list("a")
      expect(entries).toEqual([{ type: "File", path: `${root}a/x`, relative: "x", name: "x", depth: 1 }])
      expect(yield* Effect.map(Files.list("./"), (all) => all.map(({ relative }) => relative))).toEqual([
        "Z",
        "a/",
        "b",
      ])
      expect(yield* reason(Files.list("b"))).toBe("NotADirectory")
    }),
  )

  it.effect("makes directories with their parents, also from many fibers", () =>
    inTree(fixture, function* () {
      yield* Effect.forEach(["a/b/c", "a/b/d", "a/b", "toDir"], (dir) => Files.makeDirectory(dir), { concurrency: 4 })
      yield* Files.makeDirectory("a/private", { mode: 0o700 })
      expect(Object.keys(yield* Fixture.read("a"))).toEqual(["b/c", "b/d", "private"])
      expect(yield* modeOf("a/private")).toBe(0o700)
      expect(yield* Effect.forEach(["f", "f/x", "dangling"], (dir) => reason(Files.makeDirectory(dir)))).toEqual([
        "AlreadyExists",
        "NotADirectory",
        "AlreadyExists",
      ])
    }),
  )

  it.effect("gets and sets the size", () =>
    inTree(fixture, function* () {
      yield* Files.truncate("f", 2)
      yield* Files.truncate("toFile", 3)
      expect([yield* Files.size("f"), yield* Files.readBytes("f")]).toEqual([3, bytes("12\0")])
      expect([yield* reason(Files.truncate("no", 0)), yield* reason(Files.size("d"))]).toEqual([
        "NotFound",
        "IsADirectory",
      ])
    }),
  )

  it.effect("adds up a tree, counting a hard link once and following no link", () =>
    inTree({ "d/a": "12", "d/s/b": "345", "d/l": symlink("../big"), big: "123456789" }, function* () {
      yield* Files.hardLink("d/a", "d/s/again")
      expect([yield* Files.totalSize("d"), yield* Files.totalSize("big"), (yield* Files.stat("d/a")).nlink]).toEqual([
        5, 9, 2,
      ])
    }),
  )

  it.effect("sets either time and keeps the other", () =>
    inTree(fixture, function* () {
      const [atime, mtime, ofLink] = [1, 2, 3].map((year) => new Date(Date.UTC(2000 + year, 0)))
      yield* Files.setTimes("toFile", { atime })
      yield* Files.setTimes("f", { mtime })
      yield* Files.setTimes("toFile", { mtime: ofLink, followLinks: false })
      expect(yield* Files.stat("f")).toMatchObject({ atime, mtime })
      expect((yield* Files.lstat("toFile")).mtime).toEqual(ofLink)
    }),
  )

  it.effect("sets and copies modes, renames, and keeps a link's target as written", () =>
    inTree({ a: "a", b: "b" }, function* () {
      yield* Files.chmod("a", 0o751)
      yield* Files.copyPermissions("a", "b")
      yield* Files.rename("b", "a")
      yield* Files.symlink("./x/../a", "l")
      expect(yield* Files.readLink("l")).toBe("./x/../a")
      expect(yield* tree).toEqual({ a: file("b", { mode: 0o751 }), l: symlink("./x/../a") })
    }),
  )
})
