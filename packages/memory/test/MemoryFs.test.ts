import { describe, expect, it } from "@effect/vitest"
import * as Files from "@pathkit/files/Files"
import * as NodeFs from "@pathkit/node/NodeFs"
import * as Batches from "@pathkit/seam/Batches"
import * as Faults from "@pathkit/testing/Faults"
import * as Walker from "@pathkit/walk/Walker"
import * as Confine from "@pathkit/wrappers/Confine"
import { Effect, Fiber, Layer, Stream, TestClock } from "effect"
import { volumeOf } from "../src/driver.js"
import * as MemoryFs from "../src/MemoryFs.js"
import { bytes, codeOf, defectOf, inMemory, on } from "./scenario.js"

const { directory, file, symlink } = MemoryFs

describe("layer", () => {
  it.effect("is a new filesystem each time that it is built", () =>
    Effect.gen(function* () {
      const layer = MemoryFs.layer({ "/a": "first" })
      yield* Effect.provide(Files.writeText("/a", "second"), layer)
      expect(yield* Effect.provide(Files.readText("/a"), layer)).toBe("first")
    }),
  )

  it.effect("has defaults that do not depend on the host", () =>
    on(MemoryFs.layer(), function* (driver) {
      expect([driver.rules, yield* Files.cwd]).toEqual(["posix", "/"])
      yield* Files.writeText("a", "")
      expect(yield* Files.stat("/a")).toMatchObject({ uid: 1000, gid: 1000, mode: 0o644 })
    }),
  )

  it.effect("makes the working directory, and starts relative keys there", () =>
    inMemory({ "a.txt": "x" }, { cwd: "/home/me" }, function* () {
      expect(yield* MemoryFs.dump()).toEqual({ "/home/me/a.txt": "x" })
    }),
  )

  it.effect.each([
    [{ rules: "plan9" }, "rules"],
    [{ uid: -1 }, "uid"],
    [{ gid: 1.5 }, "gid"],
    [{ groups: ["staff"] }, "groups"],
    [{ umask: 0o1000 }, "umask"],
    [{ capacity: NaN }, "capacity"],
    [{ cwd: "" }, "cwd"],
    [{ mounts: { "/m": { capacity: -1 } } }, "mounts"],
  ])("names the option at fault in %j", ([options, name]) =>
    Effect.map(defectOf(MemoryFs.layer({}, options)), (error) => {
      expect(error.reason).toBe("InvalidArgument")
      expect(error.message).toContain(`the option ${name} must be`)
    }),
  )

  it.effect("shares no bytes with the fixture, a writer or a reader", () => {
    const given = Buffer.from("abc")
    return inMemory({ "/a": given }, {}, function* () {
      yield* Files.writeBytes("/b", given)
      given.fill(0)
      ;(yield* Files.readBytes("/a")).fill(0)
      expect(yield* MemoryFs.dump()).toEqual({ "/a": "abc", "/b": "abc" })
    })
  })

  it.effect("refuses to read a huge sparse file at once, or to dump it", () =>
    inMemory({ "/f": "" }, {}, function* () {
      yield* Files.truncate("/f", 2 ** 40)
      expect((yield* Effect.flip(Files.readBytes("/f"))).reason).toBe("TooLarge")
      expect(yield* Effect.flip(MemoryFs.dump())).toMatchObject({ reason: "TooLarge", path: "/f" })
    }),
  )

  it.effect("refuses to remove or rename the root", () =>
    inMemory({}, {}, function* (driver) {
      expect(yield* codeOf(driver.removeDirectory("/"))).toBe("EBUSY")
      expect(yield* codeOf(driver.rename("/", "/a"))).toBe("EBUSY")
    }),
  )
})

