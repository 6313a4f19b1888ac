import { describe, expect, it } from "@effect/vitest"
import * as Driver from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import * as Files from "@pathkit/files/Files"
import { disk, memory } from "@pathkit/harness/backEnds"
import { failure, inMemory, withDriver, withFaults } from "@pathkit/harness/scene"
import { lineOf, type Pass, watching } from "@pathkit/harness/watching"
import * as Fixture from "@pathkit/memory/Fixture"
import * as Batches from "@pathkit/seam/Batches"
import { Deferred, Effect, Fiber, Stream, TestClock } from "effect"
import * as fs from "node:fs"
import * as Filter from "../src/Filter.js"
import * as Walker from "../src/Walker.js"

const adjust: Pass = (millis) => TestClock.adjust(millis)
const ways = [
  { name: "on disk", backEnd: disk, test: it.live, pass: Effect.sleep },
  { name: "on disk, by polling", backEnd: disk, test: it.live, pass: Effect.sleep, poll: 20 },
  { name: "in memory", backEnd: memory, test: it.effect, pass: adjust },
  { name: "in memory, by polling", backEnd: memory, test: it.effect, pass: adjust, poll: 20 },
]

const scenario = (backEnd, tree, body) =>
  backEnd.withTree(tree, (root) => Effect.scoped(Files.withCwd(root)(Effect.gen(() => body(root)))))

const many = (count: number) => Object.fromEntries(Array.from({ length: count }, (_, index) => [`f${index}`, ""]))

describe.concurrent.each(ways)("watch $name", ({ backEnd, pass, poll, test }) => {
  const given = (name, tree, body) => test(name, () => scenario(backEnd, tree, body), 30_000)
  const watch = (root, options = {}) => watching(root, { poll, ...options }, pass)

  given("starts with all that is there, even if that is nothing", { "a/b": "", "a/c": {} }, function* () {
    expect((yield* watch("a")).first).toEqual(["Added b", "Added c/"])
    expect((yield* watch("a/c")).first).toEqual([])
  })

  given("goes on after its root is removed and made again", { "w/a/b": "" }, function* () {
    const { agrees, next } = yield* watch("w", { settle: 200 })
    yield* Files.remove("w", { recursive: true })
    expect(yield* next).toEqual(["Removed a/b", "Removed a/"])
    yield* Files.writeText("w/c", "", { parents: true })
    expect(yield* next).toEqual(["Added c"])
    yield* Files.remove("w", { recursive: true })
    yield* Files.makeDirectory("w")
    yield* agrees()
    yield* Files.writeText("w/d", "")
    expect(yield* next).toEqual(["Added d"])
  })

  given("notices that a directory above its root was replaced", { "p/w/a": "", "q/w/b": "" }, function* () {
    const { agrees } = yield* watch("p/w")
    yield* Files.move("p", "old")
    yield* Files.move("q", "p")
    yield* agrees()
  })

  const setting = { "v0/c": "0", data: Fixture.symlink("v0"), c: Fixture.symlink("data/c") }
  for (const [root, options] of [["c"], [".", { glob: "c", followLinks: true }]]) {
    given(`follows a setting behind a link that is repointed, from ${root}`, setting, function* () {
      const { next } = yield* watch(root, options)
      const driver = yield* Driver.Driver
      for (const version of [1, 2, 3]) {
        yield* Files.writeText(`v${version}/c`, `${version}`, { parents: true })
        yield* Files.symlink(`v${version}`, "next")
        yield* driver.rename(yield* Files.resolveFile("next"), yield* Files.resolveFile("data"))
        if (version < 3) yield* Files.remove(`v${version - 1}`, { recursive: true })
        expect(yield* next).toEqual(["Changed c"])
      }
    })
  }

  given("reports a save by renaming as one change, and nothing of what came and went", { a: "1" }, function* () {
    const { next } = yield* watch(".", { settle: 200 })
    yield* Files.writeText("brief", "")
    yield* pass(30)
    yield* Files.remove("brief")
    yield* Files.writeAtomic("a", "2")
    expect(yield* next).toEqual(["Changed a"])
  })

  given("sees a rewrite of the same size at the same time", { a: "0" }, function* () {
    const { agrees } = yield* watch(".")
    for (const text of "123") yield* Effect.flatMap(Files.writeText("a", text), () => agrees())
  })

  given("is not held back for ever by a log that grows", { log: "" }, function* () {
    const { batches } = yield* watch(".")
    yield* Files.writeText("a", "")
    for (let line = 0; line < 300 && batches.length < 2; line++) {
      yield* Files.writeText("log", "more", { append: true })
      yield* pass(10)
    }
    expect(batches[1].map(lineOf)).toContain("Added a")
  })

  given("reports each entry of a directory that is moved in or out", { w: {}, d: many(200) }, function* () {
    const { next } = yield* watch("w")
    yield* Files.move("d", "w/d")
    expect(yield* next).toHaveLength(201)
    yield* Files.move("w/d", "d")
    const removed = yield* next
    expect([removed.length, removed.at(-1)]).toEqual([201, "Removed d/"])
  })

  given("removes a file before it adds the directory of that name", { a: "" }, function* () {
    const { next } = yield* watch(".", { settle: 200 })
    yield* Files.remove("a")
    yield* Files.writeText("a/b", "", { parents: true })
    expect(yield* next).toEqual(["Removed a", "Added a/", "Added a/b"])
  })

  const repository = { ".git/info/exclude": "", ".gitignore": "", "w/.gitignore": "a", "w/a/x": "", "w/b": "" }
  given("follows ignore files, also those above its root", repository, function* () {
    const { next } = yield* watch("w", { gitignore: true, hidden: false })
    yield* Files.writeAtomic("w/.gitignore", "b")
    expect(yield* next).toEqual(["Removed b", "Added a/", "Added a/x"])
    yield* Files.writeAtomic(".gitignore", "x")
    expect(yield* next).toEqual(["Removed a/x"])
    yield* Files.writeAtomic(".git/info/exclude", "a")
    expect(yield* next).toEqual(["Removed a/"])
  })

  given("asks the filter again, also about what a directory holds", { a: "", d: {} }, function* () {
    const { agrees, first } = yield* watch(".", { filter: Filter.empty, maxDepth: 1 })
    expect(first).toEqual(["Added a", "Added d/"])
    yield* pass(30)
    yield* Files.writeText("a", "text")
    yield* Files.writeText("d/f", "")
    yield* agrees()
  })

  given("reports each name of a file that has several", { "a/f": "", b: {} }, function* () {
    yield* Files.hardLink("a/f", "b/f")
    const { agrees } = yield* watch(".")
    yield* Files.writeText("b/f", "more", { append: true })
    yield* agrees()
  })

  given("fails for a missing root, or waits for it if told to skip errors", {}, function* () {
    expect((yield* failure(watch("a/b"))).reason).toBe("NotFound")
    const { first, next } = yield* watch("a/b", { onError: "skip" })
    expect(first).toEqual([])
    yield* Files.writeText("a/b/c", "", { parents: true })
    expect(yield* next).toEqual(["Added c"])
  })

  test("tells onError once of a directory that may not be read, and reads it when it may", () =>
    inMemory({ "/w/shut/a": "" }, { user: { uid: 1000, gid: 1000 } }, function* () {
      const errors = []
      yield* Files.chmod("/w/shut", 0)
      yield* Effect.scoped(
        Effect.gen(function* () {
          const { next } = yield* watch("/w", { onError: (error) => Effect.sync(() => errors.push(error.reason)) })
          yield* Files.writeText("/w/b", "")
          expect(yield* next).toEqual(["Added b"])
          yield* Files.chmod("/w/shut", 0o755)
          expect(yield* next).toEqual(["Added shut/a"])
        }),
      )
      expect(errors).toEqual(["PermissionDenied"])
    }))
})

