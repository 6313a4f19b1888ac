import { describe, expect, it } from "@effect/vitest"
import * as Driver from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { failure, inMemory, modeOf, reason, scenes, tree, withDriver, withFaults } from "@pathkit/harness/scene"
import * as Fixture from "@pathkit/memory/Fixture"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Fs from "@pathkit/services/Fs"
import * as Filter from "@pathkit/walk/Filter"
import * as Confine from "@pathkit/wrappers/Confine"
import * as Mount from "@pathkit/wrappers/Mount"
import { Deferred, Effect, Fiber, Layer, TestClock } from "effect"
import * as Files from "../src/Files.js"

const { directory, file, symlink } = Fixture
const deleting = { delete: true }
const nothing = { added: [], changed: [], removed: [], bytes: 0 }
const noChanges = withFaults({
  operation: ["write", "rename", "unlink", "makeDirectory", "removeDirectory", "symlink", "chmod", "chown", "utimes"],
  code: "EIO",
})

describe.each(scenes)("mirror on $name", ({ inTree }) => {
  it.effect("copies what differs, says so, and then has nothing to do", () =>
    inTree(
      {
        s: { same: "1", edited: "22", mode: file("m", { mode: 0o600 }), "d/new": "333", e: {}, l: symlink("d") },
        o: { edited: "old", l: symlink("same"), "gone/deep/x": "x", stray: "x" },
      },
      function* () {
        for (const name of ["same", "mode"]) yield* Files.copy(`s/${name}`, `o/${name}`, { preserveTimes: true })
        yield* Files.chmod("o/mode", 0o644)
        const report = {
          added: ["d/new"],
          changed: ["edited", "l", "mode"],
          removed: ["gone/deep/x", "stray"],
          unchanged: 1,
          bytes: 5,
        }
        expect(yield* noChanges(Files.mirror("s", "o", { delete: true, dryRun: true }))).toEqual(report)
        expect(yield* Files.mirror("s", "o", deleting)).toEqual(report)
        expect(yield* Fixture.read("o")).toEqual(yield* Fixture.read("s"))
        expect(yield* noChanges(Files.mirror("s", "o", deleting))).toEqual({ ...nothing, unchanged: 5 })
      },
    ),
  )

  it.effect("makes the destination and its parents, and deletes nothing unless asked", () =>
    inTree({ "s/a": "1" }, function* () {
      yield* Files.mirror("s", "x/y")
      yield* Files.rename("s/a", "s/b")
      yield* Files.mirror("s", "x/y")
      expect(yield* Fixture.read("x")).toEqual({ "y/a": "1", "y/b": "1" })
    }),
  )

  it.effect("misses no edit that keeps the size, however soon it comes", () =>
    inTree({ "s/a": "0" }, function* () {
      for (const text of "12345") {
        yield* Files.writeText("s/a", text)
        yield* Files.mirror("s", "o")
        expect(yield* Files.readText("o/a")).toBe(text)
      }
    }),
  )

  it.effect("reads no file whose time tells, and needs `contents` for an edit that keeps the time", () =>
    inTree({ "s/a": file("1", { mtime: new Date(1000) }) }, function* () {
      yield* TestClock.adjust("1 minute")
      yield* Files.mirror("s", "o")
      yield* Files.writeText("s/a", "2")
      yield* Files.setTimes("s/a", { mtime: new Date(1000) })
      expect((yield* withFaults({ operation: "open", code: "EIO" })(Files.mirror("s", "o"))).unchanged).toBe(1)
      expect((yield* Files.mirror("s", "o", { compare: "contents" })).changed).toEqual(["a"])
      yield* Files.setTimes("s/a", { mtime: new Date(9000) })
      expect(yield* Files.mirror("s", "o", { compare: "contents" })).toEqual({ ...nothing, unchanged: 1 })
      expect((yield* Files.stat("o/a")).mtime).toEqual(new Date(9000))
    }),
  )

  it.effect("changes types, and writes through no link", () =>
    inTree(
      {
        s: { "f/x": "1", d: "2", "toDir/x": "3", toFile: "4" },
        o: { f: "old", "d/y/z": "old", toDir: symlink("../keep"), toFile: symlink("../keep/x") },
        "keep/x": "keep",
      },
      function* () {
        const before = yield* tree
        expect(yield* failure(Files.mirror("s", "o"))).toMatchObject({
          reason: "NotEmpty",
          detail: expect.stringContaining("delete"),
        })
        expect(yield* tree).toEqual(before)
        expect(yield* Files.mirror("s", "o", deleting)).toMatchObject({
          added: ["d", "f/x", "toDir/x"],
          changed: ["toFile"],
          removed: ["d/y/z", "f", "toDir"],
        })
        expect(yield* Fixture.read("o")).toEqual(yield* Fixture.read("s"))
        expect(yield* Fixture.read("keep")).toEqual({ x: "keep" })
      },
    ),
  )

  it.effect("refuses trees of which one holds the other, a missing source, a file and a bad option", () =>
    inTree({ "d/s/f": "x", l: symlink("d"), "o/f": "x" }, function* () {
      const before = yield* tree
      for (const ends of ["d d", "d d/new", "d l/s", "d/s d", "l/s d", "d l"]) {
        const [from, to] = ends.split(" ")
        expect(yield* reason(Files.mirror(from, to, deleting)), ends).toBe("InvalidArgument")
      }
      expect(yield* reason(Files.mirror("no", "o", { delete: true, onError: "skip" }))).toBe("NotFound")
      expect(yield* reason(Files.mirror("o/f", "d", deleting))).toBe("NotADirectory")
      expect(yield* reason(Files.mirror("d", "o/f", deleting))).toBe("NotADirectory")
      for (const bad of [{ compare: "size" }, { delete: "no" }, { glob: 1 }, { glob: "" }, { maxDepth: -1 }]) {
        expect(yield* reason(Files.mirror("d", "o", bad as never))).toBe("InvalidArgument")
      }
      expect(yield* tree).toEqual(before)
    }),
  )

  it.effect.each([
    { ignore: ["*.log", "/cache/"] },
    { gitignore: true },
    { glob: ["**/*.ts", "!cache/**"] },
    { filter: Filter.extension(".ts"), descend: Filter.not(Filter.name("cache")) },
  ])("deletes nothing that its options leave out: %#", (options) =>
    inTree(
      {
        ".git": {},
        ".gitignore": "/o\n*.log\n/s/cache/",
        s: { "a.ts": "a", "a.log": "new", "logs/b.log": "" },
        o: {
          "a.log": "old",
          "cache/c.ts": "c",
          "gone/d.ts": "",
          "mixed/e.ts": "",
          "mixed/e.log": "e",
          "logs/f.ts": "",
        },
      },
      function* () {
        const { removed } = yield* Files.mirror("s", "o", { ...options, delete: true })
        expect(removed).toEqual(["gone/d.ts", "logs/f.ts", "mixed/e.ts"])
        const kept = { "a.ts": "a", "a.log": "old", "cache/c.ts": "c", "mixed/e.log": "e", logs: {} }
        expect(yield* Fixture.read("o")).toEqual(kept)
      },
    ),
  )

  it.effect("keeps the copy of what a filter no longer passes, hidden names, a repository and what lies too deep", () =>
    inTree(
      { ".git": {}, ".gitignore": "*.log", "s/f": "large", o: { f: "s", ".git/HEAD": "", "a.log": "", "d/e/f": "" } },
      function* () {
        const before = yield* Fixture.read("o")
        const filter = Filter.size({ max: 2 })
        yield* Files.mirror("s", "o", { delete: true, filter, gitignore: true, maxDepth: 2 })
        yield* Files.mirror("s", "o", { delete: true, filter, hidden: false, ignore: ["a.log", "e"] })
        expect(yield* Fixture.read("o")).toEqual(before)
      },
    ),
  )

  it.effect.each([
    { operation: "list", path: "s/d", code: "EACCES" },
    { operation: "list", path: "s/d", code: "ENOENT" },
    { operation: "open", path: "s/d/a", code: "EACCES" },
    { operation: "open", path: "s/d/a", code: "ENOENT" },
    { operation: "open", path: "s/t", code: "EACCES" },
  ] as const)("deletes nothing when $operation of $path is $code", (rule) =>
    inTree({ s: { "d/a": "new", t: "t", b: "b" }, o: { "d/a": "older", "t/x": "x", stray: "x" } }, function* () {
      const faulty = withFaults({ ...rule, path: `**/${rule.path}` })
      expect((yield* failure(faulty(Files.mirror("s", "o", deleting)))).code).toBe(rule.code)
      expect((yield* faulty(Files.mirror("s", "o", { delete: true, onError: "skip" }))).removed).toEqual([])
      expect(yield* Fixture.read("o")).toMatchObject({ b: "b", "d/a": expect.any(String), "t/x": "x", stray: "x" })
    }),
  )

  it.effect("changes nothing, in a dry run or a real one, if what is left out is in the way", () =>
    inTree({ s: { a: "a", x: "x" }, "o/x/d": { "kept.log": "", stray: "" } }, function* () {
      const before = yield* tree
      for (const dryRun of [true, false])
        expect(yield* reason(Files.mirror("s", "o", { ...deleting, dryRun, ignore: "*.log" }))).toBe("NotEmpty")
      expect(yield* tree).toEqual(before)
    }),
  )

  it.effect("spares a lock in the destination, and the mode of another hard link", () =>
    inTree({ "s/a": file("x", { mode: 0o600 }), o: {}, other: "x" }, function* () {
      yield* Files.hardLink("other", "o/a")
      yield* Files.withLock("o/deploy")(Files.mirror("s", "o", deleting))
      expect([yield* modeOf("o/a"), yield* modeOf("other")]).toEqual([0o600, 0o644])
    }),
  )

  it.effect("refuses, as copy and move do, two trees of which a mount shows one inside the other", () =>
    inTree({ "s/d/e/f": "f" }, function* (root) {
      const calls = [
        Files.mirror("m/e", "s", deleting),
        Files.mirror("s", "m/new/er"),
        Files.copy("s", "m/new"),
        Files.move("m/e", "s/d/e/new"),
        Files.move("m/e", "s", { overwrite: true }),
      ]
      const mounted = Effect.provide(Mount.layer({ m: Confine.layer(`${root}s/d`) }))
      for (const call of calls) expect(yield* mounted(reason(call))).toBe("InvalidArgument")
      expect(yield* tree).toEqual({ "s/d/e/f": "f" })
    }),
  )

  it.effect("never skips a failure of the destination", () =>
    inTree({ "s/a": "1", "o/stray": "x" }, function* () {
      const full = withFaults({ operation: "write", code: "ENOSPC" })
      expect(yield* reason(full(Files.mirror("s", "o", { delete: true, onError: "skip" })))).toBe("NoSpace")
      expect(yield* Fixture.read("o")).toEqual({ stray: "x" })
    }),
  )

  it.effect("tells enough for a progress bar, and finishes what an interrupted run began", () =>
    inTree({ s: directory({ a: "1", "d/b": "22", "d/c": "333" }, { mode: 0o550 }), "o/stray": "x" }, function* () {
      const told = yield* Deferred.make<Files.MirrorProgress>()
      const onProgress = (progress) => Effect.flatMap(Deferred.succeed(told, progress), () => Effect.never)
      const fiber = yield* Effect.fork(Files.mirror("s", "o", { delete: true, onProgress }))
      expect(yield* Deferred.await(told)).toMatchObject({ files: 1, totalFiles: 3, totalBytes: 6 })
      yield* Fiber.interrupt(fiber)
      expect({ a: "1", "d/b": "22", "d/c": "333", d: {}, stray: "x" }).toMatchObject(yield* Fixture.read("o"))
      expect((yield* Files.mirror("s", "o", deleting)).removed).toEqual(["stray"])
      expect(yield* Fixture.read("o")).toEqual(yield* Fixture.read("s"))
      expect(yield* modeOf("o")).toBe(0o550)
    }),
  )

  it.effect("copies what links lead to on request", () =>
    inTree({ "s/l": symlink("../d"), "d/f": "x", "o/l/stray": "" }, function* () {
      yield* Files.mirror("s", "o", { delete: true, followLinks: true })
      expect(yield* Fixture.read("o")).toEqual({ "l/f": "x" })
    }),
  )
})

