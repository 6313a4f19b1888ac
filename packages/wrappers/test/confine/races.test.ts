import { describe, expect, it } from "@effect/vitest"
import * as Driver from "@pathkit/driver/Driver"
import * as Files from "@pathkit/files/Files"
import { backEnds } from "@pathkit/harness/backEnds"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Fs from "@pathkit/services/Fs"
import { Deferred, Effect, Fiber, Stream } from "effect"
import * as Confine from "../../src/Confine.js"

const tree = { "app/in/d/f": "inner", "secret/f": "key" }

describe.each(backEnds)("fibers racing under Confine on $name", ({ withTree }) => {
  /** The driver below, but `open` and `watch` wait after Confine has checked their path, so that a rival gets its chance. */
  const stalling = (wait = Effect.sleep(30)) =>
    Effect.gen(function* () {
      const below = yield* Driver.Driver
      const checked = yield* Deferred.make<void>()
      const stall = Effect.flatMap(Deferred.succeed(checked, undefined), () => wait)
      const driver = Driver.make({
        ...Driver.steps(below),
        open: (path, options) => Effect.flatMap(stall, () => below.open(path, options)),
        watch: (path, options) => Stream.unwrap(Effect.as(stall, below.watch(path, options))),
      })
      return { layer: Fs.layer(driver), checked: Deferred.await(checked) }
    })

  const swap = (root: string) =>
    Effect.gen(function* () {
      yield* Files.rename(`${root}app/in/d`, `${root}app/in/old`)
      yield* Files.symlink(`${root}secret`, `${root}app/in/d`)
    })

  const same = <A, E, R>(effect: Effect.Effect<A, E, R>, _root: string) => effect
  const inApp = <A, E, R>(effect: Effect.Effect<A, E, R>, root: string) =>
    Effect.provide(effect, Confine.layer(`${root}app`))
  const inInner = <A, E, R>(effect: Effect.Effect<A, E, R>, root: string) =>
    Effect.provide(effect, Confine.layer(`${root}app/in`))
  const wrapper = () => Fs.layer(Effect.map(Driver.Driver, (below) => Driver.make(Driver.steps(below))))
  const wrapped = <A, E, R>(effect: Effect.Effect<A, E, R>, root: string) =>
    Effect.provide(inApp(effect, root), wrapper())

  it.live.each([
    { where: "a layer on a wrapper of the same driver", both: same, reader: inApp, rival: wrapped },
    { where: "a layer on another wrapper", both: same, reader: wrapped, rival: wrapped },
    { where: "the same layer", both: inApp, reader: same, rival: same },
    { where: "another layer on the same driver", both: same, reader: inApp, rival: inInner },
    { where: "the layer around it", both: inApp, reader: inInner, rival: same },
    { where: "a layer inside it", both: inApp, reader: same, rival: inInner },
  ])("a read is not led outside by a fiber in $where", ({ both, reader, rival }) =>
    withTree(tree, (root) =>
      Effect.gen(function* () {
        const { checked, layer } = yield* stalling()
        const race = Effect.all(
          [
            reader(Files.readText(`${root}app/in/d/f`), root),
            rival(
              Effect.flatMap(checked, () => swap(root)),
              root,
            ),
          ],
          { concurrency: 2 },
        )
        const [text] = yield* Effect.provide(both(race, root), layer)
        expect(text).toBe("inner")
        expect(yield* Files.readText(`${root}app/in/d/f`)).toBe("key")
      }),
    ),
  )

  it.live("a watch ends when its path comes to lead outside before it has started", () =>
    withTree(tree, (root) =>
      Effect.gen(function* () {
        // A watch that started between the two steps of the swap would rightly find nothing there.
        const swapped = yield* Deferred.make<void>()
        const { checked, layer } = yield* stalling(Deferred.await(swapped))
        const race = Effect.gen(function* () {
          const driver = yield* Driver.Driver
          const watching = yield* Effect.fork(Effect.flip(Stream.runHead(driver.watch(`${root}app/in/d`))))
          yield* Effect.flatMap(checked, () => swap(root))
          yield* Deferred.succeed(swapped, undefined)
          return yield* Fiber.join(watching)
        })
        expect((yield* Effect.provide(inApp(race, root), layer)).reason).toBe("Escape")
      }),
    ),
  )

  it.live("a rename gets its turn among readers that never rest", () =>
    withTree(tree, (root) =>
      inApp(
        Effect.gen(function* () {
          const read = Effect.forever(Files.readText("in/d/f"))
          const readers = Effect.all([read, read, read, read].map(Effect.flip), { concurrency: 4 })
          const [errors] = yield* Effect.all([readers, Effect.delay(Files.rename("in/d", "e"), 5)], { concurrency: 2 })
          expect(errors.map(({ reason }) => reason)).toEqual(Array(4).fill("NotFound"))
        }),
        root,
      ),
    ),
  )

  it.live("a rename that is interrupted while it waits holds nothing up", () =>
    withTree(tree, (root) =>
      Effect.gen(function* () {
        const { checked, layer } = yield* stalling()
        const program = Effect.gen(function* () {
          const reading = yield* Effect.fork(Files.readText("in/d/f"))
          yield* checked
          yield* Effect.ignore(Effect.timeout((yield* Driver.Driver).rename("missing", "other"), 1))
          yield* Fiber.join(reading)
          yield* Files.rename("in", "moved")
          return yield* Files.readText("moved/d/f")
        })
        expect(yield* Effect.provide(inApp(program, root), layer)).toBe("inner")
      }),
    ),
  )
})

it.effect("a wrapper may hand a call to a confinement of the driver below it", () =>
  Effect.gen(function* () {
    const below = yield* Driver.Driver
    const { rename } = yield* Effect.provide(Driver.Driver, Confine.layer("/app"))
    const wrapper = Fs.layer(Driver.make({ ...Driver.steps(below), rename }))
    yield* Files.rename("a", "b").pipe(Effect.provide(Confine.layer("/app")), Effect.provide(wrapper))
    expect(yield* MemoryFs.dump()).toEqual({ "/app/b": "" })
  }).pipe(Effect.provide(MemoryFs.layer({ "/app/a": "" }))),
)

it.effect("a root that is swapped for a link leads nowhere", () =>
  Effect.gen(function* () {
    const files = yield* Effect.provide(Files.Files, Confine.layer("/app"))
    yield* Files.rename("/app", "/old")
    yield* Files.symlink("/secret", "/app")
    expect((yield* Effect.flip(files.readText("/app/f"))).reason).toBe("Escape")
  }).pipe(Effect.provide(MemoryFs.layer({ "/app/f": "inner", "/secret/f": "key" }))),
)