describe("permissions", () => {
  const tree = {
    "/tmp": directory({ theirs: file("", { uid: 7, mode: 0o666 }) }, { uid: 0, mode: 0o1777 }),
    "/locked": directory({ f: "x" }, { mode: 0 }),
  }

  it.effect("keep another's file in a sticky directory", () =>
    inMemory(tree, {}, function* (driver) {
      expect(yield* codeOf(driver.unlink("/tmp/theirs"))).toBe("EPERM")
      expect(yield* codeOf(driver.rename("/tmp/theirs", "/tmp/mine"))).toBe("EPERM")
      yield* Files.writeText("/tmp/theirs", "but it can be written")
    }),
  )

  it.effect("let uid 0 pass", () =>
    inMemory(tree, { uid: 0 }, function* (driver) {
      expect(yield* Files.readText("/locked/f")).toBe("x")
      expect(yield* codeOf(driver.unlink("/tmp/theirs"))).toBe("none")
    }),
  )

  it.effect("count further groups", () =>
    inMemory({ "/f": file("x", { uid: 7, gid: 8, mode: 0o040 }) }, { groups: [8] }, function* () {
      expect(yield* Files.readText("/f")).toBe("x")
      expect(yield* codeOf(Files.writeText("/f", ""))).toBe("EACCES")
    }),
  )
})

describe("capacity", () => {
  it.effect("gives a short write, and then ENOSPC", () =>
    inMemory({ "/a": "1234" }, { capacity: 10 }, function* (driver) {
      const handle = yield* driver.open("/b", { write: true, create: true })
      expect(yield* driver.write(handle, bytes("12345678"))).toBe(6)
      expect(yield* codeOf(driver.write(handle, bytes("78")))).toBe("ENOSPC")
      expect(yield* driver.write(handle, bytes("over"), 0)).toBe(4)
    }),
  )

  it.effect("is freed when the last name and the last handle have gone", () =>
    inMemory({ "/a": "1234" }, { capacity: 4 }, function* (driver) {
      const handle = yield* driver.open("/a")
      yield* driver.link("/a", "/b")
      for (const release of [driver.unlink("/a"), driver.unlink("/b"), driver.close(handle)]) {
        expect(yield* codeOf(Files.writeText("/c", "1"))).toBe("ENOSPC")
        yield* release
      }
      yield* Files.writeText("/c", "1234")
      yield* driver.rename("/c", "/d")
      expect(yield* codeOf(driver.copyFile("/d", "/e"))).toBe("ENOSPC")
      expect(yield* MemoryFs.dump()).toEqual({ "/d": "1234" })
    }),
  )

  it.effect("must hold the fixture", () =>
    Effect.map(defectOf(MemoryFs.layer({ "/a": "123" }, { capacity: 2 })), (error) =>
      expect(error).toMatchObject({ reason: "NoSpace", path: "/a" }),
    ),
  )
})

describe("times", () => {
  it.effect("follow the clock, for a directory too", () =>
    inMemory({ "/d/f": "" }, {}, function* () {
      const times = (path) =>
        Effect.map(Files.stat(path), (stat) => [stat.birthtime, stat.mtime, stat.ctime, stat.atime].map(Number))
      yield* TestClock.adjust(1000)
      yield* Files.writeText("/d/f", "x")
      expect(yield* times("/d")).toEqual([0, 0, 0, 0])
      yield* TestClock.adjust(1000)
      yield* Files.rename("/d/f", "/d/g")
      yield* TestClock.adjust(1000)
      yield* Files.readText("/d/g")
      yield* TestClock.adjust(1000)
      yield* Files.readText("/d/g")
      expect(yield* times("/d/g")).toEqual([0, 1000, 2000, 3000])
      expect(yield* times("/d")).toEqual([0, 2000, 2000, 0])
    }),
  )
})

