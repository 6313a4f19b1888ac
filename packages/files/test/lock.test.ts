import { describe, expect, it } from "@effect/vitest"
import * as Driver from "@pathkit/driver/Driver"
import { backEnd } from "@pathkit/harness/backEnds"
import { failure, inMemory, modeOf, reason, scenes, tree, withDriver, withFaults } from "@pathkit/harness/scene"
import * as Fixture from "@pathkit/memory/Fixture"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Path from "@pathkit/path/Path"
import * as Schemas from "@pathkit/seam/Schemas"
import * as Fs from "@pathkit/services/Fs"
import { skippingSleeps } from "@pathkit/testing/explore/time"
import * as Confine from "@pathkit/wrappers/Confine"
import * as Overlay from "@pathkit/wrappers/Overlay"
import { Clock, Deferred, Effect, Fiber, Layer } from "effect"
import { readFileSync } from "node:fs"
import * as Files from "../src/Files.js"

const increment = (text: string) => `${Number(text) + 1}`
const now = { wait: 0 }

const elevenPrimitives = Fs.layer(
  Effect.map(Driver.Driver, (driver) => {
    const { close, list, makeDirectory, open, read, removeDirectory, rename, stat, truncate, unlink, write } = driver
    return Driver.make({
      close,
      list,
      makeDirectory,
      open,
      read,
      removeDirectory,
      rename,
      stat,
      truncate,
      unlink,
      write,
    })
  }),
)

const over = (name: string, wrapper, rules: Path.Rules = "posix") => {
  const root = (rules === "windows" ? "C:/test/" : "/test/") as Path.AbsDir
  const layer = Layer.provide(wrapper, MemoryFs.layer({ [root]: {} }, { rules })) as never
  const { withTree } = backEnd(name, Effect.succeed(root), layer)
  return { name, inTree: (files, body) => withTree(files, () => Files.withCwd(root)(Effect.gen(() => body(root)))) }
}

const everywhere = [
  ...scenes,
  over("eleven primitives", elevenPrimitives),
  over("a confinement", Confine.layer("/test")),
  over("an overlay", Overlay.layer),
  over("Windows rules", Fs.layer(Driver.Driver), "windows"),
]

/** Takes the lock through a driver of its own, as another process would, and keeps it until it is interrupted. */
const holder = (path: string, options?: Files.LockOptions, through = withFaults()) =>
  Effect.gen(function* () {
    const held = yield* Deferred.make<void>()
    const work = Effect.flatMap(Deferred.succeed(held, undefined), () => Effect.never)
    const fiber = yield* Effect.fork(through(Files.withLock(path, options)(work)))
    yield* Effect.raceFirst(Deferred.await(held), Fiber.join(fiber))
    return fiber
  })

describe.each(everywhere)("a lock on $name", ({ inTree }) => {
  it.effect("lets one in at a time, needs no clock to move, and leaves nothing", () =>
    inTree({ count: "0" }, function* () {
      const byHand = Files.withLock("./count")(
        Effect.flatMap(Files.readText("count"), (text) => Files.writeText("count", increment(text))),
      )
      const locked = Files.modify("count", increment, { lock: true })
      const jobs = [byHand, locked, withFaults()(byHand), withFaults()(locked)]
      yield* Effect.all([...jobs, ...jobs, ...jobs], { concurrency: "unbounded" })
      expect([yield* Files.readText("count"), Object.keys(yield* tree)]).toEqual(["12", ["count"]])
    }),
  )

  it.live("is Busy past wait, for a fiber and for a process, and is free once its holder is interrupted", () =>
    inTree({}, function* (root) {
      for (const through of [withFaults(), (effect) => effect]) {
        const fiber = yield* holder("job", {}, through)
        for (const wait of [0, 10]) {
          const error = yield* failure(Files.modify("job", increment, { initial: "0", lock: { wait } }))
          expect(error.message).toBe(`cannot lock ${root}job: another holds it; raise wait, or try again later`)
        }
        expect(yield* Files.withLock("another", now)(Effect.succeed(1))).toBe(1)
        yield* Fiber.interrupt(fiber)
        expect(yield* tree).toEqual({})
      }
    }),
  )

  it.live("succeeds a holder that has died, and clears what it left", () =>
    inTree({ ".f.pathkit-lock": { "v1-30-abc": { ".pathkit-1.tmp": "half" }, "v1-30-abc.beat": "." } }, function* () {
      yield* Files.modify("f", increment, { initial: "0", lock: true })
      expect(yield* tree).toEqual({ f: "1" })
    }),
  )

  it.effect("takes any name that a file can have, and a directory's", () =>
    inTree({ d: {} }, function* () {
      const long = "n".repeat(230)
      const inner = Effect.all([`${long}b`, "d"].map((name) => Files.withLock(name)(Effect.void)))
      yield* Files.withLock(`${long}a`)(inner)
      expect(yield* reason(Files.withLock("d/")(Files.withLock("d/../d")(Effect.void)))).toBe("Busy")
      expect(yield* tree).toEqual({ d: {} })
    }),
  )
})