describe("watch", () => {
  const inMemoryWith = (name, tree, body) => it.effect(name, () => scenario(memory, tree, body))

  inMemoryWith("comes after exactly settle under a TestClock, or exactly poll", { a: "" }, function* () {
    for (const [options, delay] of [
      [{}, 50],
      [{ poll: "1 second" }, 1000],
    ]) {
      const ready = yield* Deferred.make()
      const batches = Stream.tap(Walker.watch(".", options), () => Deferred.succeed(ready, undefined))
      const both = yield* Effect.fork(Batches.collect(Stream.take(batches, 2)))
      yield* Deferred.await(ready)
      yield* Files.writeText("a", `${delay}`)
      yield* TestClock.adjust(delay)
      expect((yield* Fiber.join(both))[1].map(lineOf)).toEqual(["Changed a"])
    }
  })

  inMemoryWith("merges what happens while the consumer is busy", { a: "" }, function* () {
    const busy = Effect.gen(function* () {
      for (let index = 0; index < 1500; index++) {
        yield* Files.writeText(`t${index}`, "")
        yield* Files.remove(`t${index}`)
      }
      for (const name of "aabb") yield* Files.writeText(name, "")
      yield* TestClock.adjust(50)
    })
    const batches = Stream.tap(Walker.watch("."), ([{ type }]) => (type === "Added" ? busy : Effect.void))
    expect((yield* Batches.collect(Stream.take(batches, 2)))[1].map(lineOf)).toEqual(["Changed a", "Added b"])
  })

  inMemoryWith("looks only at the way to a change", { "a/b": many(50), c: many(50) }, function* (root) {
    const asked = []
    const spy = (call) => (path) => Effect.suspend(() => (asked.push(path.slice(root.length)), call(path)))
    const spying = withDriver(({ list, lstat }) => ({ list: spy(list), lstat: spy(lstat) }))
    const { next } = yield* spying(watching(".", {}, adjust))
    asked.length = 0
    yield* Files.writeText("a/b/f7", "x")
    expect(yield* next).toEqual(["Changed a/b/f7"])
    expect([...new Set(asked)]).toEqual(["a", "a/b", "a/b/f7"])
  })

  inMemoryWith("polls the part of a tree that cannot be watched", { "far/a": "" }, function* () {
    const partly = withDriver((driver) => ({
      watch: (path, options) =>
        path.includes("far")
          ? Stream.fail(FileError.fromCode("ENOTSUP", { operation: "watch", path }))
          : driver.watch(path, options),
    }))
    const { next } = yield* partly(watching(".", {}, adjust))
    yield* Files.writeText("far/b", "")
    yield* adjust(1000)
    expect(yield* next).toEqual(["Added far/b"])
  })

  inMemoryWith("reads a directory again after an error that may pass", { "a/b": "" }, function* () {
    const once = withFaults({ operation: "list", code: "EIO", after: 1, times: 1 })
    const { first, next } = yield* once(watching(".", { onError: "skip" }, adjust))
    expect(first).toEqual(["Added a/"])
    yield* adjust(1000)
    expect(yield* next).toEqual(["Added a/b"])
  })

  inMemoryWith("fails when the system has no watch left, whatever onError says", { "a/b": "" }, function* () {
    const exhausted = withFaults({ operation: "watch", code: "ENOSPC", after: 1, times: 1 })
    const error = yield* failure(exhausted(Stream.runDrain(Walker.watch(".", { onError: "skip" }))))
    expect(error.message).toMatch(/max_user_watches.*poll/)
  })

  inMemoryWith("refuses options that make no sense", {}, function* () {
    for (const options of [{ poll: 0 }, { poll: true }, { settle: -1 }, { settle: Infinity }, { maxDepth: -1 }]) {
      expect((yield* failure(Stream.runDrain(Walker.watch(".", options)))).reason).toBe("InvalidArgument")
    }
    expect((yield* failure(Stream.runDrain(Walker.watch(".", { glob: "../a" })))).reason).toBe("InvalidPattern")
  })

  it.effect("tells a name from its other spelling where case is ignored", () =>
    Effect.scoped(
      inMemory({ "C:/w/a": "" }, { rules: "windows" }, function* () {
        const { next } = yield* watching("C:/w", {}, adjust)
        yield* (yield* Driver.Driver).rename("C:/w/a", "C:/w/A")
        expect(yield* next).toEqual(["Removed a", "Added A"])
      }),
    ),
  )
})

