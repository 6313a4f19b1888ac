import { describe, expect, it } from "@effect/vitest"
import type { Driver } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { failure, inMemory, reason, scenes, tree, withDriver, withFaults } from "@pathkit/harness/scene"
import * as Fixture from "@pathkit/memory/Fixture"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import { Deferred, Effect, Fiber, TestClock } from "effect"
import * as Files from "../src/Files.js"

const { directory, file, symlink } = Fixture

/** Makes the directory `far` a device of its own, on any back end. */
const farDevice = (driver: Driver): Partial<Driver> => {
  const isFar = (path: string) => /\/far(\/|$)/.test(path)
  const within = (operation: "link" | "rename") => (path: string, destination: string) =>
    isFar(path) === isFar(destination)
      ? driver[operation](path, destination)
      : Effect.fail(FileError.fromCode("EXDEV", { operation, path, destination }))
  return {
    link: within("link"),
    rename: within("rename"),
    lstat: (path) => Effect.map(driver.lstat(path), (stat) => ({ ...stat, dev: Number(isFar(path)) })),
  }
}
const across = withDriver(farDevice)
const withoutHardLinks = withFaults({ operation: "link", code: "EPERM" })

/** Runs a move up to just after its first call of `operation`, interrupts it there, and waits for its end. */
const pausing = (operation: string) =>
  Effect.map(Effect.all([Deferred.make<void>(), Deferred.make<void>()]), ([reached, released]) => {
    const wait = Effect.flatMap(Deferred.succeed(reached, undefined), () => Deferred.await(released))
    const paused = withDriver((driver) => ({
      [operation]: (...args) => Effect.tap(driver[operation](...args), () => wait),
    }))
    return (move) =>
      Effect.gen(function* () {
        const fiber = yield* Effect.fork(paused(move))
        yield* Deferred.await(reached)
        yield* Effect.all([Fiber.interrupt(fiber), Deferred.succeed(released, undefined)], { concurrency: 2 })
      })
  })

