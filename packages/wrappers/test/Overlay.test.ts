import { describe, expect, it } from "@effect/vitest"
import * as Driver from "@pathkit/driver/Driver"
import * as Files from "@pathkit/files/Files"
import { backEnds } from "@pathkit/harness/backEnds"
import * as Fixture from "@pathkit/memory/Fixture"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Fs from "@pathkit/services/Fs"
import * as Faults from "@pathkit/testing/Faults"
import { Effect, Layer } from "effect"
import { bytes, codeOf, on } from "../../memory/test/scenario.js"
import * as Confine from "../src/Confine.js"
import * as Overlay from "../src/Overlay.js"

const listed = (root = "/") =>
  Effect.map(Overlay.changes, (changes) => changes.map(({ path, type }) => `${type} ${path.slice(root.length)}`))

const overMemory = (fixture, options) => Overlay.layer.pipe(Layer.provide(MemoryFs.layer(fixture, options)))

describe.each(backEnds)("on $name", ({ withTree }) => {
  /** `body` runs on the overlay, in the tree's directory. `below` runs an effect under the overlay. */
  const scenario =
    (tree, body, layer = Overlay.layer) =>
    () =>
      withTree(tree, (root) =>
        Effect.flatMap(Driver.Driver, (lower) => {
          const below = (effect) => Effect.provide(effect, Fs.layer(lower))
          return Files.withCwd(root)(
            on(layer, (driver) => body({ below, driver, root, stored: below(Fixture.read(root)) })),
          )
        }),
      )

  const tree = { "d/f": "inner", "d/sub": {}, a: "A", b: "B", l: Fixture.symlink("a") }

  it.effect(
    "writes stay in memory until commit",
    scenario(tree, function* ({ root, stored }) {
      yield* Files.writeText("l", "through the link")
      yield* Files.writeText("d/sub/new", "N")
      yield* Files.remove("b")
      const after = { a: "through the link", "d/f": "inner", "d/sub/new": "N", l: tree.l }
      expect(yield* Fixture.read(root)).toEqual(after)
      expect(yield* listed(root)).toEqual(["Changed a", "Removed b", "Added d/sub/new"])
      expect(yield* stored).toEqual(tree)
      yield* Overlay.commit
      expect([yield* stored, yield* Fixture.read(root), yield* listed(root)]).toEqual([after, after, []])
    }),
  )

  it.effect(
    "what was undone is no change",
    scenario(tree, function* () {
      yield* Files.writeAtomic("a", "A")
      yield* Files.writeText("b", "B")
      yield* Files.rename("d", "e")
      yield* Files.rename("e", "d")
      yield* Files.writeText("temporary", "")
      yield* Files.remove("temporary")
      expect(yield* Overlay.changes).toEqual([])
    }),
  )

  it.effect(
    "a renamed directory, a swap and a change of type lose nothing",
    scenario(tree, function* ({ root, stored }) {
      for (const [from, to] of [
        ["a", "t"],
        ["b", "a"],
        ["t", "b"],
        ["d", "e"],
      ])
        yield* Files.rename(from, to)
      yield* Files.writeText("d", "now a file")
      expect(yield* listed(root)).toEqual([
        "Changed a",
        "Changed b",
        "Added d",
        "Removed d/",
        "Removed d/f",
        "Removed d/sub/",
        "Added e/",
        "Added e/f",
        "Added e/sub/",
      ])
      yield* Overlay.commit
      expect(yield* stored).toEqual({ a: "B", b: "A", d: "now a file", "e/f": "inner", "e/sub": {}, l: tree.l })
    }),
  )

  it.effect(
    "hard links below are one file, before and after commit",
    scenario({ a: "old" }, function* ({ below, root, stored }) {
      yield* below(Files.hardLink("a", "b"))
      yield* Files.writeText("a", "new")
      expect(yield* Files.readText("b")).toBe("new")
      expect(yield* listed(root)).toEqual(["Changed a", "Changed b"])
      yield* Overlay.commit
      expect(yield* stored).toEqual({ a: "new", b: "new" })
    }),
  )

  it.effect(
    "reads show what others have changed since",
    scenario(tree, function* ({ below, root }) {
      yield* Fixture.read(root)
      expect(yield* Files.exists("late")).toBe(false)
      yield* below(
        Effect.all([
          Files.writeText("a", "longer"),
          Files.writeText("late", ""),
          Files.remove("d", { recursive: true }),
        ]),
      )
      expect(yield* Fixture.read(root)).toEqual({ a: "longer", b: "B", l: tree.l, late: "" })
      expect(yield* Files.exists("d/f")).toBe(false)
    }),
  )

  it.effect.each(["a", "new"])("commit changes nothing if another has written %s meanwhile", (name) =>
    scenario({ a: "A", b: "B" }, function* ({ below, root, stored }) {
      yield* Files.remove("b")
      yield* Files.writeAtomic(name, "ours")
      yield* below(Files.writeText(name, "another's"))
      expect(yield* Effect.flip(Overlay.commit)).toMatchObject({ reason: "Busy", path: root + name })
      expect(yield* stored).toEqual({ a: "A", b: "B", [name]: "another's" })
      yield* Overlay.discard
      expect([yield* Fixture.read(root), yield* Overlay.changes]).toEqual([yield* stored, []])
    })(),
  )

  it.effect(
    "a huge file is changed without being read",
    scenario(
      { huge: "" },
      function* ({ below, driver, root }) {
        yield* below(Files.truncate("huge", 2 ** 40))
        const handle = yield* driver.open(`${root}huge`, { append: true })
        yield* driver.write(handle, bytes("end"))
        yield* driver.close(handle)
        yield* Files.rename("huge", "moved")
        expect(yield* listed(root)).toEqual(["Removed huge", "Added moved"])
        yield* Overlay.commit
        expect((yield* below(Files.stat("moved"))).size).toBe(2 ** 40 + 3)
      },
      Overlay.layer.pipe(Layer.provide(Faults.layer([{ operation: ["read", "list"], code: "EIO" }]))),
    ),
  )

  it.effect(
    "fibers that write at once all get their turn",
    scenario({ d: {} }, function* ({ root }) {
      const names = Array.from({ length: 20 }, (_, n) => `d/${n + 10}`)
      yield* Effect.forEach(names, (name) => Files.writeAtomic(name, name), { concurrency: "unbounded" })
      expect(yield* listed(root)).toEqual(names.map((name) => `Added ${name}`))
    }),
  )
})