describe("mirror", () => {
  it.effect("copies nothing twice to a back end that cannot set times, and misses no edit", () =>
    inMemory({ "/s": { a: "1", b: "2" } }, {}, function* () {
      const timeless = withDriver(() => ({
        lacks: ["Times"],
        utimes: () => Effect.fail(FileError.fromCode("ENOTSUP", { operation: "utimes", path: "" })),
      }))
      yield* TestClock.adjust("1 minute")
      yield* timeless(Files.mirror("/s", "/o"))
      expect(
        (yield* withFaults({ operation: "open", code: "EIO" })(timeless(Files.mirror("/s", "/o")))).unchanged,
      ).toBe(2)
      yield* Files.writeText("/s/a", "3")
      expect((yield* timeless(Files.mirror("/s", "/o"))).changed).toEqual(["a"])
      expect((yield* timeless(Files.mirror("/s", "/o"))).changed).toEqual([])
    }),
  )

  it.effect.each(["darwin", "windows"] as const)(
    "keeps a file whose name has changed its case under %s rules",
    (rules) =>
      inMemory(
        { s: { README: "x", "Src/a": "y" }, o: { readme: "x", "src/a": "y", "src/b": "" } },
        { rules },
        function* () {
          yield* Files.mirror("s", "o", deleting)
          expect(yield* Fixture.read("o")).toEqual({ README: "x", "Src/a": "y" })
        },
      ),
  )

  it.effect("changes and empties read-only directories as a user who is not root", () => {
    const fixed = (contents) => directory(contents, { mode: 0o555 })
    return inMemory(
      { "/s/d": fixed({ a: "new!" }), "/o": { d: fixed({ a: "old" }), e: fixed({ b: "" }) } },
      {},
      function* () {
        yield* Files.mirror("/s", "/o", deleting)
        expect(yield* Fixture.read("/o")).toEqual(yield* Fixture.read("/s"))
      },
    )
  })

  it.effect("copies again what is edited on its way to a back end that cannot set times", () =>
    inMemory({ "/s/a": "old" }, {}, function* () {
      const edit = yield* Effect.cached(Effect.orDie((yield* Files.Files).writeText("/s/a", "edited")))
      const store = withDriver((driver) => ({
        utimes: undefined,
        rename: (from, to) => Effect.tap(driver.rename(from, to), () => edit),
      }))
      yield* store(Files.mirror("/s", "/o"))
      expect(yield* Files.readText("/o/a")).toBe("edited")
    }),
  )

  it.effect("deletes nothing if a file of the source goes after it was seen", () =>
    inMemory({ "/s/a": "a", "/o": { a: "a", stray: "" } }, {}, function* () {
      const removal = Effect.orDie((yield* Files.Files).remove("/s/a", { force: true }))
      const vanishing = withDriver((driver) => ({
        list: (path) => Effect.tap(driver.list(path), () => (path.startsWith("/o") ? removal : Effect.void)),
      }))
      yield* Files.setTimes("/s/a", { mtime: new Date(-9000) })
      yield* Files.setTimes("/o/a", { mtime: new Date(-9000) })
      expect(yield* reason(vanishing(Files.mirror("/s", "/o", deleting)))).toBe("NotFound")
      expect(yield* Fixture.read("/o")).toEqual({ a: "a", stray: "" })
    }),
  )

  it.effect("with sameDevice, deletes nothing on another device", () =>
    inMemory({ "/s/m": {}, "/o": { "m/kept": "", stray: "" } }, { mounts: { "/o/m": {} } }, function* () {
      expect((yield* Files.mirror("/s", "/o", { ...deleting, sameDevice: true })).removed).toEqual(["stray"])
    }),
  )

  it.effect("is root only where the destination's back end says so", () =>
    inMemory({ "/s/a": "x" }, { uid: 0, gid: 0 }, function* () {
      const twice = Effect.flatMap(Files.mirror("/s", "/m/o"), () => Files.mirror("/s", "/m/o"))
      expect(yield* Effect.provide(twice, Mount.layer({ "/m": MemoryFs.layer() }))).toMatchObject(nothing)
    }),
  )

  it.effect("takes two back ends that do not say where their files are for two", () =>
    inMemory({}, {}, function* () {
      const anonymous = (fixture) =>
        Layer.provide(
          Fs.layer(Effect.map(Driver.Driver, (below) => Object.fromEntries(Object.entries(below)) as never)),
          MemoryFs.layer(fixture),
        )
      const mounts = Mount.layer({ "/a": anonymous({ "/d/f": "" }), "/b": anonymous({ "/d": {} }) })
      expect((yield* Effect.provide(Files.mirror("/a", "/b/d"), mounts)).added).toEqual(["d/f"])
    }),
  )

  it.effect("keeps owners as root", () =>
    inMemory({ "/s/a": file("x", { uid: 5, gid: 6, mode: 0o4755 }) }, { uid: 0, gid: 0 }, function* () {
      yield* Files.mirror("/s", "/o")
      expect(yield* Files.stat("/o/a")).toMatchObject({ uid: 5, gid: 6, mode: 0o4755 })
      yield* Files.chown("/s/a", { uid: 7 })
      expect((yield* Files.mirror("/s", "/o")).changed).toEqual(["a"])
      expect((yield* Files.stat("/o/a")).uid).toBe(7)
    }),
  )
})