describe.each(scenes)("a lock on $name", ({ inTree }) => {
  it.effect("is the same through a link, even a dangling one", () =>
    inTree({ link: Fixture.symlink("d/f"), d: {} }, function* () {
      const fiber = yield* holder("d/f")
      expect(yield* reason(Files.withLock("link", now)(Effect.void))).toBe("Busy")
      yield* Fiber.interrupt(fiber)
    }),
  )

  it.effect("is released only after its effect has cleaned up", () =>
    inTree({}, function* () {
      const [begun, seen] = [yield* Deferred.make<void>(), []]
      const look = Effect.map(Effect.orDie(Files.list(".f.pathkit-lock")), (claims) => seen.push(claims.length))
      const work = Effect.ensuring(
        Effect.flatMap(Deferred.succeed(begun, undefined), () => Effect.never),
        look,
      )
      const fiber = yield* Effect.fork(Files.withLock("f")(work))
      yield* Deferred.await(begun)
      yield* Fiber.interrupt(fiber)
      expect(yield* failure(Files.withLock("f", now)(Effect.fail("own")))).toBe("own")
      expect([seen, yield* tree]).toEqual([[1], {}])
    }),
  )

  it.effect("can be taken over by all who can write beside it", () =>
    inTree({ shared: Fixture.directory({}, { mode: 0o775 }) }, function* () {
      const modes = Effect.flatMap(Files.list("shared/.f.pathkit-lock"), ([claim]) =>
        Effect.all([modeOf("shared/.f.pathkit-lock"), modeOf(claim.path)]),
      )
      expect(yield* Files.withLock("shared/f")(modes)).toEqual([0o775, 0o775])
    }),
  )

  it.effect("refuses what makes no sense, before it changes anything", () =>
    inTree({ file: "" }, function* () {
      const refusal = (path: string, options?) => failure(Files.withLock(path, options)(Effect.die("ran")))
      for (const options of [{ wait: -1 }, { wait: "soon" }, { stale: 0 }, { stale: Infinity }, { timeout: 1 }]) {
        expect((yield* refusal("f", options)).reason).toBe("InvalidArgument")
        expect(yield* reason(Files.modify("file", increment, { lock: options as never }))).toBe("InvalidArgument")
      }
      expect(yield* reason(Files.modify("file", increment, { lock: "yes" as never }))).toBe("InvalidArgument")
      expect((yield* refusal("a/b/f")).message).toMatch(/no directory .*a\/b; set parents/)
      expect((yield* refusal("file/f")).reason).toBe("NotADirectory")
      expect(yield* reason(Files.modify("a/f", increment, { lock: true, parents: true }))).toBe("NotFound")
      expect(yield* tree).toEqual({ file: "" })
      yield* Files.modify("a/b/f", increment, { lock: true, parents: true, initial: "0" })
      expect(yield* tree).toEqual({ file: "", "a/b/f": "1" })
    }),
  )
})

/** In memory, with the `TestClock` moved on whenever all fibers sleep. */
const inTime = (fixture: Fixture.Fixture, body) => skippingSleeps(inMemory(fixture, {}, body), () => 0)
const dead = (stale: number) => ({ [`/.f.pathkit-lock/v1-${stale}-abc`]: {} })

const withTimes = (change: (millis: number) => number) =>
  withDriver((driver) => ({
    stat: (target) => Effect.map(driver.stat(target), (stat) => ({ ...stat, mtime: new Date(change(+stat.mtime)) })),
  }))

const filesystemClocks = [
  ["is ours", withFaults()],
  ["is an hour behind", withTimes((time) => time - 3_600_000)],
  ["is an hour ahead", withTimes((time) => time + 3_600_000)],
  ["counts whole seconds", withTimes((time) => Math.floor((time + 990) / 1000) * 1000)],
  ["stands still", withTimes(() => 0)],
] as const