describe.each(scenes)("move on $name", ({ inTree }) => {
  it.effect("moves files, links and trees", () =>
    inTree({ f: "f", g: "g", l: symlink("nowhere"), "d/x": "x" }, function* () {
      const { identity } = yield* Files.stat("f")
      yield* Files.move("f", "a/b/f", { parents: true })
      yield* withoutHardLinks(Files.move("g", "g2"))
      yield* Files.move("l", "l2")
      yield* Files.move("d", "d2")
      expect(yield* tree).toEqual({ "a/b/f": "f", g2: "g", l2: symlink("nowhere"), "d2/x": "x" })
      expect(yield* Files.stat("a/b/f")).toMatchObject({ identity, nlink: 1 })
    }),
  )

  it.effect("refuses to move a directory into itself or onto its parent, also by way of a link", () =>
    inTree({ "d/s/f": "x", l: symlink("d") }, function* () {
      const before = yield* tree
      for (const to of ["d/n", "l/n", "d/s"]) expect(yield* reason(Files.move("d", to))).toBe("InvalidArgument")
      for (const from of ["d/s", "l/s", "d/s/f", "d"]) {
        expect(yield* reason(Files.move(from, "d", { overwrite: true }))).toBe("InvalidArgument")
      }
      expect(yield* tree).toEqual(before)
    }),
  )

  it.effect.each([
    { kind: "files", suffix: "", on: withFaults() },
    { kind: "files without hard links", suffix: "", on: withoutHardLinks },
    { kind: "files across devices", suffix: "", on: across },
    { kind: "directories", suffix: "/f", on: withFaults() },
    { kind: "directories across devices", suffix: "/f", on: across },
  ])("lets one of two fibers have a new name: $kind", ({ on, suffix }) =>
    inTree({ [`a${suffix}`]: "a", [`b${suffix}`]: "b", far: {} }, function* () {
      // Each must find the name free before either takes it.
      const blind = withDriver((driver) => ({ lstat: (path) => driver.lstat(path.replace(/\/new$/, "/never")) }))
      const attempt = (from: string) =>
        Effect.match(Files.move(from, "far/new"), { onFailure: (error) => error.reason, onSuccess: () => "won" })
      const results: Array<string> = yield* on(blind(Effect.forEach(["a", "b"], attempt, { concurrency: 2 })))
      expect(results.toSorted()).toEqual(["AlreadyExists", "won"])
      const [winner, loser] = results[0] === "won" ? "ab" : "ba"
      expect(yield* tree).toEqual({ [`far/new${suffix}`]: winner, [loser + suffix]: loser })
    }),
  )

  it.effect("refuses a taken name, even an empty directory or a dangling link", () =>
    inTree({ f: "f", "d/x": "x", e: {}, l: symlink("nowhere") }, function* () {
      const before = yield* tree
      for (const [from, to] of ["de", "fl", "fe", "df", "ff"])
        expect(yield* reason(Files.move(from, to))).toBe("AlreadyExists")
      expect(yield* reason(Files.move("f", "e", { overwrite: true }))).toBe("IsADirectory")
      expect(yield* reason(Files.move("d", "f", { overwrite: true }))).toBe("NotADirectory")
      expect(yield* tree).toEqual(before)
    }),
  )

  it.effect("starts no merge that it could not finish", () =>
    inTree({ s: { a: "new", "d/z": "file" }, o: { "d/z/x": "directory" } }, function* (root) {
      const before = yield* tree
      const error = yield* failure(Files.move("s", "o", { overwrite: true }))
      expect(error).toMatchObject({ reason: "IsADirectory", destination: `${root}o/d/z` })
      expect(yield* tree).toEqual(before)
    }),
  )

  it.effect("takes its claim back when it cannot finish", () =>
    inTree({ f: "f", "d/x": "x" }, function* () {
      const noRename = withFaults({ operation: "rename", code: "EIO" })
      yield* failure(withFaults({ operation: "unlink", times: 1, code: "EIO" })(Files.move("f", "new")))
      yield* failure(noRename(Files.move("f", "new")))
      yield* failure(noRename(withoutHardLinks(Files.move("f", "new"))))
      yield* failure(noRename(Files.move("d", "new")))
      expect(yield* tree).toEqual({ f: "f", "d/x": "x" })
    }),
  )

  it.effect("loses nothing when both ends are one file", () =>
    inTree({ f: "whole", l: symlink("f"), here: symlink(".") }, function* () {
      yield* Files.hardLink("f", "h")
      yield* Files.move("f", "here/f", { overwrite: true })
      yield* Files.move("h", "f", { overwrite: true })
      expect(yield* reason(Files.move("l", "f", { overwrite: true }))).toBe("InvalidArgument")
      expect(yield* tree).toEqual({ f: "whole", l: symlink("f"), here: symlink(".") })
    }),
  )

  it.effect.each([
    { where: "on one device", on: withFaults() },
    { where: "across devices", on: across },
  ])("merges directories $where", ({ on }) =>
    inTree({ s: { a: "new", "d/b": "new", "e/f": "new" }, far: { a: "old", "d/c": "old" } }, function* () {
      yield* on(Files.move("s", "far", { overwrite: true }))
      expect(yield* tree).toEqual({ "far/a": "new", "far/d/b": "new", "far/d/c": "old", "far/e/f": "new" })
    }),
  )

  it.effect("keeps modes, links and times across devices", () => {
    const mtime = new Date("2001-02-03T04:05:06Z")
    const contents = {
      f: file("x", { mode: 0o640, mtime }),
      l: symlink("f"),
      locked: directory({ g: "y" }, { mode: 0o555 }),
    }
    return inTree({ s: contents, far: {} }, function* () {
      const before = yield* Fixture.read("s")
      yield* across(Files.move("s", "far/s"))
      expect(yield* Fixture.read("far/s")).toEqual(before)
      expect([(yield* Files.stat("far/s/f")).mtime, yield* Files.exists("s")]).toEqual([mtime, false])
    })
  })

  it.effect("leaves the source whole and no part behind when the other device fills up", () =>
    inTree({ s: { a: "1", b: "2", "d/c": "3" }, "far/old/a": "old" }, function* (root) {
      const before = yield* tree
      const full = withFaults({ operation: "write", after: 2, code: "ENOSPC" })
      const error = yield* failure(full(across(Files.move("s", "far/new"))))
      expect(error).toMatchObject({ reason: "NoSpace", path: `${root}s/d/c`, destination: `${root}far/new/d/c` })
      expect(yield* reason(full(across(Files.move("s", "far/old", { overwrite: true }))))).toBe("NoSpace")
      expect(yield* tree).toEqual(before)
    }),
  )

  it.effect("moves where no rename works at all", () =>
    inTree({ "s/a": "1", f: "2" }, function* () {
      const noRenames = withFaults({ operation: ["rename", "link"], code: "EXDEV" })
      yield* noRenames(Effect.all([Files.move("s", "o"), Files.move("f", "g")]))
      expect(yield* tree).toEqual({ "o/a": "1", g: "2" })
    }),
  )

  it.effect("keeps a file that came into the source during the copy", () =>
    inTree({ "s/a": "1", far: {} }, function* (root) {
      const late = withDriver((driver) => ({
        sync: () =>
          Effect.ignore(Effect.flatMap(driver.open(`${root}s/late`, { write: true, create: true }), driver.close)),
      }))
      const error = yield* failure(late(across(Files.move("s", "far/s"))))
      expect(error).toMatchObject({
        reason: "NotEmpty",
        detail: expect.stringContaining("the destination is complete"),
      })
      expect(yield* tree).toEqual({ "far/s/a": "1", "s/late": "" })
    }),
  )
})

