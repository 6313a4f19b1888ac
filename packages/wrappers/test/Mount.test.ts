import * as FileSystem from "@effect/platform/FileSystem"
import { describe, expect, it } from "@effect/vitest"
import * as Driver from "@pathkit/driver/Driver"
import { lacksAt } from "@pathkit/driver/port/abilities"
import * as Files from "@pathkit/files/Files"
import { backEnds } from "@pathkit/harness/backEnds"
import { seeded } from "@pathkit/harness/random"
import { failure, reason } from "@pathkit/harness/scene"
import * as Fixture from "@pathkit/memory/Fixture"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as NodeFs from "@pathkit/node/NodeFs"
import * as Fs from "@pathkit/services/Fs"
import * as Conformance from "@pathkit/testing/Conformance"
import * as Walker from "@pathkit/walk/Walker"
import { Deferred, Effect, Fiber, Layer, Stream } from "effect"
import { closeSync, existsSync, openSync, unlinkSync } from "node:fs"
import * as Confine from "../src/Confine.js"
import * as Mount from "../src/Mount.js"
import { store } from "./store.js"

const { symlink } = Fixture
const walked = (root, options?) =>
  Effect.map(Stream.runCollect(Walker.walk(root, options)), (all) => [...all].map(({ relative }) => relative))
const over = (mounts, fixture = {}, options?) =>
  Effect.provide(Layer.provide(Mount.layer(mounts), MemoryFs.layer(fixture, options)))

