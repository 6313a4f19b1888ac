import { describe, expect, it } from "@effect/vitest"
import * as Files from "@pathkit/files/Files"
import { temporaryDirectory } from "@pathkit/harness/temporaryDirectory"
import * as Fs from "@pathkit/services/Fs"
import * as Conformance from "@pathkit/testing/Conformance"
import { Effect } from "effect"
import * as fs from "node:fs"
import { windows as windowsSpelling } from "../src/calls/spelling.js"
import { makeDriver } from "../src/driver.js"
import * as standIn from "./standIn.js"

const code = (call) => Effect.map(Effect.flip(call), (error) => error.code)

const prepared = Effect.map(temporaryDirectory, (root) => {
  fs.mkdirSync(`${root}full`)
  fs.mkdirSync(`${root}empty`)
  fs.writeFileSync(`${root}full/f`, "inner")
  fs.writeFileSync(`${root}file`, "text")
  fs.symlinkSync("file", `${root}link`)
  fs.symlinkSync("gone", `${root}dangling`)
  return root
})

const onWindows = (name, body, overrides = {}) =>
  it.scoped(name, () =>
    Effect.gen(function* () {
      const root = yield* prepared
      const state = { held: 0, privileged: true, seen: [], ...overrides }
      const driver = makeDriver(standIn.windows(root, state))
      yield* Effect.provide(
        Effect.gen(() => body({ driver, root, state })),
        Fs.layer(driver),
      )
    }),
  )

describe("on a stand-in for Windows", () => {
  onWindows("gives Node native paths, and the program typed ones", function* ({ driver, state }) {
    expect([driver.rules, yield* driver.cwd, yield* driver.temporary]).toEqual(["windows", "C:/", "C:/Temp/"])
    expect(yield* Files.readText("full/f")).toBe("inner")
    expect(yield* Files.readText("c:\\full\\f")).toBe("inner")
    expect(state.seen).toContain("C:\\full\\f")
    expect(yield* driver.realPath("C:/link")).toBe("C:/file")
  })

  onWindows("reads a link's target back as it was written", function* ({ driver }) {
    yield* driver.symlink("C:/full/f", "C:/absolute")
    yield* driver.symlink("full/f", "C:/relative")
    expect([yield* driver.readLink("C:/absolute"), yield* driver.readLink("C:/relative")]).toEqual([
      "C:/full/f",
      "full/f",
    ])
  })

  it("takes the long-path prefix off shares and drives", () => {
    expect(windowsSpelling.fromNative("\\\\?\\UNC\\host\\share\\a")).toBe("//host/share/a")
    expect(windowsSpelling.fromNative("\\\\?\\d:\\a")).toBe("D:/a")
    expect(windowsSpelling.toNative("//host/share/a")).toBe("\\\\host\\share\\a")
  })

  onWindows("says ENOTDIR where a name on the way is a file", function* ({ driver }) {
    const path = "C:/file/a/b"
    for (const call of [
      driver.open(path),
      driver.stat(path),
      driver.lstat(path),
      driver.makeDirectory(path),
      driver.unlink(path),
    ]) {
      expect(yield* code(call)).toBe("ENOTDIR")
    }
    expect(yield* code(driver.removeDirectory("C:/file"))).toBe("ENOTDIR")
    expect(yield* code(driver.stat("C:/no/such"))).toBe("ENOENT")
  })

  onWindows("says EISDIR and EEXIST where Windows says EPERM, or nothing", function* ({ driver }) {
    expect(yield* code(driver.unlink("C:/empty"))).toBe("EISDIR")
    expect(yield* code(driver.open("C:/empty", { write: true }))).toBe("EISDIR")
    expect(yield* code(driver.makeDirectory("C:/"))).toBe("EEXIST")
  })

  onWindows("follows no link that it is told not to", function* ({ driver, root }) {
    expect(yield* code(driver.open("C:/link", { noFollow: true }))).toBe("ELOOP")
    expect(yield* code(driver.open("C:/dangling", { write: true, create: true, exclusive: true }))).toBe("EEXIST")
    expect(yield* code(driver.copyFile("C:/file", "C:/dangling"))).toBe("EEXIST")
    expect(fs.existsSync(`${root}gone`)).toBe(false)
  })

  onWindows("keeps to Linux's table for rename", function* ({ driver, root }) {
    expect(yield* code(driver.rename("C:/full", "C:/file"))).toBe("ENOTDIR")
    expect(yield* code(driver.rename("C:/file", "C:/empty"))).toBe("EISDIR")
    expect(yield* code(driver.rename("C:/empty", "C:/full"))).toBe("ENOTEMPTY")
    expect(yield* code(driver.rename("C:/full", "C:/full/sub"))).toBe("EINVAL")
    yield* driver.rename("C:/full", "C:/empty")
    expect([fs.readFileSync(`${root}file`, "utf8"), fs.readdirSync(`${root}empty`)]).toEqual(["text", ["f"]])
  })

  onWindows(
    "writes atomically, though a scanner holds the file and a directory cannot be synced",
    function* ({ root }) {
      yield* Files.writeAtomic("C:/full/f", "new")
      expect([fs.readFileSync(`${root}full/f`, "utf8"), fs.readdirSync(`${root}full`)]).toEqual(["new", ["f"]])
    },
    { held: 3 },
  )

  onWindows(
    "gives up on a rename that stays refused, and loses nothing",
    function* ({ driver, root }) {
      expect(yield* code(driver.rename("C:/full", "C:/empty"))).toBe("EPERM")
      expect([fs.readdirSync(`${root}full`), fs.readdirSync(`${root}empty`)]).toEqual([["f"], []])
    },
    { held: Infinity },
  )

  onWindows("syncs a file that was opened only to read", function* ({ driver }) {
    const handle = yield* driver.open("C:/file")
    const result = yield* Effect.exit(driver.sync(handle))
    yield* driver.close(handle)
    expect(result._tag).toBe("Success")
  })

  onWindows("truncates a file that was opened to append, and never one that took its name", function* ({ root }) {
    const file = yield* Files.open("C:/file", { append: true })
    yield* file.truncate(1)
    expect(fs.readFileSync(`${root}file`, "utf8")).toBe("t")
    fs.renameSync(`${root}full/f`, `${root}file`)
    expect(yield* code(file.truncate(0))).toBe("EPERM")
    expect(fs.readFileSync(`${root}file`, "utf8")).toBe("inner")
  })

  onWindows("replaces the contents of a hidden file", function* ({ root }) {
    fs.writeFileSync(`${root}.hidden`, "a long old text")
    yield* Files.writeText("C:/.hidden", "new")
    expect(fs.readFileSync(`${root}.hidden`, "utf8")).toBe("new")
  })

  onWindows(
    "moves a file on a volume without hard links",
    function* ({ root }) {
      yield* Files.move("C:/file", "C:/moved")
      expect([fs.existsSync(`${root}file`), fs.readFileSync(`${root}moved`, "utf8")]).toEqual([false, "text"])
    },
    { linkless: true },
  )

  onWindows(
    "says how to get the right to make links",
    function* ({ driver }) {
      expect((yield* Effect.flip(driver.symlink("file", "C:/new"))).message).toContain("Developer Mode")
    },
    { privileged: false },
  )
})

