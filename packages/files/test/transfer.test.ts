import { describe, expect, it } from "@effect/vitest"
import type { Stat } from "@pathkit/driver/Driver"
import { failure, reason, scenes, tree, withDriver } from "@pathkit/harness/scene"
import { FileSystem } from "@pathkit/harness/version/standard"
import * as Fixture from "@pathkit/memory/Fixture"
import { Effect } from "effect"
import * as Files from "../src/Files.js"

const { symlink } = Fixture
const overwrite = { overwrite: true }

const unnumbered = Effect.map((stat: Stat) => ({ ...stat, ino: 0, identity: `${stat.dev}:0` }))
/** As on some network shares. */
const withoutInodes = withDriver((driver) => ({
  stat: (target) => unnumbered(driver.stat(target)),
  lstat: (path) => unnumbered(driver.lstat(path)),
}))

describe.each(scenes)("on $name", ({ inTree }) => {
  it.effect.each([
    { name: "copy", call: (from, to) => Files.copy(from, to, { overwrite: true, parents: true }) },
    { name: "move", call: (from, to) => Files.move(from, to, { overwrite: true, parents: true }) },
    { name: "rename", call: Files.rename },
  ])("$name gives no file a directory's name", ({ call }) =>
    inTree({ a: "a", b: "b", "d/x": "x", l: symlink("d") }, function* () {
      const before = yield* tree
      for (const ends of ["a archive/", "a archive/.", "a b/", "a/ new", "l archive/"]) {
        expect(yield* reason(call(...ends.split(" "))), ends).toBe("NotADirectory")
      }
      expect(yield* tree).toEqual(before)
      yield* call("l/", "link/")
      yield* call("d", "new/")
      expect(yield* tree).toMatchObject({ link: symlink("d"), "new/x": "x" })
    }),
  )

  it.effect.each([
    { name: "copy", call: (from, to) => Files.copy(from, to, overwrite) },
    { name: "move", call: (from, to) => Files.move(from, to, overwrite) },
    {
      name: "the standard copy",
      call: (from, to) => Effect.flatMap(FileSystem.FileSystem, (fs) => fs.copy(from, to, overwrite)),
    },
  ])("$name replaces contents where every inode number is 0", ({ call }) =>
    inTree({ a: "new", b: "older", "s/f": "new", "o/f": "older" }, function* () {
      yield* withoutInodes(Effect.all([call("a", "b"), call("s", "o")]))
      yield* withoutInodes(Effect.ignore(call("b", "b")))
      expect(yield* tree).toMatchObject({ b: "new", "o/f": "new" })
    }),
  )

  it.effect("one file by two names loses nothing where every inode number is 0", () =>
    inTree({ f: "whole", other: "x", l: symlink("f") }, function* () {
      const copyFile = Effect.flatMap(FileSystem.FileSystem, (fs) => fs.copyFile("f", "h"))
      yield* Files.hardLink("f", "h")
      expect(yield* withoutInodes(reason(Files.move("l", "f", overwrite)))).toBe("InvalidArgument")
      yield* withoutInodes(Effect.all([copyFile, Files.move("h", "f", overwrite), Files.move("other", "moved")]))
      expect(yield* tree).toEqual({ f: "whole", moved: "x", l: symlink("f") })
    }),
  )

  it.effect("makeDirectory with exclusive refuses whatever is there", () =>
    inTree({ d: {}, f: "", l: symlink("d") }, function* () {
      for (const path of "dfl")
        expect(yield* reason(Files.makeDirectory(path, { exclusive: true }))).toBe("AlreadyExists")
      yield* Files.makeDirectory("a/b", { exclusive: true })
      expect(yield* Files.isDirectory("a/b")).toBe(true)
    }),
  )

  it.effect("a write under a missing directory names the way out", () =>
    inTree({}, function* () {
      expect(yield* failure(Files.writeText("no/f", ""))).toMatchObject({
        code: "ENOENT",
        detail: expect.stringContaining("parents"),
      })
    }),
  )
})
