import { describe, expect, it } from "@effect/vitest"
import { disk } from "@pathkit/harness/backEnds"
import {
  failure,
  handleCounter,
  inMemory,
  modeOf,
  reason,
  scenes,
  tree,
  withDriver,
  withFaults,
} from "@pathkit/harness/scene"
import * as Fixture from "@pathkit/memory/Fixture"
import * as Filter from "@pathkit/walk/Filter"
import { Deferred, Effect, Fiber } from "effect"
import { execFileSync } from "node:child_process"
import { readFileSync, statSync } from "node:fs"
import * as Files from "../src/Files.js"

const { directory, file, symlink } = Fixture

describe.each(scenes)("copy on $name", ({ inTree }) => {
  it.effect("keeps modes, empty directories, and links as written", () => {
    const contents = {
      f: "text",
      empty: "",
      l: symlink("f"),
      out: symlink("../nowhere"),
      e: {},
      run: file("#!", { mode: 0o777 }),
      locked: directory({ f: file("x", { mode: 0o400 }) }, { mode: 0o555 }),
    }
    return inTree({ s: contents }, function* () {
      yield* Files.copy("s", "o")
      expect(yield* Fixture.read("o")).toEqual(yield* Fixture.read("s"))
      expect([yield* Files.readLink("o/l"), yield* modeOf("o/locked"), yield* modeOf("o/run")]).toEqual([
        "f",
        0o555,
        0o777,
      ])
    })
  })

  it.effect("keeps times on request", () => {
    const mtime = new Date("2001-02-03T04:05:06Z")
    return inTree({ s: directory({ f: file("x", { mtime }), l: symlink("f", { mtime }) }, { mtime }) }, function* () {
      yield* Files.copy("s", "kept", { preserveTimes: true })
      yield* Files.copy("s", "new")
      for (const path of ["kept", "kept/f", "kept/l"]) expect((yield* Files.lstat(path)).mtime).toEqual(mtime)
      expect((yield* Files.lstat("new/f")).mtime).not.toEqual(mtime)
    })
  })

  it.effect("refuses to copy a directory into itself, also by way of a link", () =>
    inTree({ "d/s/f": "x", l: symlink("d") }, function* () {
      const before = yield* tree
      for (const [from, to] of [
        ["d", "d/n"],
        ["d", "l/n"],
        ["l/.", "d/n"],
        ["d", "d/no/n"],
        ["d", "d"],
        ["d/s", "d"],
      ]) {
        expect(yield* reason(Files.copy(from, to, { overwrite: true, parents: true }))).toBe("InvalidArgument")
      }
      expect(yield* tree).toEqual(before)
      yield* Files.copy("d", "d2")
    }),
  )

  it.effect("refuses a destination that is there", () =>
    inTree({ f: "f", g: "g", "d/f": "x", e: {}, l: symlink("nowhere") }, function* () {
      const before = yield* tree
      for (const [from, to] of [
        ["f", "g"],
        ["f", "l"],
        ["f", "e"],
        ["d", "e"],
        ["l", "g"],
        ["f", "f"],
      ]) {
        expect(yield* failure(Files.copy(from, to))).toMatchObject({
          reason: "AlreadyExists",
          detail: expect.stringContaining("overwrite"),
        })
      }
      expect(yield* reason(Files.copy("f", "e", { overwrite: true }))).toBe("IsADirectory")
      expect(yield* reason(Files.copy("d", "g", { overwrite: true }))).toBe("NotADirectory")
      expect(yield* tree).toEqual(before)
    }),
  )

  it.effect("says which end is missing, and makes parents on request", () =>
    inTree({ f: "x" }, function* () {
      expect((yield* failure(Files.copy("no", "g"))).message).toContain("no such source")
      expect((yield* failure(Files.copy("f", "a/b/g"))).message).toContain("set parents")
      yield* Files.copy("f", "a/b/g", { parents: true })
      expect(yield* tree).toEqual({ f: "x", "a/b/g": "x" })
    }),
  )

  it.effect("keeps a file whole when it is copied onto itself, by any name", () =>
    inTree({ f: "whole", l: symlink("f") }, function* () {
      yield* Files.hardLink("f", "h")
      for (const to of ["h", "f"]) yield* Files.copy("f", to, { overwrite: true })
      expect(yield* reason(Files.copy("l", "f", { overwrite: true }))).toBe("InvalidArgument")
      expect(yield* tree).toEqual({ f: "whole", h: "whole", l: symlink("f") })
    }),
  )

  it.effect("merges directories, and writes through no link", () =>
    inTree(
      { s: { a: "new", "d/b": "new", l: "new" }, o: { a: "old", "d/c": "old", l: symlink("../keep") }, keep: "keep" },
      function* () {
        yield* Files.copy("s", "o", { overwrite: true })
        expect(yield* Fixture.read("o")).toEqual({ a: "new", "d/b": "new", "d/c": "old", l: "new" })
        expect(yield* Files.readText("keep")).toBe("keep")
      },
    ),
  )

  it.effect("leaves no part of a copy that fails, and the old contents of a file that it could not replace", () =>
    inTree({ s: { a: "1", locked: directory({ b: "2" }, { mode: 0o555 }), c: "3" }, old: "old" }, function* () {
      const before = yield* tree
      expect(yield* reason(withFaults({ operation: "write", after: 2, code: "ENOSPC" })(Files.copy("s", "o")))).toBe(
        "NoSpace",
      )
      yield* failure(withFaults({ operation: "chmod", path: "o", code: "EIO" })(Files.copy("s", "o")))
      yield* failure(withFaults({ operation: "write", code: "ENOSPC" })(Files.copy("s/a", "old", { overwrite: true })))
      yield* failure(withFaults({ operation: "rename", code: "EIO" })(Files.copy("s/a", "old", { overwrite: true })))
      expect(yield* tree).toEqual(before)
    }),
  )

  it.effect("leaves no part of a copy that is interrupted", () =>
    inTree({ "s/a": "1", "s/d/b": "2" }, function* () {
      const begun = yield* Deferred.make<void>()
      const onProgress = () => Effect.flatMap(Deferred.succeed(begun, undefined), () => Effect.never)
      const fiber = yield* Effect.fork(Files.copy("s", "o", { onProgress }))
      yield* Deferred.await(begun)
      yield* Fiber.interrupt(fiber)
      expect(yield* Files.exists("o")).toBe(false)
    }),
  )

  it.effect("never reads a directory that the filter refuses, and reports its progress", () =>
    inTree({ s: { a: "12", "d/b": "345", "d/c.tmp": "", "skip/x": "" } }, function* () {
      const told: Array<Files.Progress> = []
      const copy = Files.copy("s", "o", {
        filter: Filter.and(
          ({ relative }) => relative !== "skip/",
          Filter.effect(({ name }) => Effect.succeed(!name.endsWith(".tmp"))),
        ),
        onProgress: (progress) => void told.push(progress),
      })
      yield* withFaults({ operation: "list", path: "skip", code: "EIO" })(copy)
      expect(yield* Fixture.read("o")).toEqual({ a: "12", "d/b": "345" })
      expect(told.map(({ bytes, entry, files }) => [entry.relative, files, bytes])).toEqual([
        ["a", 1, 2],
        ["d/b", 2, 5],
      ])
    }),
  )

  it.effect.each([
    { filter: Filter.extension(".ts") },
    { filter: Filter.glob("**/*.ts") },
    { filter: Filter.and(Filter.type("File"), Filter.not(Filter.size({ min: 3 }))) },
    { filter: Filter.or(Filter.name(["a.ts", "b.ts"]), Filter.regex(/c\.ts$/)) },
    { glob: "**/*.ts" },
    { ignore: ["*.md", "docs/", "empty/"] },
    { gitignore: true, filter: Filter.not(Filter.hidden) },
  ])("takes the files that a walk gives, and only the directories that lead to them: %#", (options) => {
    const wanted = { "a.ts": "a", "d/e/b.ts": "b", "d/e/c.ts": "c" }
    const rules = "gitignore" in options ? { ".gitignore": "*.md\ndocs/\nempty/" } : {}
    return inTree({ s: { ...wanted, ...rules, "d/x.md": "long", "docs/y.md": "long", empty: {} } }, function* () {
      yield* Files.copy("s", "o", options)
      expect(yield* Fixture.read("o")).toEqual(wanted)
    })
  })

  it.effect.each([
    { filter: Filter.and(Filter.extension(".ts"), Filter.not(Filter.name("skip"))) },
    { filter: Filter.not(Filter.or(Filter.name("skip"), Filter.extension(".md"))) },
    { filter: ({ name }) => Effect.succeed(!/skip|md/.test(name)) },
    { filter: async ({ name }) => !/skip|md/.test(name) },
    { filter: ({ name }) => name !== "skip", glob: "**/*.ts" },
  ])("prunes a directory that a predicate or its name rules out: %#", (options) =>
    inTree({ s: { "d/a.ts": "a", "d/b.md": "", "d/skip/c.ts": "" } }, function* () {
      yield* withFaults({ operation: "list", path: "skip", code: "EIO" })(Files.copy("s", "o", options))
      expect(yield* Fixture.read("o")).toEqual({ "d/a.ts": "a" })
    }),
  )

  it.effect("refuses a bad selection before it makes anything", () =>
    inTree({ "s/a": "" }, function* () {
      for (const bad of [{ glob: "" }, { ignore: 1 }, { filter: "*.ts" }, { gitignore: "yes" }, { onProgress: 1 }]) {
        expect(yield* reason(Files.copy("s", "x/o", { ...bad, parents: true }))).toBe("InvalidArgument")
      }
      expect(yield* tree).toEqual({ "s/a": "" })
    }),
  )

  it.effect("takes back only its own files when it fails", () =>
    inTree({ s: directory({ a: "1", b: "2" }, { mode: 0o750 }), t: { a: "3", c: "4" } }, function* () {
      const onProgress = ({ files }) =>
        files < 2 ? Effect.void : Effect.flatMap(Files.copy("t", "o", { overwrite: true }), () => Effect.fail("stop"))
      yield* failure(Files.copy("s", "o", { overwrite: true, onProgress }))
      expect(yield* Fixture.read("o")).toEqual({ a: "3", c: "4" })
      expect(yield* modeOf("o")).toBe(0o750)
    }),
  )

  it.effect("lets nobody else in while it copies", () =>
    inTree({ s: directory({ f: file("secret", { mode: 0o640 }) }, { mode: 0o750 }) }, function* (root) {
      const seen: Array<number> = []
      const spy = withDriver((driver) => ({
        write: (handle, bytes) =>
          Effect.flatMap(Effect.all([driver.stat(handle), driver.stat(`${root}o`)]), (stats) => {
            seen.push(...stats.map(({ mode }) => mode))
            return driver.write(handle, bytes)
          }),
      }))
      yield* spy(Files.copy("s", "o"))
      expect(seen).toEqual([0o600, 0o700])
    }),
  )
})