describe("a commit that fails", () => {
  const program = Effect.all([
    Files.rename("/d", "/e"),
    Files.writeText("/e/f", "longer than before"),
    Files.writeText("/e/new", "N"),
    Files.rename("/a", "/e/a"),
    Files.remove("/b"),
  ])
  const before = { "/a": "A", "/b": "B", "/d/f": "F" }
  const after = { "/e/a": "A", "/e/f": "longer than before", "/e/new": "N" }

  it.effect("at any call keeps the overlay whole, and the next one finishes it", () =>
    Effect.gen(function* () {
      let failures = 0
      for (let calls = 0, failed = true; failed; calls++) {
        const operation = ["write", "truncate", "close", "rename", "unlink"]
        const faults = Faults.layer([{ operation, code: "EIO", after: calls, times: 1 }])
        yield* on(Overlay.layer.pipe(Layer.provide(faults), Layer.provide(MemoryFs.layer(before))), function* () {
          yield* program
          failed = (yield* codeOf(Overlay.commit)) === "EIO"
          if (failed) failures++
          for (const [path, text] of Object.entries(after)) expect(yield* Files.readText(path)).toBe(text)
          yield* Overlay.commit
          expect(yield* MemoryFs.dump()).toEqual(after)
        })
      }
      expect(failures).toBeGreaterThan(7)
    }),
  )

  it.effect("on a full disk leaves the old contents", () =>
    on(overMemory({ "/f": "old" }, { capacity: 5 }), function* () {
      yield* Files.writeText("/f", "far too long")
      expect(yield* codeOf(Overlay.commit)).toBe("ENOSPC")
      expect([yield* MemoryFs.dump(), yield* listed()]).toEqual([{ "/f": "old" }, ["Changed f"]])
    }),
  )
})

