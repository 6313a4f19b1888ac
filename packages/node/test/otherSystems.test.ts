import { describe, expect, it } from "@effect/vitest"
import * as Files from "@pathkit/files/Files"
import { temporaryDirectory } from "@pathkit/harness/temporaryDirectory"
import * as Fs from "@pathkit/services/Fs"
import * as Conformance from "@pathkit/testing/Conformance"
import * as Walker from "@pathkit/walk/Walker"
import { Effect, Stream } from "effect"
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
      const state = { privileged: true, ...overrides }
      const driver = makeDriver(standIn.windows(root, state))
      yield* Effect.provide(
        Effect.gen(() => body({ driver, root })),
        Fs.layer(driver),
      )
    }),
  )

describe("on a stand-in for Windows", () => {
  onWindows("walks cloud placeholders as the files that they are", function* ({ root }) {
    fs.writeFileSync(`${root}full/g.cloud`, "")
    expect([...(yield* Stream.runCollect(Walker.files("full")))]).toEqual(["C:/full/f", "C:/full/g.cloud"])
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

  onWindows("follows no link that it is told not to", function* ({ driver, root }) {
    expect(yield* code(driver.open("C:/link", { noFollow: true }))).toBe("ELOOP")
    expect(yield* code(driver.open("C:/dangling", { write: true, create: true, exclusive: true }))).toBe("EEXIST")
    expect(yield* code(driver.copyFile("C:/file", "C:/dangling"))).toBe("EEXIST")
    expect(fs.existsSync(`${root}gone`)).toBe(false)
  })

  onWindows("replaces the contents of a hidden file", function* ({ root }) {
    fs.writeFileSync(`${root}.hidden`, "a long old text")
    yield* Files.writeText("C:/.hidden", "new")
    expect(fs.readFileSync(`${root}.hidden`, "utf8")).toBe("new")
  })

  onWindows(
    "says that a volume has no hard links, and moves a file there",
    function* ({ driver, root }) {
      expect(yield* code(driver.link("C:/file", "C:/twin"))).toBe("ENOTSUP")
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
    // Finding a name is the filesystem's own work, which the stand-ins do not play. Wine runs all that needs no link.
    const played = Conformance.checks().filter(({ name }) =>
      system === "windows" ? /link/i.test(name) : !/^names: (case|Unicode form) is ignored/.test(name),
    )
    it.scopedLive.each(played)("$name", ({ run }) =>
      Effect.flatMap(temporaryDirectory, (root) => Effect.provide(run, Fs.layer(makeDriver(standIn[system](root))))),
    )
  },
)