describe.each(scenes)("move across devices on $name", ({ inTree }) => {
  /** Runs `meddle` on the driver below, once the copy is in place and before the source is touched. */
  const afterCopy = (meddle: Effect.Effect<unknown, unknown, never>) => {
    let isDone = false
    return withDriver((driver) => ({
      rename: (from, to) =>
        Effect.tap(driver.rename(from, to), () => (isDone ? Effect.void : ((isDone = true), Effect.orDie(meddle)))),
    }))
  }

  it.effect.each([
    { how: "that shows in its time", time: new Date(5000) },
    { how: "whose time is put back", time: new Date(1000) },
  ])("keeps a source file with a rewrite $how", ({ time }) =>
    inTree({ s: { a: file("old", { mtime: new Date(1000) }), b: "b" }, far: {} }, function* () {
      const files = yield* Files.Files
      yield* TestClock.adjust("1 minute")
      yield* Effect.promise(() => new Promise((resolve) => setTimeout(resolve, 15)))
      const rewrite = Effect.flatMap(files.writeText("s/a", "new"), () => files.setTimes("s/a", { mtime: time }))
      expect(yield* reason(afterCopy(rewrite)(across(Files.move("s", "far/s"))))).toBe("Busy")
      expect(yield* tree).toEqual({ "s/a": "new", "far/s/a": "old", "far/s/b": "b" })
    }),
  )

  it.effect("leaves both names as they were if a file cannot be taken away", () =>
    inTree({ f: "x", far: {} }, function* (root) {
      const held = withFaults({ operation: "rename", path: `${root}f`, code: "EBUSY" })
      expect(yield* reason(held(across(Files.move("f", "far/f"))))).toBe("Busy")
      expect(yield* tree).toEqual({ f: "x", far: {} })
    }),
  )

  it.effect.each([
    { during: "the copy", operation: "write", left: { "s/a": "1", "s/b": "2", far: {} } },
    { during: "the removal", operation: "unlink", left: { "far/s/a": "1", "far/s/b": "2" } },
  ])("is all or nothing when it is interrupted during $during", ({ left, operation }) =>
    inTree({ s: { a: "1", b: "2" }, far: {} }, function* () {
      const pause = yield* pausing(operation)
      yield* pause(across(Files.move("s", "far/s")))
      expect(yield* tree).toEqual(left)
    }),
  )
})