describe.runIf(process.platform === "linux")("watch and the kernel (needs Linux)", () => {
  const kernelWatches = () =>
    fs.readdirSync("/proc/self/fdinfo").flatMap((descriptor) => {
      const path = `/proc/self/fdinfo/${descriptor}`
      return fs.existsSync(path) ? (fs.readFileSync(path, "utf8").match(/^inotify wd/gm) ?? []) : []
    }).length

  it.live("takes one watch for each directory that it enters, and gives all back", () =>
    scenario(disk, { ".gitignore": "node_modules", "node_modules/a/b": {}, "src/a": {}, "src/b": {} }, function* () {
      const before = kernelWatches()
      yield* Effect.scoped(
        Effect.gen(function* () {
          const { next } = yield* watching(".", { gitignore: true })
          expect(kernelWatches() - before).toBe(4)
          yield* Files.move("src/a", "node_modules/c")
          expect(yield* next).toEqual(["Removed src/a/"])
          expect(kernelWatches() - before).toBe(3)
        }),
      )
      expect(kernelWatches()).toBe(before)
    }),
  )

  it.live(
    "misses nothing when the queue overflows, even if another watch filled it",
    () =>
      scenario(disk, { "loud/a": "", "loud/b": "", "quiet/a": "" }, function* (root) {
        const [loud, quiet] = [yield* watching("loud", {}), yield* watching("quiet", {})]
        const files = ["a", "b"].map((name) => fs.openSync(`${root}loud/${name}`, "w"))
        for (let index = 0; index < 50_000; index++) fs.writeSync(files[index % 2], "x", 0)
        files.forEach((file) => fs.closeSync(file))
        fs.mkdirSync(`${root}loud/late`)
        fs.writeFileSync(`${root}quiet/a`, "changed")
        yield* loud.agrees()
        yield* quiet.agrees()
      }),
    30_000,
  )
})
