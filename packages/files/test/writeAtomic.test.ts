import { describe, expect, it } from "@effect/vitest"
import { Driver } from "@pathkit/driver/Driver"
import { disk } from "@pathkit/harness/backEnds"
import { bytes, failure, inMemory, modeOf, reason, scenes, tree, withDriver, withFaults } from "@pathkit/harness/scene"
import * as Fixture from "@pathkit/memory/Fixture"
import { Deferred, Effect, Fiber, Schema, Stream } from "effect"
import { execFileSync } from "node:child_process"
import * as Files from "../src/Files.js"

describe.each(scenes)("writeAtomic on $name", ({ inTree }) => {
  it.effect("writes text, bytes and streams, under any name that a plain write takes", () =>
    inTree({ a: "old" }, function* () {
      const longest = "n".repeat(255)
      yield* Files.writeAtomic("a", "text")
      yield* Files.writeAtomic(longest, bytes("bytes"))
      yield* Files.writeAtomic("d/e/f", Stream.make("str", "eam"), { parents: true, mode: 0o600 })
      expect(yield* tree).toEqual({ a: "text", [longest]: "bytes", "d/e/f": Fixture.file("stream", { mode: 0o600 }) })
    }),
  )

  it.effect("with exclusive, makes only a new file, and reads no stream for nothing", () =>
    inTree({ a: "old", d: {}, dangling: Fixture.symlink("none") }, function* (root) {
      const [before, exclusive] = [yield* tree, true]
      for (const name of ["a", "d", "dangling"]) {
        const error = yield* failure(Files.writeAtomic(name, Stream.fail("read"), { exclusive }))
        expect(error).toMatchObject({ reason: "AlreadyExists", path: root + name })
      }
      expect(yield* reason(Files.writeJson("a", Schema.Number, 1, { exclusive }))).toBe("AlreadyExists")
      yield* Files.writeAtomic("e/f", "new", { exclusive, parents: true, mode: 0o600 })
      expect(yield* tree).toEqual({ ...before, "e/f": Fixture.file("new", { mode: 0o600 }) })
    }),
  )

  it.effect("refuses append, which it cannot honour", () =>
    inTree({ a: "old" }, function* () {
      const shared: Files.WriteOptions = { append: true }
      expect(yield* reason(Files.writeAtomic("a", "new", shared))).toBe("InvalidArgument")
      expect(yield* tree).toEqual({ a: "old" })
    }),
  )

  it.effect("takes maxBytes and no more, even of an endless stream", () =>
    inTree({ a: "old" }, function* () {
      const endless = Stream.forever(Stream.make("more"))
      expect(yield* reason(Files.writeAtomic("a", endless, { maxBytes: 10 }))).toBe("TooLarge")
      yield* Files.writeAtomic("b", Stream.make("12", "é"), { maxBytes: 4 })
      expect(yield* tree).toEqual({ a: "old", b: "12é" })
    }),
  )

  it.effect("keeps mode 600, and lets nobody else read the new contents on the way", () =>
    inTree({ key: Fixture.file("old", { mode: 0o600 }), shared: Fixture.file("old", { mode: 0o666 }) }, function* () {
      const seen: Array<number> = []
      const spy = withDriver((driver) => ({
        open: (path, options) =>
          Effect.tap(driver.open(path, options), (handle) =>
            Effect.map(driver.stat(handle), ({ mode, type }) => type === "File" && seen.push(mode)),
          ),
      }))
      yield* spy(Files.writeAtomic("key", "new"))
      yield* Files.writeAtomic("shared", "new")
      expect(seen).toEqual([0o600])
      expect([yield* modeOf("key"), yield* modeOf("shared")]).toEqual([0o600, 0o666])
    }),
  )

  it.effect("keeps the owner and the set-id bits", () =>
    inTree({ f: "old" }, function* () {
      const user = yield* (yield* Driver).user
      const owner = user.uid === 0 ? { uid: 1234, gid: 4321 } : { uid: user.uid, gid: user.gid }
      yield* Files.chown("f", owner)
      yield* Files.chmod("f", 0o6750)
      yield* Files.writeAtomic("f", "new")
      expect(yield* Files.stat("f")).toMatchObject({ ...owner, mode: 0o6750 })
    }),
  )

  it.effect("follows links, dangling ones too, from where they really are", () => {
    const links = { l: Fixture.symlink("short/up"), short: Fixture.symlink("a/b"), "a/b/up": Fixture.symlink("../f") }
    return inTree(links, function* () {
      yield* Files.writeAtomic("l", "first")
      yield* Files.writeAtomic("l", "second")
      expect(yield* tree).toEqual({ ...links, "a/f": "second" })
    })
  })

  it.effect("leaves the old contents under another hard link", () =>
    inTree({ f: "old" }, function* () {
      yield* Files.hardLink("f", "g")
      yield* Files.writeAtomic("f", "new")
      expect(yield* tree).toEqual({ f: "new", g: "old" })
    }),
  )

  it.effect("fails as a plain write would, and names the file that was asked for", () =>
    inTree({ d: {}, f: "", loop: Fixture.symlink("loop"), slash: Fixture.symlink("missing/") }, function* (root) {
      const before = yield* tree
      for (const file of ["d", "f/x", "no/f", "loop", "n".repeat(256)]) {
        const expected = yield* reason(Files.writeText(file, "x"))
        expect(yield* failure(Files.writeAtomic(file, "x"))).toMatchObject({ reason: expected, path: root + file })
      }
      expect((yield* failure(Files.writeAtomic("no/f", "x"))).message).toContain("set parents")
      expect(yield* reason(Files.writeAtomic("slash", "x"))).toBe("IsADirectory")
      expect(yield* tree).toEqual(before)
    }),
  )

  it.effect("leaves the old contents and no temporary file when the disk takes only part, or a step fails", () =>
    inTree({ f: "old" }, function* () {
      const write = Files.writeAtomic("f", "new contents")
      expect(
        yield* reason(withFaults({ shortWrite: 3 }, { operation: "write", after: 1, code: "ENOSPC" })(write)),
      ).toBe("NoSpace")
      for (const operation of ["chmod", "sync", "close", "rename"] as const) {
        expect((yield* failure(withFaults({ operation, code: "EIO" })(write))).code).toBe("EIO")
      }
      expect(yield* tree).toEqual({ f: "old" })
    }),
  )

  it.effect("leaves the same when the stream fails, or the fiber is interrupted", () =>
    inTree({ f: "old" }, function* () {
      const after = <E>(rest: Stream.Stream<never, E>) =>
        Files.writeAtomic("f", Stream.concat(Stream.make("new"), rest))
      expect(yield* failure(after(Stream.fail("broken")))).toBe("broken")
      const begun = yield* Deferred.make<void>()
      const fiber = yield* Effect.fork(
        after(Stream.fromEffect(Effect.flatMap(Deferred.succeed(begun, undefined), () => Effect.never))),
      )
      yield* Deferred.await(begun)
      expect(yield* Files.list("./")).toHaveLength(2)
      yield* Fiber.interrupt(fiber)
      expect(yield* tree).toEqual({ f: "old" })
    }),
  )

  it.effect("says so where only a write in place could work", () =>
    inTree({ f: "old" }, function* () {
      const error = yield* failure(withFaults({ operation: "rename", code: "EBUSY" })(Files.writeAtomic("f", "new")))
      expect(error.message).toMatch(/mount point.*in place/)
      expect(yield* tree).toEqual({ f: "old" })
    }),
  )

  it.effect("lets one of many writers win, whole", () =>
    inTree({}, function* () {
      yield* Effect.forEach([..."abcdefgh"], (letter) => Files.writeAtomic("f", letter.repeat(1000)), {
        concurrency: 8,
      })
      expect(yield* tree).toEqual({ f: expect.stringMatching(/^(.)\1{999}$/) })
    }),
  )
})

it.effect("writeAtomic gives no rights to a group that it could not keep", () =>
  inMemory({ "/f": Fixture.file("old", { mode: 0o2664, gid: 7 }) }, {}, function* () {
    yield* Files.writeAtomic("/f", "new")
    expect(yield* Files.stat("/f")).toMatchObject({ gid: 1000, mode: 0o644 })
  }),
)

it.effect("writeAtomic writes into a pipe, and does not replace it", () =>
  disk.withTree({}, (root) =>
    Effect.gen(function* () {
      const pipe = `${root}pipe`
      execFileSync("mkfifo", [pipe])
      const [text] = yield* Effect.all([Files.readText(pipe), Files.writeAtomic(pipe, "through")], { concurrency: 2 })
      expect([text, (yield* Files.lstat(pipe)).type]).toEqual(["through", "FIFO"])
    }),
  ),
)