describe.each(backEnds)("Mount on $name", ({ withTree }) => {
  /** `below` runs an effect under the mounts. */
  const scenario = (tree, mounts, body) => () =>
    withTree(tree, (root) =>
      Effect.flatMap(Driver.Driver, (lower) => {
        const below = (effect) => Effect.provide(effect, Fs.layer(lower))
        const program = Effect.gen(() => body({ below, root }))
        return Files.withCwd(root)(Effect.provide(program, Mount.layer(mounts())))
      }),
    )
  const data = () => ({ data: MemoryFs.layer({ "/a.txt": "a", "/sub/b.txt": "b" }) })

  it.effect(
    "shows a mount in place of what is below, and writes nothing there",
    scenario({ "data/hidden.txt": "", "top.txt": "top" }, data, function* ({ below, root }) {
      yield* Files.writeAtomic("data/new.txt", "new")
      expect(yield* walked(".")).toEqual([
        "data/",
        "data/a.txt",
        "data/new.txt",
        "data/sub/",
        "data/sub/b.txt",
        "top.txt",
      ])
      expect(yield* walked(".", { sameDevice: true })).toEqual(["data/", "top.txt"])
      expect(yield* below(Fixture.read(root))).toEqual({ "data/hidden.txt": "", "top.txt": "top" })
    }),
  )

  it.effect(
    "lists missing parents, and makes one only to hold something",
    scenario(
      {},
      () => ({ "x/y/in/deep/er": MemoryFs.layer({ "/b": "b" }), "x/y/in": MemoryFs.layer({ "/a": "a" }) }),
      function* ({ below, root }) {
        expect(yield* Fixture.read(root)).toEqual({ "x/y/in/a": "a", "x/y/in/deep/er/b": "b" })
        expect(yield* Files.readText("x/y/in/deep/../../../y/in/a")).toBe("a")
        yield* Files.makeDirectory("x/y", { parents: true })
        expect(yield* reason(Files.writeText("x/y", ""))).toBe("IsADirectory")
        expect(yield* reason(Files.readText("x/none"))).toBe("NotFound")
        expect(yield* below(Files.exists(`${root}x`))).toBe(false)
        yield* Files.writeAtomic("x/y/c", "c")
        expect(yield* below(Fixture.read(root))).toEqual({ "x/y/c": "c" })
      },
    ),
  )

  it.effect(
    "follows links and .. into a mount and out of it",
    scenario({ door: symlink("data/sub"), "top.txt": "top" }, data, function* ({ root }) {
      const driver = yield* Driver.Driver
      yield* driver.symlink("../../top.txt", `${root}data/sub/out`)
      yield* driver.symlink(`${root}door`, `${root}data/round`)
      expect(yield* Files.readText("door/../a.txt")).toBe("a")
      expect(yield* Files.readText("door/out")).toBe("top")
      expect(yield* driver.listMany([`${root}door`, `${root}data/sub`, `${root}data/round`])).toEqual(
        Array(3).fill(yield* driver.list(`${root}data/sub`)),
      )
      expect(yield* driver.realPath(`${root}data/round/b.txt`)).toBe(`${root}data/sub/b.txt`)
      expect(yield* failure(Files.readText("door/none"))).toMatchObject({
        reason: "NotFound",
        path: `${root}door/none`,
      })
    }),
  )

  it.effect(
    "refuses a rename across mounts, which copy and move can cross",
    scenario({ "src/f.txt": "f", "g.txt": "g" }, data, function* ({ root }) {
      expect(yield* failure(Files.rename("g.txt", "data/g.txt", { overwrite: true }))).toMatchObject({
        reason: "CrossDevice",
        path: `${root}g.txt`,
        destination: `${root}data/g.txt`,
      })
      yield* Files.move("src", "data/moved")
      yield* Files.copy("data/sub", "copied")
      yield* (yield* FileSystem.FileSystem).copyFile("g.txt", "data/g.txt")
      expect(yield* Fixture.read(root)).toEqual({
        ...{ "data/a.txt": "a", "data/g.txt": "g", "data/moved/f.txt": "f", "data/sub/b.txt": "b" },
        ...{ "copied/b.txt": "b", "g.txt": "g" },
      })
    }),
  )

  it.effect(
    "keeps a mount point and the directories above it where they are",
    scenario(
      { empty: {} },
      () => ({ "up/data": data().data }),
      function* ({ root }) {
        const before = yield* Fixture.read(root)
        for (const path of ["up", "up/data"]) {
          expect(yield* reason(Files.move(path, "other"))).toBe("Busy")
          expect(yield* reason((yield* Driver.Driver).rename(`${root}empty`, root + path))).toBe("Busy")
        }
        expect(yield* reason(Files.remove("up/data"))).toBe("Busy")
        expect(yield* reason(Files.remove("up"))).toBe("NotEmpty")
        expect(yield* Fixture.read(root)).toEqual(before)
        yield* Files.emptyDirectory("up/data")
        expect(yield* walked("up")).toEqual(["data/"])
      },
    ),
  )

  it.effect(
    "knows a file for the same one where a confined directory is mounted again",
    scenario(
      { "real/n": "0" },
      () => ({ again: Confine.layer("real") }),
      function* () {
        yield* Effect.ignore(Files.move("real/n", "again/n", { overwrite: true }))
        const add = (path) => Files.modify(path, (n) => `${Number(n) + 1}`)
        yield* Effect.forEach(Array(5).fill(["real/n", "again/n"]).flat(), add, { concurrency: "unbounded" })
        expect(yield* Files.readText("real/n")).toBe("10")
      },
    ),
  )

  it.live(
    "watches the mounts under a directory, and nothing that they hide",
    scenario({ data: {} }, data, function* ({ below, root }) {
      const [driver, ready] = [yield* Driver.Driver, yield* Deferred.make<void>()]
      const onReady = () => Effect.runSync(Deferred.succeed(ready, undefined))
      const unseen = new Set([`${root}data/new`, `${root}top`])
      const paths = Stream.map(driver.watch(root, { recursive: true, onReady }), ({ path }) => path)
      const seen = yield* Effect.fork(
        Stream.runCollect(Stream.takeUntil(paths, (path) => (unseen.delete(path), unseen.size === 0))),
      )
      yield* Deferred.await(ready)
      yield* below(Files.writeText(`${root}data/hidden`, ""))
      yield* Files.writeText("data/new", "")
      yield* Files.writeText("top", "")
      expect([...(yield* Fiber.join(seen))]).not.toContain(`${root}data/hidden`)
    }),
  )
})

