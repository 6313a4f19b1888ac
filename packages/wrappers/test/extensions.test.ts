import { describe, expect, it } from "@effect/vitest"
import * as Driver from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { extensionAt } from "@pathkit/driver/port/abilities"
import * as Files from "@pathkit/files/Files"
import { backEnds } from "@pathkit/harness/backEnds"
import { failure, reason } from "@pathkit/harness/scene"
import * as Fixture from "@pathkit/memory/Fixture"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Fs from "@pathkit/services/Fs"
import * as Faults from "@pathkit/testing/Faults"
import * as Replay from "@pathkit/testing/Replay"
import * as Filter from "@pathkit/walk/Filter"
import * as Walker from "@pathkit/walk/Walker"
import { Effect, Layer, Stream } from "effect"
import * as Confine from "../src/Confine.js"
import * as Mount from "../src/Mount.js"
import * as Overlay from "../src/Overlay.js"
import { store } from "./store.js"

const stack = (...layers) => Effect.provide(layers.reduce((top, bottom) => Layer.provide(top, bottom)))
const call = (name, ...args) => Effect.flatMap(Driver.Driver, (driver) => Driver.extension(driver, name)(...args))
const offered = (name, path) =>
  Effect.map(
    Effect.flatMap(Driver.Driver, (d) => extensionAt(d, name, path)),
    Boolean,
  )
const shown = (results) =>
  results.map((one) => (one instanceof FileError ? `${one.reason} ${one.path}` : (one?.size ?? one?.length)))

const upload = (path, byte, options?) =>
  Effect.flatMap(Driver.Driver, (driver) =>
    Effect.acquireUseRelease(
      call("startUpload", path, options),
      (handle) => Effect.flatMap(driver.write(handle, Uint8Array.of(byte)), () => call("finishUpload", handle)),
      (handle) => Effect.orDie(driver.close(handle)),
    ),
  )

const conditionalWrites = Effect.gen(function* () {
  const version = yield* upload("/app/f", 1, { exclusive: true })
  expect(yield* failure(upload("/app/f", 2, { exclusive: true }))).toMatchObject({ code: "EEXIST", path: "/app/f" })
  expect(yield* upload("/app/f", 3, { version })).toBe("3")
  expect(yield* failure(upload("/app/f", 4, { version }))).toMatchObject({ code: "EAGAIN", path: "/app/f" })
  expect((yield* Files.stat("/app/f")).version).toBe("3")
  expect(yield* call("signUrl", "/app/f", { method: "GET", seconds: 1 })).toMatch(/^GET .*\/f$/)
  expect(yield* offered("startUpload", "/app/none/f")).toBe(true)
})

describe.each([
  { name: "a store", layers: () => [store({ "/app": {} }).layer] },
  { name: "a mounted store", layers: () => [Mount.layer({ "/app": store().layer }), MemoryFs.layer()] },
])("on $name, a conditional write", ({ layers }) => {
  it.effect.each([
    { name: "Confine", wrapper: Confine.layer("/app") },
    { name: "Faults", wrapper: Faults.layer([]) },
    { name: "Mount", wrapper: Mount.layer({ "/other": MemoryFs.layer() }) },
  ])("stays conditional under $name", ({ wrapper }) => stack(wrapper, ...layers())(conditionalWrites))

  it.effect("is recorded and replayed", () =>
    Effect.gen(function* () {
      const { exit, recording } = yield* stack(...layers())(Replay.record(conditionalWrites))
      yield* exit
      expect(recording.calls).toContainEqual(
        expect.objectContaining({ operation: "open", extension: "startUpload", request: { version: "1" } }),
      )
      const replay = stack(Replay.layer(JSON.stringify(recording)))
      yield* replay(conditionalWrites)
      expect(yield* replay(reason(upload("/app/f", 1)))).toBe("Unknown")
    }),
  )

  it.effect.each(["open", "startUpload", "write", "rename", "finishUpload"])("is failed by a rule on %s", (operation) =>
    Effect.gen(function* () {
      const rule = { operation, path: "/app/f", code: "ENOSPC" }
      expect(yield* reason(stack(Faults.layer([rule]))(upload("/app/f", 1)))).toBe("NoSpace")
      expect(yield* Files.exists("/app/f")).toBe(false)
    }).pipe(stack(...layers())),
  )
})

it.effect("Confine lets no extension reach outside, or change what is read-only", () =>
  Effect.gen(function* () {
    const { calls, layer } = store({ "/app/a": "a", "/secret": "key" })
    yield* Effect.gen(function* () {
      for (const name of ["statMany", "readMany"]) {
        expect(shown(yield* call(name, ["/secret", "/app/a", "/app/../x"]))).toEqual([
          "Escape /secret",
          1,
          "Escape /app/../x",
        ])
      }
      expect(shown(yield* call("unlinkMany", ["/secret", "/app/"]))).toEqual(["Escape /secret", "Busy /app/"])
      expect(yield* reason(upload("/secret", 1))).toBe("Escape")
      expect(yield* reason(call("signUrl", "/secret", { method: "GET", seconds: 1 }))).toBe("Escape")
    }).pipe(stack(Confine.layer("/app"), layer))
    yield* Effect.gen(function* () {
      expect(yield* reason(call("signUrl", "/app/a", { method: "PUT", seconds: 1 }))).toBe("ReadOnly")
      expect(yield* reason(Files.writeAtomic("a", ""))).toBe("ReadOnly")
      expect(yield* offered("unlinkMany", "/app")).toBe(false)
    }).pipe(stack(Confine.layer("/app", { readOnly: true }), layer))
    expect(calls.filter((made) => made !== "unlinkMany ")).toEqual(["statMany /app/a", "readMany /app/a"])
  }),
)

