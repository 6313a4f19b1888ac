import { describe, expect, it } from "@effect/vitest"
import { failure, inMemory, reason, scenes, tree, withDriver, withFaults } from "@pathkit/harness/scene"
import * as Fixture from "@pathkit/memory/Fixture"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Path from "@pathkit/path/Path"
import * as Confine from "@pathkit/wrappers/Confine"
import { Effect } from "effect"
import * as Files from "../src/Files.js"

const { symlink } = Fixture
const recursive = { recursive: true }

describe.each(scenes)("remove on $name", ({ inTree }) => {
  it.effect("removes a file or an empty directory, and a full one only when asked", () =>
    inTree({ f: "", e: {}, "d/s/f": "" }, function* () {
      yield* Effect.all([Files.remove("f"), Files.remove("e")])
      expect(yield* failure(Files.remove("d"))).toMatchObject({
        reason: "NotEmpty",
        code: "ENOTEMPTY",
        detail: expect.stringContaining("recursive"),
      })
      expect(yield* tree).toEqual({ "d/s/f": "" })
      yield* Files.remove("d", recursive)
      expect(yield* tree).toEqual({})
    }),
  )

  it.effect("hides only absence with force", () =>
    inTree({ f: "" }, function* () {
      expect(yield* reason(Files.remove("no", recursive))).toBe("NotFound")
      yield* Effect.all([Files.remove("no/x", { force: true }), Files.remove("f/x", { force: true })])
      expect(
        (yield* failure(withFaults({ operation: "unlink", code: "EIO" })(Files.remove("f", { force: true })))).code,
      ).toBe("EIO")
    }),
  )

  it.effect("removes only the kind that it was asked to", () =>
    inTree({ f: "x", "d/f": "x", toFile: symlink("f"), toDir: symlink("d") }, function* (root) {
      const before = yield* tree
      const all = { recursive: true, force: true }
      for (const path of ["f/", Path.join(root, "f/"), "toFile/"])
        expect(yield* reason(Files.remove(path, all))).toBe("NotADirectory")
      expect(yield* reason(Files.remove("f", { ...all, type: "Directory" }))).toBe("NotADirectory")
      expect(yield* reason(Files.remove("d", { ...all, type: "File" }))).toBe("IsADirectory")
      expect(yield* reason(Files.remove("f", { type: "file" as never }))).toBe("InvalidArgument")
      expect(yield* tree).toEqual(before)
      for (const path of ["toDir", "d", "missing"]) yield* Files.remove(path, { ...all, type: "Directory" })
      for (const path of ["toFile", "f"]) yield* Files.remove(path, { type: "File" })
      expect(yield* tree).toEqual({})
    }),
  )

  it.effect("never follows a link", () =>
    inTree({ "keep/f": "x", "m/l": symlink("../keep"), "m/k": symlink("../keep") }, function* (root) {
      expect(yield* reason(Files.emptyDirectory("m/l/"))).toBe("NotADirectory")
      yield* Files.remove(Path.join(root, "m/l/"), recursive)
      yield* Files.remove("m", recursive)
      expect(yield* tree).toEqual({ "keep/f": "x" })
    }),
  )

  it.effect("follows no link that was a directory when it was listed", () =>
    inTree({ "d/l": Fixture.symlink("../kept"), "kept/f": "" }, function* () {
      const outdated = withDriver((driver) => ({
        list: (path) => Effect.map(driver.list(path), (all) => all.map(({ name }) => ({ name, type: "Directory" }))),
      }))
      yield* outdated(Files.remove("d", { recursive: true }))
      expect(yield* tree).toEqual({ "kept/f": "" })
    }),
  )

  it.effect("removes all of a tree that is named by way of its own subdirectory", () =>
    inTree({ d: { "s/f": "", "t/u/f": "" } }, function* () {
      yield* Files.remove("d/s/../../d", recursive)
      expect(yield* tree).toEqual({})
    }),
  )

  it.effect("lets two fibers remove one tree", () =>
    inTree({ d: { "a/1": "", "a/2": "", "b/c/3": "" } }, function* () {
      const remove = Files.remove("d", { recursive: true, force: true })
      yield* Effect.all([remove, remove], { concurrency: 2 })
      expect(yield* tree).toEqual({})
    }),
  )

  it.effect("empties a directory, or makes it", () =>
    inTree({ d: { ".hidden": "", "s/f": "" }, f: "x" }, function* () {
      const { identity } = yield* Files.stat("d")
      yield* Effect.all([Files.emptyDirectory("d"), Files.emptyDirectory("a/b")])
      expect(yield* reason(Files.emptyDirectory("f"))).toBe("NotADirectory")
      expect(yield* tree).toEqual({ "a/b": {}, d: {}, f: "x" })
      expect((yield* Files.stat("d")).identity).toBe(identity)
    }),
  )
})

// A guard that failed would remove what it guards, so these run in memory only.
describe.each([
  { name: "remove", call: (path: string) => Files.remove(path, { recursive: true, force: true }) },
  { name: "emptyDirectory", call: (path: string) => Files.emptyDirectory(path) },
  { name: "move", call: (path: string) => Files.move(path, "/elsewhere") },
])("the guards of $name", ({ call }) => {
  const fixture = { "/app/d/f": "x", "/app/here": symlink("/"), "/app/l": symlink("d") }

  it.effect("refuse the empty text, a root, and text that ends in a dot", () =>
    inMemory(fixture, { cwd: "/app" }, function* () {
      expect((yield* failure(call("")))._tag).toBe("PathError")
      for (const path of ["/", "//", "./", ".", "..", "../", "d/.", "d/./", "d/..", "l/.", "/app/..", "here/."]) {
        expect(yield* reason(call(path)), path).toBe("InvalidArgument")
      }
      expect(yield* MemoryFs.dump()).toEqual(fixture)
    }),
  )

  it.effect("refuse the same under Windows rules", () =>
    inMemory({ "C:/app/d/f": "x" }, { rules: "windows", cwd: "C:/app" }, function* () {
      for (const path of ["C:/", "c:\\", "/", ".", "d/..", "C:\\app\\d\\.."])
        expect(yield* reason(call(path)), path).toBe("InvalidArgument")
      expect(yield* tree).toEqual({ "d/f": "x" })
    }),
  )

  it.effect("refuse Confine's root, by any spelling", () =>
    inMemory(fixture, { rules: "darwin" }, function* () {
      for (const path of ["/app", "/app/", "/APP", "../app", "d/../../app", "here/app"]) {
        expect(["InvalidArgument", "Escape"], path).toContain(
          yield* reason(Effect.provide(call(path), Confine.layer("/app"))),
        )
      }
      expect(yield* MemoryFs.dump()).toEqual(fixture)
    }),
  )
})