describe("move", () => {
  it.effect.each([
    { from: "f", operation: "link", left: { new: "f", "d/x": "x" } },
    { from: "d", operation: "makeDirectory", left: { f: "f", "new/x": "x" } },
  ])("goes on to its end when it is interrupted after $operation", ({ from, left, operation }) =>
    inMemory({ f: "f", "d/x": "x" }, {}, function* () {
      const pause = yield* pausing(operation)
      yield* pause(Files.move(from, "new"))
      expect(yield* tree).toEqual(left)
    }),
  )

  it.effect.each(["/o", "/usb/new"])("keeps the source's directory unless the names at %s are synced", (to) =>
    inMemory({ "/s/a": "a", "/o": {} }, { mounts: { "/usb": {} } }, function* () {
      const unsynced = withFaults({ operation: "sync", path: ["/o", "/usb"], code: "EIO" })
      expect(yield* reason(unsynced(Files.move("/s", to, { overwrite: true })))).toBe("Unknown")
      expect([yield* Files.exists("/s"), yield* Files.exists("/usb/new")]).toEqual([true, false])
    }),
  )

  it.effect("does not take back a claim that another has written to", () =>
    inMemory({ f: "f" }, {}, function* () {
      const { writeText } = yield* Files.Files
      const failing = withDriver(() => ({
        rename: (path, to) =>
          Effect.flatMap(Effect.orDie(writeText(to, "theirs")), () =>
            FileError.fromCode("EIO", { operation: "rename", path }),
          ),
      }))
      yield* failure(failing(withoutHardLinks(Files.move("f", "g"))))
      expect(yield* tree).toEqual({ f: "f", g: file("theirs", { mode: 0o600 }) })
    }),
  )

  it.effect("keeps both writes if one comes before the source is set aside, and one after", () =>
    inMemory({ f: "old" }, {}, function* () {
      const { writeAtomic } = yield* Files.Files
      const write = (text: string) => Effect.orDie(writeAtomic("/f", text))
      const meddling = withDriver((driver) => ({
        rename: (from, to) => Effect.asVoid(Effect.all([write("first"), driver.rename(from, to), write("second")])),
      }))
      const { message } = yield* failure(meddling(Files.move("f", "g")))
      const aside = /is now \/(\S+)/.exec(message)![1]
      expect(yield* tree).toMatchObject({ f: "second", [aside]: "first" })
    }),
  )

  it.effect("keeps owners across devices", () => {
    const owner = { uid: 5, gid: 6 }
    const s = directory({ f: file("x", owner), l: symlink("f", owner) }, owner)
    return inMemory({ "/s": s }, { uid: 0, gid: 0, mounts: { "/usb": {} } }, function* () {
      yield* Files.move("/s", "/usb/s")
      for (const path of ["/usb/s", "/usb/s/f", "/usb/s/l"]) expect(yield* Files.lstat(path)).toMatchObject(owner)
    })
  })

  it.effect("copies nothing across devices from a directory that it cannot change", () =>
    inMemory({ "/fixed": directory({ "s/f": "x" }, { mode: 0o555 }) }, { mounts: { "/usb": {} } }, function* () {
      const before = yield* MemoryFs.dump()
      expect(yield* reason(Files.move("/fixed/s", "/usb/s"))).toBe("PermissionDenied")
      expect(yield* MemoryFs.dump()).toEqual(before)
    }),
  )

  it.effect("takes files off a disk that has no room for another name", () =>
    inMemory({ "/s/f": "x" }, { mounts: { "/usb": {} } }, function* () {
      yield* withFaults({ operation: "rename", path: "/s/*", code: "ENOSPC" })(Files.move("/s", "/usb/s"))
      expect(yield* MemoryFs.dump()).toEqual({ "/usb/s/f": "x" })
    }),
  )

  it.effect("leaves all as it was when a real mount is too small", () =>
    inMemory(
      { "/s": { a: "12345", b: "12345" } },
      { mounts: { "/small": { capacity: 8 }, "/large": {} } },
      function* () {
        const before = yield* MemoryFs.dump()
        expect(yield* reason(Files.move("/s", "/small/s"))).toBe("NoSpace")
        expect(yield* MemoryFs.dump()).toEqual(before)
        yield* Files.move("/s", "/large/s")
        expect(yield* MemoryFs.dump()).toEqual({ "/large/s/a": "12345", "/large/s/b": "12345", "/small": {} })
      },
    ),
  )

  it.effect.each(["darwin", "windows"] as const)("changes only the case of a name under %s rules", (rules) =>
    inMemory({ readme: "x", "src/a": "y" }, { rules }, function* () {
      yield* Files.move("readme", "README")
      yield* Files.move("src", "Src", { overwrite: true })
      expect(yield* tree).toEqual({ README: "x", "Src/a": "y" })
    }),
  )
})
