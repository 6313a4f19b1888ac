import { describe, expect, it } from "@effect/vitest"
import { Driver } from "@pathkit/driver/Driver"
import * as Files from "@pathkit/files/Files"
import { asUser } from "@pathkit/harness/asUser"
import { backEnds } from "@pathkit/harness/backEnds"
import { Effect } from "effect"
import * as Fixture from "../src/Fixture.js"
import { lockedCodes } from "./linux.child.js"
import { bytes, codeOf, inMemory } from "./scenario.js"

const chain = (length) =>
  Object.fromEntries(Array.from({ length }, (_, n) => [`l${n + 1}`, Fixture.symlink(n === 0 ? "f" : `l${n}`)]))

describe.each(backEnds)("on $name", ({ name, withTree }) => {
  const scenario = (tree, body) => () =>
    withTree(tree, (root) => Effect.flatMap(Driver, (driver) => Effect.gen(() => body(driver, root))))
  const onLinux = it.effect.skipIf(name === "disk" && process.platform !== "linux")

  it.effect(
    "a renamed directory takes its contents along",
    scenario({ "a/b/c": "x" }, function* (driver, root) {
      yield* driver.rename(`${root}a/b`, `${root}a/e`)
      expect(yield* Files.readText(`${root}a/e/c`)).toBe("x")
      expect(yield* codeOf(driver.stat(`${root}a/b/c`))).toBe("ENOENT")
    }),
  )

  it.effect(
    "a relative link starts at its own directory, and keeps its text",
    scenario({ "t/f": "x", "t/d/l": Fixture.symlink("../f") }, function* (driver, root) {
      expect(yield* Files.readText(`${root}t/d/l`)).toBe("x")
      expect(yield* driver.readLink(`${root}t/d/l`)).toBe("../f")
    }),
  )

  it.effect(
    ".. after a link is the parent of where the link leads",
    scenario({ "a/b": {}, "a/f": "inner", f: "outer", l: Fixture.symlink("a/b") }, function* (_, root) {
      expect(yield* Files.readText(`${root}l/../f`)).toBe("inner")
    }),
  )

  it.effect(
    "an exclusive open leaves the file whole",
    scenario({ f: "x" }, function* (driver, root) {
      const flags = { write: true, create: true, exclusive: true, truncate: true }
      expect(yield* codeOf(driver.open(`${root}f`, flags))).toBe("EEXIST")
      expect(yield* Files.readText(`${root}f`)).toBe("x")
    }),
  )

  it.effect(
    "each wrong kind of name has its errno",
    scenario({ "d/f": "", file: "" }, function* (driver, root) {
      expect(yield* codeOf(Files.readText(`${root}d`))).toBe("EISDIR")
      expect(yield* codeOf(Files.remove(`${root}d`))).toBe("ENOTEMPTY")
      expect(yield* codeOf(Files.writeText(`${root}no/f`, ""))).toBe("ENOENT")
      expect(yield* codeOf(Files.writeText(`${root}file/x`, ""))).toBe("ENOTDIR")
      expect(yield* codeOf(driver.rename(`${root}d`, `${root}file`))).toBe("ENOTDIR")
      expect(yield* codeOf(driver.rename(`${root}file`, `${root}d`))).toBe("EISDIR")
      expect(yield* codeOf(driver.rename(`${root}d`, `${root}d/s`))).toBe("EINVAL")
    }),
  )

  it.effect(
    "a handle outlives its name",
    scenario({ f: "kept" }, function* (driver, root) {
      const handle = yield* driver.open(`${root}f`)
      yield* driver.unlink(`${root}f`)
      expect(yield* driver.read(handle, 10)).toEqual(bytes("kept"))
      expect((yield* driver.stat(handle)).nlink).toBe(0)
      yield* driver.close(handle)
      expect(yield* codeOf(driver.read(handle, 1))).toBe("EBADF")
    }),
  )

  onLinux(
    "a name has at most 255 bytes (Linux only)",
    scenario({}, function* (_, root) {
      yield* Files.writeText(root + "n".repeat(255), "")
      expect(yield* codeOf(Files.writeText(root + "é".repeat(128), ""))).toBe("ENAMETOOLONG")
    }),
  )

  onLinux(
    "a path has at most 4,095 bytes (Linux only)",
    scenario({ f: "" }, function* (driver, root) {
      const padded = (length) => `${root.padEnd(length - 1, "/")}f`
      expect(yield* codeOf(driver.stat(padded(4095)))).toBe("none")
      expect(yield* codeOf(driver.stat(padded(4096)))).toBe("ENAMETOOLONG")
    }),
  )

  onLinux(
    "a chain has at most 40 links (Linux only)",
    scenario({ f: "x", ...chain(41) }, function* (_, root) {
      expect(yield* Files.readText(`${root}l40`)).toBe("x")
      expect(yield* codeOf(Files.readText(`${root}l41`))).toBe("ELOOP")
    }),
  )

  it.effect(
    "a write far past the end leaves a hole of zeros",
    scenario({}, function* (driver, root) {
      const handle = yield* driver.open(`${root}f`, { read: true, write: true, create: true })
      yield* driver.write(handle, bytes("ab"), 2 ** 40)
      expect((yield* driver.stat(handle)).size).toBe(2 ** 40 + 2)
      expect(yield* driver.read(handle, 9, 2 ** 40 - 2)).toEqual(bytes("\0\0ab"))
      yield* driver.truncate(handle, 1)
      expect(yield* driver.read(handle, 9, 0)).toEqual(bytes("\0"))
      yield* driver.close(handle)
    }),
  )

  it.effect(
    "a number that makes no sense is EINVAL",
    scenario({ f: "x" }, function* (driver, root) {
      const handle = yield* driver.open(`${root}f`, { read: true, write: true })
      for (const bad of [-1, 0.5, NaN]) {
        expect(yield* codeOf(driver.read(handle, bad))).toBe("EINVAL")
        expect(yield* codeOf(driver.write(handle, bytes("y"), bad))).toBe("EINVAL")
        expect(yield* codeOf(driver.truncate(handle, bad))).toBe("EINVAL")
      }
      expect(yield* codeOf(driver.utimes(handle, { atime: new Date(NaN), mtime: new Date(0) }))).toBe("EINVAL")
      yield* driver.close(handle)
    }),
  )
})

describe("a directory with mode 000, for a user who is not root", () => {
  const codes = { list: "EACCES", inside: "EACCES", itself: "none" }

  it.effect("in memory can be seen, but not looked into", () =>
    inMemory({ "/home": {} }, { cwd: "/home" }, function* () {
      expect(yield* lockedCodes).toEqual(codes)
    }),
  )

  it.live("on disk can be seen, but not looked into", () =>
    Effect.map(asUser(new URL("./linux.child.ts", import.meta.url), "lockedOnDisk"), (found) =>
      expect(found).toEqual(codes),
    ),
  )
})