describe.each(filesystemClocks)("where the filesystem's clock %s", (_, through) => {
  it.effect("a live holder keeps its lock, by its own stale and not the waiter's", () =>
    inTime({}, function* () {
      const fiber = yield* holder("/f", { stale: 400 })
      expect(yield* reason(through(Files.withLock("/f", { wait: 1500, stale: 1 })(Effect.void)))).toBe("Busy")
      yield* Fiber.interrupt(fiber)
    }),
  )

  it.effect("a dead holder is succeeded after stale", () =>
    inTime(dead(400), function* () {
      expect(yield* through(Files.withLock("/f")(Clock.currentTimeMillis))).toBe(400)
    }),
  )
})

it.effect("a holder that died long ago is succeeded at once, even by one who will not wait", () =>
  inTime(dead(10_000), function* () {
    yield* Effect.sleep(9999)
    expect(yield* reason(Files.withLock("/f", now)(Effect.void))).toBe("Busy")
    yield* Effect.sleep(1)
    yield* Files.withLock("/f", now)(Effect.void)
    expect(yield* tree).toEqual({})
  }),
)

it.effect("a holder that has lost its lock is interrupted, and is Busy even if it ends first", () =>
  inTime({}, function* () {
    const lose = Files.remove("/.f.pathkit-lock", { recursive: true })
    expect(yield* reason(Files.withLock("/f")(lose))).toBe("Busy")
    const forever = Effect.flatMap(lose, () => Effect.never)
    expect(yield* reason(Files.withLock("/f")(forever))).toBe("Busy")
    expect(yield* reason(Files.modify("/f", () => forever, { initial: "", lock: true }))).toBe("Busy")
    expect(yield* Clock.currentTimeMillis).toBe(5000)
    yield* Files.writeText("/f", "same")
    expect(yield* reason(Files.modify("/f", (text) => Effect.as(lose, text), { lock: true }))).toBe("Busy")
  }),
)

it.effect("a lock that is released beats no more", () =>
  inTime({ "/.f.pathkit-lock/.DS_Store": "" }, function* () {
    yield* Files.withLock("/f")(Effect.void)
    yield* Effect.sleep(10_000)
    expect(yield* tree).toEqual({ ".f.pathkit-lock/.DS_Store": "" })
  }),
)

it.effect("a holder outlasts two heartbeats that fail, and gives up before it can be succeeded", () =>
  inTime({}, function* () {
    const failing = (times: number) =>
      withFaults({ operation: "open", path: "*.beat", code: "EIO", times })(
        Files.withLock("/f", { stale: 40 })(Effect.sleep(35)),
      )
    yield* failing(2)
    expect((yield* failure(failing(3))).message).toMatch(/could not be renewed.*EIO/)
  }),
)

// The sample is never made again: it stands for what holders of this release leave when they are killed.
it.effect("a stored lock of version 1 is held until its heartbeat is stale, and is then succeeded", () =>
  inTime({}, function* () {
    const sample = JSON.parse(readFileSync(new URL("./samples/lock-v1.json", import.meta.url), "utf8"))
    yield* Fixture.write("/", yield* Schemas.decodeUnknown(Fixture.Schema, sample))
    yield* Effect.sleep(5000)
    expect(yield* Files.withLock("/state.json")(Clock.currentTimeMillis)).toBe(15_000)
    expect(yield* tree).toEqual({ "state.json": "{}\n" })
  }),
)

it.effect("the stored format is version 1; other names are passed over, and a later version is refused", () =>
  inMemory({ "/.f.pathkit-lock/.DS_Store": "", "/.g.pathkit-lock/v2-x": "" }, {}, function* () {
    const names = Effect.map(tree, (all) => Object.keys(all).filter((name) => name.includes("v1")))
    expect(yield* Files.withLock("/f")(names)).toEqual([
      expect.stringMatching(/^\.f\.pathkit-lock\/v1-10000-[0-9a-f]{12}$/),
    ])
    expect((yield* Files.withLock(`/${"a".repeat(201)}`)(names))[0]).toMatch(/^\.9a253eda0ce95884\.pathkit-lock\//)
    expect(yield* reason(Files.withLock("/g")(Effect.void))).toBe("Unsupported")
    expect(yield* reason(Files.withLock("/")(Effect.void))).toBe("InvalidArgument")
  }),
)