describe("copy", () => {
  it.effect("drops the set-id bits of a file that gets another owner", () =>
    inMemory(
      { "/theirs": file("x", { mode: 0o6755, uid: 5, gid: 5 }), "/mine": file("x", { mode: 0o6755 }) },
      { uid: 0, gid: 0 },
      function* () {
        yield* Files.copy("/theirs", "/a")
        yield* Files.copy("/mine", "/b")
        expect([yield* modeOf("/a"), yield* modeOf("/b")]).toEqual([0o755, 0o6755])
      },
    ),
  )

  it.effect("copies and removes a tree that is deep and wide, with few files open", () => {
    const wide = Object.fromEntries(Array.from({ length: 600 }, (_, index) => [index, "x"]))
    return inMemory({ [`/s${"/d".repeat(700)}/f`]: "x", "/s/wide": wide }, {}, function* () {
      const { count, watched } = handleCounter()
      yield* watched(Files.copy("/s", "/o"))
      expect(yield* Files.totalSize("/o")).toBe(601)
      expect(count.most).toBeLessThanOrEqual(32)
      yield* Files.remove("/o", { recursive: true })
      expect(yield* Files.exists("/o")).toBe(false)
    })
  })

  it.effect("keeps holes when it copies step by step", () =>
    disk.withTree({ f: "start" }, (root) =>
      Effect.gen(function* () {
        const mebibyte = 2 ** 20
        yield* Files.truncate(`${root}f`, 8 * mebibyte)
        yield* Files.writeText(`${root}f`, "middle", { append: true })
        yield* Files.truncate(`${root}f`, 16 * mebibyte)
        yield* withFaults()(Files.copy(`${root}f`, `${root}g`))
        expect(readFileSync(`${root}g`).equals(readFileSync(`${root}f`))).toBe(true)
        expect(statSync(`${root}g`).blocks * 512).toBeLessThan(statSync(`${root}f`).blocks * 512 + 3 * mebibyte)
      }),
    ),
  )

  it.effect("neither opens a pipe nor replaces one", () =>
    disk.withTree({ "s/f": "x" }, (root) =>
      Effect.gen(function* () {
        execFileSync("mkfifo", [`${root}s/pipe`])
        expect(yield* failure(Files.copy(`${root}s`, `${root}o`))).toMatchObject({
          reason: "Unsupported",
          path: `${root}s/pipe`,
        })
        expect(yield* reason(Files.copy(`${root}s/f`, `${root}s/pipe`, { overwrite: true }))).toBe("InvalidArgument")
        yield* Files.copy(`${root}s`, `${root}o`, { filter: ({ type }) => type !== "FIFO" })
        expect(yield* Fixture.read(`${root}o`)).toEqual({ f: "x" })
      }),
    ),
  )
})