describe("mounts", () => {
  const tree = { "/a": "text", "/mnt/b": "", "/rom/c": "fixed" }
  const options = { mounts: { "/mnt": { capacity: 2 }, "/rom": { readOnly: true }, "/spare": {} } }

  it.effect("are crossed by neither rename nor a hard link, and stay where they are", () =>
    inMemory(tree, options, function* (driver) {
      expect(yield* codeOf(driver.rename("/a", "/mnt/a"))).toBe("EXDEV")
      expect(yield* codeOf(driver.link("/a", "/mnt/a"))).toBe("EXDEV")
      expect(yield* codeOf(driver.rename("/mnt", "/elsewhere"))).toBe("EBUSY")
      expect(yield* codeOf(driver.removeDirectory("/spare"))).toBe("EBUSY")
      expect(yield* Files.readText("/mnt/../a")).toBe("text")
    }),
  )

  it.effect("have a capacity of their own, and may be read-only", () =>
    inMemory(tree, options, function* (driver) {
      expect(yield* codeOf(Files.writeText("/mnt/b", "123"))).toBe("ENOSPC")
      yield* Files.writeText("/spare/b", "123")
      const changes = [
        Files.writeText("/rom/c", ""),
        Files.writeText("/rom/d", ""),
        driver.unlink("/rom/c"),
        driver.chmod("/rom/c", 0),
        driver.makeDirectory("/rom/d"),
      ]
      for (const change of changes) expect(yield* codeOf(change)).toBe("EROFS")
    }),
  )

  it.effect("stop a walk with sameDevice", () =>
    inMemory(tree, options, function* () {
      expect(yield* Batches.collect(Walker.files("/", { sameDevice: true }))).toEqual(["/a"])
    }),
  )
})

describe("dump", () => {
  const tree = {
    "/app": {
      "z.bin": new Uint8Array([255, 0]),
      "a.txt": "\ufeffé",
      empty: {},
      src: { "n.ts": "" },
      link: symlink("a.txt"),
    },
    "/app/key": file("x", { mode: 0o600 }),
    "/app/locked": directory({ f: "hidden" }, { mode: 0 }),
    "/other": "",
  }
  const flat = {
    "/app/a.txt": "\ufeffé",
    "/app/empty": {},
    "/app/key": file("x", { mode: 0o600 }),
    "/app/link": symlink("a.txt"),
    "/app/locked": directory({}, { mode: 0 }),
    "/app/locked/f": "hidden",
    "/app/src/n.ts": "",
    "/app/z.bin": new Uint8Array([255, 0]),
  }

  it.effect("is flat, sorted and plain, and sees what is locked", () =>
    inMemory(tree, { cwd: "/app" }, function* () {
      expect(Object.entries(yield* MemoryFs.dump("."))).toEqual(Object.entries(flat))
      expect(yield* MemoryFs.dump("locked/f")).toEqual({ "/app/locked/f": "hidden" })
      expect((yield* Effect.flip(MemoryFs.dump("/missing"))).reason).toBe("NotFound")
    }),
  )

  it.effect("seeds a layer with the same dump", () =>
    inMemory(flat, {}, function* () {
      expect(yield* MemoryFs.dump()).toEqual(flat)
    }),
  )

  it.effect("gives times and owners when asked", () =>
    inMemory({ "/f": file("", { mtime: new Date(5), uid: 7 }) }, {}, function* () {
      const dumped = yield* MemoryFs.dump("/f", { times: true, owners: true })
      expect(dumped).toEqual({ "/f": file("", { mtime: new Date(5), uid: 7, gid: 1000 }) })
    }),
  )

  it.effect("looks past wrappers", () => {
    const stack = Faults.layer([{ code: "EIO" }]).pipe(
      Layer.provide(Confine.layer("/app")),
      Layer.provide(MemoryFs.layer(flat)),
    )
    return on(stack, function* () {
      expect(yield* MemoryFs.dump("/app")).toEqual(flat)
    })
  })

  it.effect("says what it needs on another back end", () =>
    Effect.map(Effect.flip(Effect.provide(MemoryFs.dump(), NodeFs.layer)), (error) => {
      expect(error.reason).toBe("Unsupported")
      expect(error.message).toContain("needs MemoryFs.layer")
    }),
  )
})