it.effect("commit syncs what the program synced, and every handle below is closed in the end", () =>
  Effect.gen(function* () {
    const calls = []
    const spy = Fs.layer(
      Effect.map(Driver.Driver, (driver) => {
        const noting =
          (name) =>
          (...args) =>
            Effect.tap(driver[name](...args), () => Effect.sync(() => calls.push(name)))
        return Driver.make({
          ...Driver.steps(driver),
          ...Object.fromEntries(["open", "close", "sync", "rename"].map((name) => [name, noting(name)])),
        })
      }),
    )
    yield* on(
      Overlay.layer.pipe(Layer.provide(spy), Layer.provide(MemoryFs.layer({ "/a": "A", "/b": "B" }))),
      function* (driver) {
        yield* Files.writeAtomic("/a", "new")
        yield* Overlay.commit
        yield* driver.read(yield* driver.open("/b"), 1)
      },
    )
    expect(calls).toEqual(["open", "sync", "close", "rename", "open", "sync", "close", "open", "close"])
  }),
)

it.effect("the permissions below hold, and a directory that cannot be read can still be moved", () =>
  on(
    overMemory({ "/d/locked": MemoryFs.directory({ f: "" }, { mode: 0 }), "/ro": MemoryFs.file("", { mode: 0o444 }) }),
    function* () {
      expect(yield* codeOf(Files.writeText("/ro", "x"))).toBe("EACCES")
      expect(yield* codeOf(Files.list("/d/locked"))).toBe("EACCES")
      yield* Files.rename("/d", "/e")
      expect(yield* listed()).toEqual(["Removed d/", "Removed d/locked/", "Added e/", "Added e/locked/"])
    },
  ),
)

it.effect.each(["windows", "darwin"])("under %s rules, names keep the spelling that they have below", (rules) =>
  on(overMemory({ "/Dir/Keep": "", "/Dir/Gone": "", "/Dir/Case": "" }, { rules }), function* (driver) {
    const root = yield* Files.cwd
    yield* Files.writeText("/DIR/keep", "x")
    yield* Files.remove("/dir/gone")
    yield* driver.rename(`${root}dir/case`, `${root}dir/CASE`)
    expect(yield* listed(root)).toEqual(["Added Dir/CASE", "Removed Dir/Case", "Removed Dir/Gone", "Changed Dir/Keep"])
    yield* Overlay.commit
    expect(yield* Fixture.read(root)).toEqual({ "Dir/CASE": "", "Dir/Keep": "x" })
  }),
)

describe("with Confine", () => {
  const memory = () => MemoryFs.layer({ "/srv/app/a": "A", "/srv/secret": "S" })

  it.effect.each([
    {
      name: "above",
      layer: () => Confine.layer("/srv/app").pipe(Layer.provide(Overlay.layer), Layer.provide(memory())),
    },
    {
      name: "below",
      layer: () => Overlay.layer.pipe(Layer.provide(Confine.layer("/srv/app")), Layer.provide(memory())),
    },
  ])("$name it, nothing outside is reached, and changes and commit work", ({ layer }) =>
    on(layer(), function* () {
      for (const escape of [
        Files.readText("../secret"),
        Files.writeText("/srv/new", ""),
        Files.stat(".."),
        Files.list("/"),
      ]) {
        expect((yield* Effect.flip(escape)).reason).toBe("Escape")
      }
      yield* Files.writeText("b", "B")
      expect(yield* listed()).toEqual(["Added srv/app/b"])
      yield* Overlay.commit
      expect(yield* MemoryFs.dump("/srv/app")).toEqual({ "/srv/app/a": "A", "/srv/app/b": "B" })
    }),
  )
})

it.effect("without an overlay, its functions say what they need", () =>
  on(MemoryFs.layer(), function* () {
    for (const control of [Overlay.changes, Overlay.commit, Overlay.discard]) {
      expect((yield* Effect.flip(control)).message).toContain("needs Overlay.layer")
    }
  }),
)