it.effect("Mount splits a batch among its back ends, and offers the rest by path", () => {
  const { calls, layer } = store({ "/d/a": "a", "/d/b": "bb" })
  const plain = Layer.provide(Faults.layer([]), MemoryFs.layer({ "/c": "ccc" }))
  return Effect.gen(function* () {
    const paths = ["/in/d/a", "/in/d/b", "/c", "/in/none"]
    expect(shown(yield* call("statMany", paths))).toEqual([1, 2, 3, "NotFound /in/none"])
    expect(calls).toEqual(["statMany /d/a,/d/b", "statMany /none"])
    expect(shown(yield* call("readMany", paths, 9))).toEqual([1, 2, 3, "NotFound /in/none"])
    expect([yield* offered("startUpload", "/c"), yield* reason(upload("/c", 1))]).toEqual([false, "Unsupported"])
    const removed = yield* call("unlinkMany", ["/c", "/in/d/a", "/in/d/b", "/in/d/", "/in/"])
    expect(shown(removed).filter(Boolean)).toEqual(["Busy /in/"])
    expect(yield* Fixture.read("/")).toEqual({ in: {} })
  }).pipe(stack(Mount.layer({ "/in": layer }), plain))
})

it.effect("Overlay sends nothing to a mounted store until it commits, and refuses what the store would", () => {
  const { calls, layer } = store({ "/old": "old", "/gone": "" })
  return Effect.gen(function* () {
    yield* Effect.gen(function* () {
      const driver = yield* Driver.Driver
      yield* Files.modify("/in/old", (text) => `${text}er`)
      yield* Files.copy("/src", "/in/copy")
      yield* Files.remove("/in/gone")
      expect(yield* reason(driver.chmod("/in/old", 0o600))).toBe("Unsupported")
      expect(yield* reason(driver.symlink("old", "/in/link"))).toBe("Unsupported")
      yield* driver.symlink("old", "/link")
      expect(calls).toEqual([])
      yield* Overlay.commit
    }).pipe(stack(Overlay.layer))
    expect(yield* Effect.forEach(["/in/old", "/in/copy/a"], (path) => Files.readText(path))).toEqual(["older", "a"])
    expect(yield* Files.exists("/in/gone")).toBe(false)
  }).pipe(stack(Mount.layer({ "/in": layer }), MemoryFs.layer({ "/src/a": "a" })))
})

describe.each(backEnds)("on $name, a wrapper that knows no extension", ({ withTree }) => {
  const hiding = (names, spread) =>
    Fs.layer(
      Effect.map(Driver.Driver, (below) => {
        const guarded =
          (name) =>
          (target, ...rest) =>
            String(target).endsWith("secret")
              ? Effect.fail(FileError.fromCode("EACCES", { operation: name, path: target }))
              : below[name](target, ...rest)
        return spread(below, Object.fromEntries(names.map((name) => [name, guarded(name)])))
      }),
    )
  const spreads = [
    (below, calls) => ({ ...below, ...calls }),
    (below, calls) => Driver.make({ ...Driver.steps(below), ...calls }),
  ]
  const found = (filter) =>
    Effect.map(Stream.runCollect(Walker.walk(".", { filter, onError: () => Effect.void })), (all) =>
      [...all].map(({ relative }) => relative).filter((name) => name !== "d/" && name !== "in/"),
    )

  it.effect.each([
    { name: "alone", above: () => [] },
    { name: "under Confine", above: () => [Confine.layer(".")] },
    { name: "under Mount", above: () => [Mount.layer({ in: store().layer })] },
  ])("is never passed by, $name", ({ above }) =>
    withTree({ "d/open": "x", "d/secret": "x" }, (root) =>
      Effect.gen(function* () {
        for (const spread of spreads) {
          const under = (...names) => stack(...above(), hiding(names, spread))
          expect(yield* under("open", "readFile")(found(Filter.contents("x")))).toEqual(["d/open"])
          expect(yield* under("stat", "lstat")(found(Filter.size({ min: 1 })))).toEqual(["d/open"])
          expect(yield* reason(under("unlink")(Files.remove("d", { recursive: true })))).toBe("PermissionDenied")
          yield* Files.writeText("d/open", "x")
        }
      }).pipe(Files.withCwd(root)),
    ),
  )
})

it.effect("Confine's errors do not show where a root behind a link really is", () =>
  backEnds[0].withTree({ "hidden-place": {}, door: Fixture.symlink("hidden-place") }, (root) =>
    Effect.map(failure(stack(Confine.layer(`${root}door`))(Files.readText("none"))), (error) => {
      expect(error.path).toBe(`${root}door/none`)
      expect(error.cause).toBeUndefined()
    }),
  ),
)

it.effect("Confine looks for no link on a store", () =>
  Effect.gen(function* () {
    const { calls } = yield* Effect.provide(
      Effect.flatMap(Effect.provide(Files.stat("d/f"), Confine.layer("/app")), () => Replay.recording),
      Replay.recorder,
    )
    expect(calls.map(({ path }) => path).filter((path) => path !== "/app")).toEqual(["/app/d/f"])
  }).pipe(Effect.provide(store({ "/app/d/f": "" }).layer)),
)