describe("a snapshot", () => {
  it.effect("comes back any number of times, with its hard links and its free space", () =>
    inMemory({ "/d/a": "12" }, { capacity: 4 }, function* (driver) {
      yield* driver.link("/d/a", "/b")
      const saved = yield* MemoryFs.snapshot
      for (let round = 0; round < 2; round++) {
        yield* Files.writeText("/b", "1234")
        expect(yield* Files.readText("/d/a")).toBe("1234")
        expect(yield* codeOf(Files.writeText("/c", "5"))).toBe("ENOSPC")
        yield* Files.remove("/d", { recursive: true })
        yield* MemoryFs.restore(saved)
        expect(yield* MemoryFs.dump()).toEqual({ "/b": "12", "/d/a": "12" })
      }
    }),
  )

  it.effect("is out of reach of a handle from before", () =>
    inMemory({ "/a": "old" }, {}, function* (driver) {
      const handle = yield* driver.open("/a", { write: true })
      yield* Effect.flatMap(MemoryFs.snapshot, MemoryFs.restore)
      yield* driver.write(handle, bytes("new"))
      expect(yield* Files.readText("/a")).toBe("old")
    }),
  )

  it.effect("goes into another layer, but only one with the same rules", () =>
    Effect.gen(function* () {
      const saved = yield* Effect.provide(MemoryFs.snapshot, MemoryFs.layer({ "/a": "x" }))
      const restored = Effect.flatMap(MemoryFs.restore(saved), () => MemoryFs.dump())
      expect(yield* Effect.provide(restored, MemoryFs.layer())).toEqual({ "/a": "x" })
      expect(yield* codeOf(Effect.provide(restored, MemoryFs.layer({}, { rules: "darwin" })))).toBe("EINVAL")
    }),
  )
})

describe("watch", () => {
  const eventsOf = (path, options, count, change) =>
    inMemory({ "/d/sub/old": "", "/d/f": "", "/l": symlink("d") }, {}, function* (driver) {
      const { watchers } = volumeOf(driver)
      const fiber = yield* Effect.fork(Batches.collect(Stream.take(driver.watch(path, options), count)))
      while (watchers.size === 0) yield* Effect.sleep(1)
      yield* Effect.all(change(driver))
      const events = yield* Fiber.join(fiber)
      expect(watchers.size).toBe(0)
      return events.map(({ path, type }) => `${type} ${path}`)
    })
  const changes = (driver) => [
    driver.unlink("/d/sub/old"),
    Files.writeText("/d/new", "x"),
    driver.rename("/d/new", "/d/f"),
    driver.chmod("/d/f", 0o600),
  ]
  const inDirectory = ["Create /d/new", "Update /d/new", "Remove /d/new", "Create /d/f", "Update /d/f"]

  it.live("tells what happens in a directory", () =>
    Effect.map(eventsOf("/d", {}, 5, changes), (events) => expect(events).toEqual(inDirectory)),
  )

  it.live("tells what happens further down when recursive", () =>
    Effect.map(eventsOf("/d/", { recursive: true }, 6, changes), (events) =>
      expect(events).toEqual(["Remove /d/sub/old", ...inDirectory]),
    ),
  )

  it.live("tells what a renamed directory brings along", () =>
    Effect.map(
      eventsOf("/d", { recursive: true }, 3, (driver) => [driver.rename("/d/sub", "/d/moved")]),
      (events) => expect(events).toEqual(["Remove /d/sub", "Create /d/moved", "Create /d/moved/old"]),
    ),
  )

  it.live("follows a file's name, in the spelling that was given", () =>
    Effect.map(eventsOf("/l/f", {}, 2, changes), (events) => expect(events).toEqual(["Create /l/f", "Update /l/f"])),
  )

  it.effect("fails for a path that is missing", () =>
    inMemory({}, {}, function* (driver) {
      expect(yield* codeOf(Stream.runDrain(driver.watch("/missing")))).toBe("ENOENT")
    }),
  )
})
