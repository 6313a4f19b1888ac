import { describe, expect, it } from "@effect/vitest"
import * as Driver from "@pathkit/driver/Driver"
import * as Files from "@pathkit/files/Files"
import { backEnds } from "@pathkit/harness/backEnds"
import { reason } from "@pathkit/harness/scene"
import * as Fixture from "@pathkit/memory/Fixture"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Fs from "@pathkit/services/Fs"
import * as Crashes from "@pathkit/testing/Crashes"
import * as Faults from "@pathkit/testing/Faults"
import * as Races from "@pathkit/testing/Races"
import { Effect, Layer } from "effect"
import * as Overlay from "../src/Overlay.js"

const committed = (...steps) => Effect.provide(Effect.all([...steps, Overlay.commit]), Overlay.layer)
const contents = Fixture.read("/w")
const rename = (from, to) => Files.rename(from, to, { overwrite: true })

describe.each([
  { name: "two atomic writes", steps: [Files.writeAtomic("/w/f", "draft"), Files.writeAtomic("/w/f", "new")] },
  { name: "three changes", steps: ["one", "two", "new"].map((text) => Files.modify("/w/f", () => text)) },
  {
    name: "an atomic write and a copy over it",
    steps: [Files.writeAtomic("/w/f", "draft"), Files.copy("/w/new", "/w/f", { overwrite: true })],
  },
])("a commit of $name leaves the file old or new, whole", ({ steps }) => {
  const scenario = {
    fixture: { "/w/f": "old", "/w/new": "new" },
    run: committed(...steps),
    check: () => Effect.map(Files.readText("/w/f"), (text) => text === "old" || text === "new"),
  }
  it.effect("whichever call fails", () => Faults.explore(scenario))
  it.effect("whenever the power goes", () => Crashes.explore(scenario))
  it.effect("on a full disk", () =>
    Effect.gen(function* () {
      expect(yield* reason(scenario.run)).toBe("NoSpace")
      expect(yield* contents).toEqual({ f: "old", new: "new" })
    }).pipe(Effect.provide(MemoryFs.layer(scenario.fixture, { capacity: 6 }))),
  )
})

it.effect.each([
  { name: "removed", then: [Files.remove("/w/f")], left: { g: "g" } },
  { name: "renamed and removed", then: [rename("/w/f", "/w/g"), Files.remove("/w/g")], left: {} },
  {
    name: "renamed and replaced",
    then: [rename("/w/f", "/w/g"), Files.writeAtomic("/w/g", "new")],
    left: { g: "new" },
  },
  {
    name: "replaced by another name of the old file",
    first: true,
    then: [rename("/w/h", "/w/f")],
    left: { f: "f", g: "g" },
  },
])("a commit is right where an atomic write is then $name", ({ first, left, then }) =>
  Effect.gen(function* () {
    if (first) yield* (yield* Driver.Driver).link("/w/f", "/w/h")
    yield* committed(Files.writeAtomic("/w/f", "draft"), ...then)
    expect(yield* contents).toEqual(left)
  }).pipe(Effect.provide(MemoryFs.layer({ "/w/f": "f", "/w/g": "g" }))),
)

const tree = { edited: "1", replaced: "2", removed: "3", "dir/inner": "4", moved: "5" }
const edits = [
  Files.writeText("first", "first"),
  Files.writeText("edited", "edited"),
  Files.writeAtomic("replaced", "replaced"),
  rename("dir", "folder"),
  Files.remove("folder/inner"),
  Files.writeAtomic("folder/fresh", "fresh"),
  rename("moved", "arrived"),
  Files.remove("removed"),
]
const result = { first: "first", edited: "edited", replaced: "replaced", "folder/fresh": "fresh", arrived: "5" }

describe.each(backEnds)("on $name, after a commit has failed", ({ withTree }) => {
  it.effect.each([
    ...["edited", "replaced", "removed", "arrived", "dir/inner"].map((path) => ({ path, stop: { path: "first" } })),
    { path: "edited", stop: { path: "edited", operation: "truncate" } },
    ...["folder/inner", "folder/fresh"].map((path) => ({ path, stop: { path: "inner", operation: "unlink" } })),
  ])("the next is Busy if someone has written $path", ({ path, stop }) =>
    withTree(tree, (root) =>
      Effect.gen(function* () {
        const below = Effect.provide(Fs.layer(yield* Driver.Driver))
        const faults = Faults.layer([{ operation: "write", code: "EIO", times: 1, ...stop }])
        yield* Effect.gen(function* () {
          yield* Effect.all(edits)
          expect(yield* reason(Overlay.commit)).toBe("Unknown")
          yield* below(Files.writeText(path, "someone's work"))
          const before = yield* below(Fixture.read(root))
          expect(yield* reason(Overlay.commit)).toBe("Busy")
          expect(yield* below(Fixture.read(root))).toEqual(before)
        }).pipe(Effect.provide(Layer.provide(Overlay.layer, faults)))
      }).pipe(Files.withCwd(root)),
    ),
  )
})

it.effect("whichever call of a commit fails, the next one finishes the job", () =>
  Faults.explore({
    fixture: { "/w": tree },
    run: Files.withCwd("/w")(
      Effect.provide(Effect.all([...edits, Effect.catchAll(Overlay.commit, () => Overlay.commit)]), Overlay.layer),
    ),
    // A fault before the commit changes nothing.
    check: ({ succeeded }) => Effect.map(contents, (found) => expect(found).toEqual(succeeded ? result : tree)),
  }),
)

it.effect.each(["edited", "replaced", "removed", "arrived", "first"])(
  "a commit destroys another's write of %s only if that comes just before the step on it",
  (name) =>
    Effect.gen(function* () {
      let [isCommitting, exposed, lost] = [false, false, 0]
      const [start, end] = [true, false].map((value) => Effect.sync(() => (isCommitting = value)))
      const { explored } = yield* Races.explore({
        fixture: { "/w": tree },
        run: Files.withCwd("/w")(Effect.ensuring(committed(...edits, start), end)),
        other: Effect.suspend(() => ((exposed = isCommitting), Files.writeAtomic(`/w/${name}`, "someone's work"))),
        check: () => Effect.map(contents, (found) => void (exposed && found[name] !== "someone's work" && lost++)),
      })
      expect(explored).toBeGreaterThan(30)
      expect(lost).toBeLessThanOrEqual(name === "first" ? 0 : 1)
    }),
)

it.effect.each(["edited", "removed", "moved", "dir"])("a commit beside a remover of %s succeeds only in full", (name) =>
  Races.explore({
    fixture: { "/w": tree },
    run: Files.withCwd("/w")(committed(...edits)),
    other: Files.remove(`/w/${name}`, { recursive: true }),
    check: ({ succeeded }) =>
      Effect.map(contents, (found) => {
        expect(Object.keys(found).join()).not.toContain(".pathkit-")
        expect(["2", "replaced"]).toContain(found.replaced)
        if (succeeded) expect({ edited: "edited", ...found }).toEqual(result)
      }),
  }),
)