describe("on a stand-in for macOS", () => {
  const onDarwin = (name, body) =>
    it.scoped(name, () =>
      Effect.flatMap(prepared, (root) => Effect.gen(() => body(makeDriver(standIn.darwin(root)), root))),
    )

  onDarwin("says EISDIR for unlinking a directory, and EEXIST for making the root", function* (driver, root) {
    expect(driver.rules).toBe("darwin")
    expect(yield* code(driver.unlink(`${root}empty`))).toBe("EISDIR")
    expect(yield* code(driver.makeDirectory("/"))).toBe("EEXIST")
  })

  onDarwin("refuses to hard-link a symbolic link, which would link its target", function* (driver, root) {
    expect((yield* Effect.flip(driver.link(`${root}link`, `${root}new`))).reason).toBe("Unsupported")
    yield* driver.link(`${root}file`, `${root}new`)
    expect(fs.statSync(`${root}file`).nlink).toBe(2)
  })

  onDarwin("appends a positioned write", function* (driver, root) {
    const handle = yield* driver.open(`${root}file`, { append: true })
    yield* driver.write(handle, Uint8Array.of(33), 0)
    yield* driver.close(handle)
    expect(fs.readFileSync(`${root}file`, "utf8")).toBe("text!")
  })
})

describe.skipIf(process.platform !== "linux").each(["windows", "darwin"])(
  "conformance on the stand-in for %s (needs Linux)",
  (system) => {
    // Finding a name is the filesystem's own work, which the stand-ins do not play.
    const played = Conformance.checks().filter(({ name }) => !/^names: (case|Unicode form) is ignored/.test(name))
    it.scopedLive.each(played)("$name", ({ run }) =>
      Effect.flatMap(temporaryDirectory, (root) => Effect.provide(run, Fs.layer(makeDriver(standIn[system](root))))),
    )
  },
)
