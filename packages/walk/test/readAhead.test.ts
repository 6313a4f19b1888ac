import { describe, expect, it } from "@effect/vitest"
import { Driver, Filter, Fs, Walker } from "@pathkit/entries/index"
import { backEnds } from "@pathkit/harness/backEnds"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import { Deferred, Effect, Fiber, Layer, Stream } from "effect"
import { changed, collect, empties, numbered, spy, under } from "./observe.js"

const pause = Effect.sleep("20 millis")

/** A tree too large to build: above `depth`, each directory holds a file and `width` directories. */
const endless = (width: number, depth: number) => {
  const count = { listed: 0, batches: 0 }
  const directories = numbered(width, (name) => name).map((name) => ({ name, type: "Directory" as const }))
  const file = { name: "+", type: "File" as const }
  const listMany = (paths: ReadonlyArray<string>) =>
    Effect.sync(() => {
      count.listed += paths.length
      count.batches++
      return paths.map((path) => (path.split("/").length - 2 < depth ? [file, ...directories] : [file]))
    })
  const driver = Effect.map(Driver.Driver, (below) => Driver.make({ ...below, listMany }))
  return { count, layer: Layer.provide(Fs.layer(driver), MemoryFs.layer()) }
}

describe.each(["pre", "post", "breadth", "any"] as const)("in %s order", (order) => {
  it.live("ten entries of a huge tree cost few directories, and then the reading stops", () =>
    Effect.gen(function* () {
      const { count, layer } = endless(1000, 4)
      expect(yield* Effect.provide(collect(Stream.take(Walker.files("/", { order }), 10)), layer)).toHaveLength(10)
      const { listed } = count
      expect(listed).toBeLessThan(30)
      yield* pause
      expect(count.listed).toBe(listed)
    }),
  )

  it.live("the reading stays a bounded way ahead of a consumer that stalls", () =>
    Effect.gen(function* () {
      const { count, layer } = endless(20, 5)
      let seen = 0
      let lead = 0
      const consume = () =>
        Effect.suspend(() => {
          lead = Math.max(lead, count.listed - ++seen)
          return seen % 5000 === 0 ? pause : Effect.void
        })
      yield* Effect.provide(Stream.runForEach(Stream.take(Walker.files("/", { order }), 15_000), consume), layer)
      expect(lead).toBeGreaterThan(30)
      expect(lead).toBeLessThan(1500)
      expect(count.listed / count.batches).toBeGreaterThan(10)
    }),
  )

  it.live("a chain of 3,000 directories overflows no stack", () =>
    Effect.map(Effect.provide(collect(Walker.files("/", { order })), endless(1, 3000).layer), (files) =>
      expect(files).toHaveLength(3001),
    ),
  )
})

describe.each(backEnds)("on $name", ({ withTree }) => {
  const many = numbered(60, (number) => `${number}/f`)

  it.effect("never reads a directory that descend, ignore or maxDepth refuses", () =>
    withTree(empties(...numbered(30, (number) => `${number}/no/f`)), (root) =>
      Effect.gen(function* () {
        const slowly = Filter.effect((entry) => Effect.promise(async () => entry.name !== "no"))
        for (const options of [
          { descend: Filter.depth({ max: 1 }) },
          { descend: slowly },
          { ignore: "no" },
          { maxDepth: 2 },
        ]) {
          const { layer, listed, statted } = spy(root)
          yield* Effect.provide(collect(Walker.walk(root, options)), layer)
          expect(listed.sort()).toEqual(["", ...numbered(30, (number) => `${number}/`)])
          expect(statted).toEqual([])
        }
      }),
    ),
  )

  it.live("keeps its order when later directories answer first", () =>
    withTree(empties(...many), (root) =>
      Effect.map(under(root, Walker.files(root)), (found) => expect(found).toEqual(many)).pipe(
        Effect.provide(
          changed(({ list }) => ({ list: (path) => (/5\/$/.test(path) ? Effect.delay(list(path), 5) : list(path)) })),
        ),
      ),
    ),
  )

  it.live("stops at the first match", () =>
    withTree(empties(...many), (root) =>
      Effect.gen(function* () {
        const { layer, listed } = spy(root)
        yield* Effect.provide(Walker.first(root, { filter: Filter.name("f") }), layer)
        expect(listed).toEqual(["", "0000/"])
      }),
    ),
  )

  it.live("interrupts its reads and closes its files when it is interrupted", () =>
    withTree(Object.fromEntries(many.map((path) => [path, "text"])), (root) =>
      Effect.gen(function* () {
        const stuck = yield* Deferred.make<void>()
        const count = { open: 0, calls: 0 }
        const layer = changed((driver) => ({
          list: (path) => Effect.suspend(() => (count.calls++, driver.list(path))),
          open: (path) => Effect.tap(driver.open(path), () => Effect.sync(() => (count.calls++, count.open++))),
          close: (handle) => Effect.map(driver.close(handle), () => void count.open--),
          read: (handle, length) =>
            handle.path < `${root}0020`
              ? driver.read(handle, length)
              : Effect.flatMap(Deferred.succeed(stuck, undefined), () => Effect.never),
        }))
        const walk = collect(Walker.files(root, { filter: Filter.contents("x") }))
        const fiber = yield* Effect.fork(Effect.provide(walk, layer))
        yield* Deferred.await(stuck)
        yield* pause
        expect(count.open).toBeGreaterThan(0)
        yield* Fiber.interrupt(fiber)
        const { calls } = count
        yield* pause
        expect(count).toEqual({ open: 0, calls })
      }),
    ),
  )

  it.live.each([1, 5])("runs %i effects of its filters at once, and keeps the order", (concurrency) =>
    withTree(empties(...numbered(12, (number) => `${number}`), ...numbered(12, (number) => `d${number}/`)), (root) =>
      Effect.gen(function* () {
        let running = 0
        let peak = 0
        const slow = Filter.effect((entry) =>
          Effect.gen(function* () {
            peak = Math.max(peak, ++running)
            yield* Effect.sleep(/[04]$/.test(entry.name) ? 8 : 1)
            return running-- > 0
          }),
        )
        const found = yield* under(root, Walker.walk(root, { filter: slow, descend: slow, concurrency }))
        expect(found).toEqual(yield* under(root, Walker.walk(root)))
        expect(peak).toBe(concurrency)
      }),
    ),
  )

  it.effect("emits an entry without waiting for the effects of later ones", () =>
    withTree(empties("a", "b", "c"), (root) =>
      Effect.gen(function* () {
        const filter = Filter.effect((entry) => (entry.name === "a" ? Effect.succeed(true) : Effect.never))
        expect(yield* under(root, Stream.take(Walker.files(root, { filter }), 1))).toEqual(["a"])
      }),
    ),
  )
})
