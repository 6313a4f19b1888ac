import { expect, it } from "@effect/vitest"
import * as Driver from "@pathkit/driver/Driver"
import { Counterexample, Faults } from "@pathkit/entries/testing"
import * as Files from "@pathkit/files/Files"
import { FileSystem } from "@pathkit/harness/version/standard"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import { Effect, Exit, Fiber } from "effect"

const fixture = { "/f": "old" }
const onDriver = (use) => Effect.flatMap(Driver.Driver, use)
const found = (options) => Effect.flip(Faults.explore({ fixture, check: Effect.void, ...options }))

it.effect("fails each call in turn, on a fresh filesystem, and tells the check how the run ended", () =>
  Effect.gen(function* () {
    const seen = []
    const result = yield* Faults.explore({
      fixture,
      code: ["EIO", "EROFS"],
      run: onDriver((driver) => Effect.flatMap(driver.makeDirectory("/d"), () => driver.rename("/f", "/d/f"))),
      check: ({ exit, fault, succeeded }) =>
        Effect.map(MemoryFs.dump(), (disk) => {
          expect(Exit.isSuccess(exit)).toBe(succeeded)
          seen.push([fault?.operation, fault?.code, succeeded, Object.keys(disk).join()])
        }),
    })
    expect(result).toEqual({ explored: 5 })
    expect(seen).toEqual([
      [undefined, undefined, true, "/d/f"],
      ["makeDirectory", "EIO", false, "/f"],
      ["makeDirectory", "EROFS", false, "/f"],
      ["rename", "EIO", false, "/d,/f"],
      ["rename", "EROFS", false, "/d,/f"],
    ])
  }),
)

it.effect("tells the story of an overwrite that loses the file, as it was before the check touched it", () =>
  Effect.gen(function* () {
    const error = yield* found({
      code: "ENOSPC",
      run: Files.writeText("/f", "new"),
      check: Effect.gen(function* () {
        const text = yield* Files.readText("/f")
        yield* Files.remove("/f")
        if (text === "") yield* Effect.fail("it is empty")
      }),
    })
    expect(error).toBeInstanceOf(Counterexample)
    expect(error).toMatchObject({ _tag: "Counterexample", reason: "Check", cause: "it is empty", state: { "/f": "" } })
    expect(error.message).toBe(
      [
        "when call 2 fails, the check fails: it is empty",
        "The calls:",
        "  1. open /f (write, create, truncate)",
        '  2. write /f "new"  <- fails with ENOSPC',
        "  3. close /f",
        "  the program fails: cannot write /f: the disk is full; free some space (ENOSPC)",
        "The disk then held:",
        '  /f: ""',
      ].join("\n"),
    )
  }),
)

it.effect("a handle that an error path leaves open is a counterexample", () =>
  Effect.gen(function* () {
    const driver = (use) =>
      onDriver((d) => Effect.flatMap(d.open("/f"), (handle) => use(d.read(handle, 1), d.close(handle))))
    const error = yield* found({ run: driver((read, close) => Effect.flatMap(read, () => close)) })
    expect(error.reason).toBe("Leak")
    expect(error.message).toContain("when call 2 fails, the program leaks a handle: it never closes /f")
    const mended = driver((read, close) => Effect.ensuring(read, Effect.ignore(close)))
    expect(yield* Faults.explore({ fixture, run: mended, check: Effect.void })).toEqual({ explored: 4 })
  }),
)

it.effect("a program that fails with no fault is a counterexample, not a pass", () =>
  Effect.map(found({ run: Files.readText("/typo") }), ({ message, reason }) => {
    expect(reason).toBe("Run")
    expect(message).toContain("with no fault at all, the program fails: cannot open /typo")
  }),
)