describe("Mount", () => {
  it.live.each(["/mnt/in/", "/mnt/"])("passes the conformance suite in %s", (directory) =>
    Effect.gen(function* () {
      const driver = { ...(yield* Driver.Driver), temporary: Effect.succeed(directory) }
      const { passed } = yield* Effect.provide(Conformance.run(), Fs.layer(driver))
      expect(passed.length).toBeGreaterThan(50)
    }).pipe(over({ "/mnt/in": MemoryFs.layer() })),
  )

  it.effect("answers random calls as one filesystem with the same mounts does", () =>
    Effect.gen(function* () {
      const points = ["/a", "/a/b/c", "/b/a", "/c"]
      const driverOf = (provide) => provide(Driver.Driver)
      for (let seed = 0; seed < Number(process.env.PATHKIT_SEEDS ?? 15); seed++) {
        const random = seeded(seed)
        const mounts = Object.fromEntries(points.map((point) => [point, {}]))
        const model = yield* driverOf(Effect.provide(MemoryFs.layer({}, { mounts })))
        const actual = yield* driverOf(over(Object.fromEntries(points.map((point) => [point, MemoryFs.layer()]))))
        const name = () => random.pick(["a", "a", "b", "b", "c", "d", "e", "..", "."])
        const text = () => Array.from({ length: 1 + random.int(3) }, name).join("/") + (random.chance(0.1) ? "/" : "")
        for (let step = 0; step < 150; step++) {
          const [path, other, target] = [`/${text()}`, `/${text()}`, random.pick(["", "/"]) + text()]
          const calls = {
            makeDirectory: (driver) => driver.makeDirectory(path),
            write: (driver) => driver.writeFile(path, Uint8Array.of(step), { write: true, create: true }),
            symlink: (driver) => driver.symlink(target, path),
            link: (driver) => driver.link(path, other),
            rename: (driver) => driver.rename(path, other),
            unlink: (driver) => driver.unlink(path),
            removeDirectory: (driver) => driver.removeDirectory(path),
            read: (driver) => driver.readFile(path),
            realPath: (driver) => driver.realPath(path),
            lstat: (driver) => Effect.map(driver.lstat(path), ({ type }) => type),
            list: (driver) => Effect.map(driver.list(path), (all) => all.map(({ name }) => name).sort()),
          }
          const kind = random.pick(Object.keys(calls))
          // Where several refusals apply to a change, their order is not promised.
          const onFailure = ({ code }) => (["read", "realPath", "lstat", "list"].includes(kind) ? code : "refused")
          const outcome = (driver) => Effect.match(calls[kind](driver), { onFailure, onSuccess: (result) => result })
          const got = yield* outcome(actual)
          // The model can rename a directory that holds a mount point, and Mount cannot.
          if (kind === "rename" && got === "refused") continue
          expect(got, `seed ${seed}: ${kind} ${path} ${other} ${target}`).toEqual(yield* outcome(model))
        }
      }
    }),
  )

  it.effect("tells apart the files, devices, handles and turns of two back ends that number theirs alike", () =>
    Effect.gen(function* () {
      const driver = yield* Driver.Driver
      const paths = ["/f", "/one/f", "/two/f"]
      const handles = yield* Effect.forEach(paths, (path) => driver.open(path))
      const stats = yield* Effect.forEach(handles, (handle) => driver.stat(handle))
      expect(stats).toEqual(yield* Effect.forEach(paths, (path) => driver.stat(path)))
      expect(stats.map(({ size }) => size)).toEqual([0, 1, 2])
      for (const key of ["dev", "identity"]) expect(new Set(stats.map((stat) => stat[key])).size).toBe(3)
      yield* driver.close(handles[1])
      expect(yield* failure(driver.read(handles[1], 1))).toMatchObject({ code: "EBADF", path: "/one/f" })
      expect(yield* Files.modify("/one/f", () => Files.modify("/two/f", () => "both"))).toBe("both")
    }).pipe(over({ "/one": MemoryFs.layer({ f: "1" }), "/two": MemoryFs.layer({ f: "22" }) }, { f: "" })),
  )

  it.effect("says by path what a mount lacks", () =>
    Effect.gen(function* () {
      const driver = yield* Driver.Driver
      expect([driver.lacks, yield* lacksAt(driver, "/none/x")]).toEqual([[], []])
      expect(yield* lacksAt(driver, "/door/none/x")).toContain("Watch")
      for (const path of ["/", "/up", "/up/store"]) {
        expect(yield* reason(Stream.runDrain(driver.watch(path, { recursive: true })))).toBe("Unsupported")
      }
    }).pipe(over({ "/up/store": store().layer }, { door: symlink("up/store") })),
  )

  it.live.each(["/", "/up/store"])("lets Walker.watch of %s poll what cannot be watched", (root) =>
    Effect.gen(function* () {
      const write = Effect.all([Files.writeText("/up/store/new", ""), Files.writeText("/up/beside", "")])
      const unseen = new Set(["/up/store/new", "/up/beside"].filter((path) => path.startsWith(root)))
      yield* Walker.watch(root, { settle: 5 }).pipe(
        Stream.zipWithIndex,
        Stream.tap(([, index]) => (index === 0 ? write : Effect.void)),
        Stream.takeUntil(([batch]) => (batch.forEach(({ entry }) => unseen.delete(entry.path)), unseen.size === 0)),
        Stream.runDrain,
      )
      expect([...unseen]).toEqual([])
    }).pipe(over({ "/up/store": store().layer })),
  )

  it.effect("follows the rules of the driver below, and refuses a name that a mount's own rules do", () =>
    Effect.gen(function* () {
      const windows = over({ "C:\\Mnt\\Data": MemoryFs.layer({ "/a/b": "b" }) }, {}, { rules: "windows" })
      expect(yield* windows(Files.readText("c:\\mnt\\DATA\\a\\b"))).toBe("b")
      expect(yield* windows(walked("C:/"))).toEqual(["Mnt/", "Mnt/Data/", "Mnt/Data/a/", "Mnt/Data/a/b"])
      const drives = over({ "S:/": MemoryFs.layer({ "/a": "a" }), "T:/in": MemoryFs.layer() }, {}, { rules: "windows" })
      expect(yield* drives(Effect.all([Files.readText("S:/a"), walked("T:/")]))).toEqual(["a", ["in/"]])
      const confined = Layer.provide(
        Confine.layer("Mnt\\Data"),
        MemoryFs.layer({ "C:/Mnt/Data/a/b": "b" }, { rules: "windows" }),
      )
      expect(yield* over({ "/in": confined })(Files.readText("/in/a/b"))).toBe("b")
      const posix = over({ "/w": MemoryFs.layer({ "C:/a/b": "b" }, { rules: "windows" }) })
      expect(yield* posix(Files.readText("/w/a/b"))).toBe("b")
      expect(yield* posix(reason(Files.readText("/w/a\\b")))).toBe("InvalidName")
    }),
  )

  it.effect("mounts where a link leads, at the root, and outside a confined root", () =>
    Effect.gen(function* () {
      const mounted = MemoryFs.layer({ "/a": "a" })
      const linked = over({ "/tmp": mounted }, { "/private/tmp": {}, "/tmp": symlink("private/tmp") })
      expect(yield* linked(Effect.forEach(["/tmp/a", "/private/tmp/a"], (path) => Files.readText(path)))).toEqual([
        "a",
        "a",
      ])
      expect(yield* over({ "/": mounted }, { "/b": "" })(walked("/"))).toEqual(["a"])
      const disk = MemoryFs.layer({ "/srv/app/door": symlink("/in"), "/secret": "" })
      const confined = Effect.provide(
        Mount.layer({ "/in": mounted }).pipe(Layer.provide(Confine.layer("/srv/app")), Layer.provide(disk)),
      )
      expect(yield* confined(Files.readText("door/a"))).toBe("a")
      expect(yield* confined(reason(Files.readText("/in/../secret")))).toBe("Escape")
    }),
  )

  it.effect("builds a layer once that the program also uses elsewhere", () => {
    const shared = MemoryFs.layer()
    const seed = Layer.provide(Layer.effectDiscard(Files.writeText("/a", "a")), shared)
    const layer = Layer.merge(seed, Layer.provide(Mount.layer({ "/in": shared }), MemoryFs.layer()))
    return Effect.map(Effect.provide(Files.readText("/in/a"), layer), (text) => expect(text).toBe("a"))
  })

  it.effect.each([
    [{ "/a": MemoryFs.layer(), "/a/": MemoryFs.layer() }, "InvalidArgument"],
    [{ "/a": MemoryFs.layer }, "InvalidArgument"],
    [{ "/a": Layer.empty }, "InvalidArgument"],
    [undefined, "InvalidArgument"],
    [{ "": MemoryFs.layer() }, "InvalidName"],
    [{ "/file/a": MemoryFs.layer() }, "NotADirectory"],
  ])("refuses bad mounts (%#)", ([mounts, expected]) =>
    Effect.map(reason(over(mounts, { "/file": "" })(Effect.void)), (found) => expect(found).toBe(expected)),
  )

  it.effect.skipIf(!existsSync("/proc/self/fd"))("leaves the links of /proc to the kernel (Linux)", () =>
    backEnds[0].withTree({ gone: "still here" }, (root) => {
      const descriptor = openSync(`${root}gone`, "r")
      unlinkSync(`${root}gone`)
      return Files.readText(`/proc/self/fd/${descriptor}`).pipe(
        Effect.provide(Layer.provide(Mount.layer({ "/in": MemoryFs.layer() }), NodeFs.layer)),
        Effect.map((text) => expect(text).toBe("still here")),
        Effect.ensuring(Effect.sync(() => closeSync(descriptor))),
      )
    }),
  )
})