it.effect("a program may die of the injected error, but of nothing else", () =>
  Effect.gen(function* () {
    const standard = Effect.flatMap(FileSystem.FileSystem, (fs) => Effect.flatMap(fs.open("/f"), (file) => file.stat))
    for (const run of [Effect.orDie(Files.readText("/f")), Effect.orDie(standard)]) {
      expect((yield* Faults.explore({ fixture, run, check: Effect.void })).explored).toBeGreaterThan(3)
    }
    const careless = Effect.map(
      Effect.catchAll(Files.readText("/f"), () => Effect.void),
      (text) => text.length,
    )
    const error = yield* found({ run: careless })
    expect(error.reason).toBe("Defect")
    expect(error.cause).toBeInstanceOf(TypeError)
  }),
)

it.effect("copes with fibers, scopes and random names", () =>
  Effect.gen(function* () {
    const held = onDriver((driver) =>
      Effect.acquireRelease(driver.open("/f"), (handle) => Effect.ignore(driver.close(handle))),
    )
    const work = (name) => Effect.flatMap(held, () => Files.writeAtomic(name, "x"))
    const run = Effect.flatMap(Effect.fork(Effect.scoped(Effect.flatMap(held, () => Effect.never))), () =>
      Effect.forEach(["/a", "/b"], work, { concurrency: 2 }),
    )
    const faults = []
    const { explored } = yield* Faults.explore({
      fixture,
      run,
      check: ({ fault }) => Effect.sync(() => faults.push(fault)),
    })
    expect(faults.filter(Boolean)).toHaveLength(explored - 1)
  }),
)

it.effect("takes the options of MemoryFs.layer", () =>
  Effect.map(
    found({ fixture: { f: "" }, cwd: "/app", mounts: { "/usb": {} }, run: Files.rename("f", "/usb/f") }),
    ({ steps }) => expect(steps).toContain("rename /app/f to /usb/f: EXDEV"),
  ),
)

it.effect("abridges a long story around the fault", () =>
  Effect.gen(function* () {
    const run = Effect.forEach(Array.from({ length: 100 }), () => Effect.ignore(Files.stat("/f")))
    const { message, steps } = yield* found({ run, check: ({ fault }) => (fault ? Effect.fail("no") : Effect.void) })
    expect(steps).toHaveLength(100)
    expect(message).toContain("1. stat /f  <- fails with EIO\n  2. stat /f\n  … 76 other calls\n  79. stat /f")
  }),
)

it.effect("being interrupted is no counterexample", () =>
  Effect.gen(function* () {
    let ended = false
    let started
    const begun = new Promise((resolve) => (started = resolve))
    const run = Effect.ensuring(
      Effect.flatMap(Effect.sync(started), () => Effect.never),
      Effect.sync(() => (ended = true)),
    )
    const fiber = yield* Effect.fork(Effect.flip(Faults.explore({ run, check: Effect.void })))
    yield* Effect.promise(() => begun)
    yield* Fiber.interrupt(fiber)
    expect([Exit.isFailure(yield* Fiber.await(fiber)), ended]).toEqual([true, true])
  }),
)

it.effect.each([
  { options: { code: "EFULL" }, words: 'code is "EFULL"' },
  { options: { fixtures: {} }, words: '"fixtures" is no option' },
  { options: { check: undefined }, words: "check is undefined, but must be an effect" },
  { options: { run: () => Effect.void }, words: "run is a function, but must be an effect" },
  { options: { umask: -1 }, words: "umask" },
])("refuses a scenario: $words", ({ options, words }) =>
  Effect.map(found({ run: Effect.void, ...options }), (error) => {
    expect(error).toMatchObject({ _tag: "FileError", reason: "InvalidArgument" })
    expect(error.message).toContain(words)
  }),
)

it.effect("starts at the scenario's working directory, whatever the caller's is", () => {
  const read = Files.readText("f")
  const explore = Faults.explore({ fixture, run: read, check: read })
  return Effect.provide(Files.withCwd("/elsewhere")(explore), MemoryFs.layer({ "/elsewhere": {} }))
})

it.effect("a check that gives no effect is told so", () =>
  Effect.gen(function* () {
    const { message } = yield* found({ run: Effect.void, check: () => true })
    expect(message).toContain("it gives true, but must give an effect")
  }),
)
