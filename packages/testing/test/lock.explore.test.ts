import { describe, expect, it } from "@effect/vitest"
import { Driver } from "@pathkit/driver/Driver"
import { standingAlone } from "@pathkit/driver/port/origin"
import { Crashes, Faults, Races } from "@pathkit/entries/testing"
import * as Files from "@pathkit/files/Files"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Clocks from "@pathkit/seam/Clocks"
import * as Fs from "@pathkit/services/Fs"
import { Deferred, Duration, Effect, Exit, Fiber, Stream } from "effect"
import { aroundSleeps } from "../src/explore/time.js"
import { intercept, perform } from "../src/intercept/intercept.js"

/** Of the pairs of places where two parties can stand still, one in so many is tried. `PATHKIT_LONG=1` tries all. */
const stride = process.env.PATHKIT_LONG ? 1 : 7

const append = (letter: string) => Files.modify("/f", (text) => text + letter, { lock: true })

/** Starts a process that stands still before its call number `at`, and returns once it does, or polls, or has ended. */
const party = (driver: Driver, at: number, program) =>
  Effect.gen(function* () {
    let stopped = yield* Deferred.make<void>()
    const stop = Effect.suspend(() => Deferred.succeed(stopped, undefined))
    const resumed = yield* Deferred.make<void>()
    let [calls, isPaused] = [0, false]
    const pause = Effect.suspend(() => ((isPaused = true), Effect.flatMap(stop, () => Deferred.await(resumed))))
    const own = intercept(driver, (call) =>
      Effect.flatMap(calls++ === at ? pause : Effect.void, () => perform(driver)(call)),
    )
    const polling = (sleep, time) => (Duration.toMillis(time) < 1000 ? Effect.flatMap(stop, () => sleep) : sleep)
    const process = Effect.provide(program(stop), Fs.layer(standingAlone(own)))
    const fiber = yield* Effect.fork(
      Effect.clockWith((clock) => Effect.ensuring(Clocks.provide(process, aroundSleeps(clock, polling)), stop)),
    )
    yield* Deferred.await(stopped)
    const resume = Effect.gen(function* () {
      stopped = yield* Deferred.make<void>()
      yield* Deferred.succeed(resumed, undefined)
      if (isPaused) yield* Deferred.await(stopped)
    })
    return { isPaused, resume, exit: Fiber.await(fiber) }
  })

/** Runs `trial` on a new disk for pairs of calls, until it says that neither party got as far as its own. */
const eachPair = (fixture, options, trial) =>
  Effect.gen(function* () {
    const attempt = (first: number, second: number) =>
      Effect.provide(
        Effect.flatMap(Driver, (driver) => Effect.gen(() => trial(driver, first, second))),
        MemoryFs.layer(fixture, options),
      )
    let first = 0
    for (; (yield* attempt(first, Infinity))[0]; first++) {
      for (let second = first % stride; (yield* attempt(first, second))[1];) second += stride
    }
    expect(first).toBeGreaterThan(10)
  })

describe("wherever each of two processes stands still", () => {
  it.live(
    "only one succeeds a dead holder",
    () => {
      const dead = { "/.f.pathkit-lock/v1-10000-abc": MemoryFs.directory({ staged: "" }, { mtime: new Date(0) }) }
      return eachPair(dead, {}, function* (driver, first, second) {
        const leave = yield* Deferred.make<void>()
        let holders = 0
        const hold = (stop) =>
          Files.withLock("/f")(Effect.suspend(() => (holders++, Effect.flatMap(stop, () => Deferred.await(leave)))))
        const [a, b] = [yield* party(driver, first, hold), yield* party(driver, second, hold)]
        yield* Effect.all([a.resume, b.resume])
        expect(holders).toBeLessThan(2)
        yield* Deferred.succeed(leave, undefined)

        yield* Effect.all([yield* a.exit, yield* b.exit])
        expect([holders, yield* MemoryFs.dump()]).toEqual([2, {}])
        return [a.isPaused, b.isPaused]
      })
    },
    120_000,
  )

  it.live.each(["posix", "windows"] as const)(
    "a modify that has been succeeded writes nothing, under %s rules",
    (rules) => {
      let fencedOff = 0
      const trials = eachPair({ f: "" }, { rules }, function* (driver, first, second) {
        const a = yield* party(driver, first, () => append("a"))
        const claims = yield* Effect.catchAll(Files.list("/.f.pathkit-lock"), () => Effect.succeed([]))
        // Only for the second process has so much time passed.
        const stat = (target) =>
          Effect.map(driver.stat(target), (stat) =>
            claims.some(({ path }) => path === `${target}/`) ? { ...stat, mtime: new Date(0) } : stat,
          )
        const b = yield* party({ ...driver, stat }, second, () => append("b"))
        yield* Effect.all([a.resume, b.resume])
        const exits = [yield* a.exit, yield* b.exit]
        const text = yield* Files.readText("/f")
        expect([...text].sort()).toEqual(["a", "b"].filter((_, index) => Exit.isSuccess(exits[index])))
        if (Exit.isFailure(exits[0])) {
          expect(yield* Effect.flip(exits[0])).toMatchObject({ reason: "Busy" })
          fencedOff++
        }
        // Windows refuses to replace a file that the other has open.
        if (rules === "posix") expect(text).toContain("b")
        expect((yield* Files.list("/")).map(({ name }) => name)).toEqual(["f"])
        return [a.isPaused, b.isPaused]
      })
      return Effect.map(trials, () => expect(fencedOff).toBeGreaterThan(10))
    },
    120_000,
  )
})

const holds = (...texts: Array<string>) => Effect.map(Files.readText("/f"), (text) => expect(texts).toContain(text))

describe("modify with a lock", () => {
  const fixture = { "/f": "" }
  const thenUsable = (check) => Effect.flatMap(check, () => append("c"))

  it.effect("loses nothing to another, or to withLock", () =>
    Effect.gen(function* () {
      const byHand = Files.withLock("/f")(
        Effect.flatMap(Files.readText("/f"), (text) => Files.writeText("/f", `${text}b`)),
      )
      for (const [run, other] of [
        [append("a"), append("b")],
        [byHand, append("a")],
      ]) {
        const check = Effect.map(MemoryFs.dump(), (disk) =>
          expect([{ "/f": "ab" }, { "/f": "ba" }]).toContainEqual(disk),
        )
        yield* Races.explore({ fixture, run, other, check })
      }
    }),
  )

  it.effect("can be used again at once, whichever call fails", () =>
    Faults.explore({
      fixture,
      run: append("a"),
      check: ({ succeeded }) =>
        Effect.flatMap(succeeded ? holds("a") : holds("", "a"), () => Files.withLock("/f", { wait: 0 })(Effect.void)),
    }),
  )

  it.effect("survives a power cut, and can be used again", () =>
    Crashes.explore({
      fixture,
      run: Files.modify("/f", () => "a", { lock: { stale: 1 } }),
      budget: 150,
      check: ({ finished }) => thenUsable(finished ? holds("a") : holds("", "a")),
    }),
  )
})

describe.each([
  { start: "a file", fixture: { "/d/f": "old" } },
  { start: "nothing", fixture: { "/d": {} } },
  { start: "a link", fixture: { "/d/f": MemoryFs.symlink("g"), "/d/g": "old" } },
])("with $start at the path", ({ fixture }) => {
  const others = [
    Files.writeAtomic("/d/f", "other"),
    Files.remove("/d/f", { force: true }),
    Files.writeText("/d/f", "other", { exclusive: true }),
    Effect.flatMap(Files.writeText("/new", "other"), () => Files.rename("/new", "/d/f")),
  ]
  const runs = {
    writeAtomic: Files.writeAtomic("/d/f", "run"),
    modify: Files.modify("/d/f", () => "run", { initial: "" }),
    "modify with a lock": Files.modify("/d/f", () => "run", { initial: "", lock: true }),
  }

  it.effect.each(Object.keys(runs))(
    "%s succeeds beside a writer, a remover and a creator, and leaves whole files",
    (name) =>
      Effect.forEach(others, (other) =>
        Races.explore({
          fixture,
          run: runs[name],
          other,
          check: ({ exit }) =>
            Effect.map(
              Effect.flatMap(exit, () => MemoryFs.dump("/d")),
              ({ "/d": _, ...disk }) => {
                for (const [path, node] of Object.entries(disk)) {
                  expect(path).toMatch(/^\/d\/[fg]$/)
                  expect(["old", "run", "other", MemoryFs.symlink("g")]).toContainEqual(node)
                }
              },
            ),
        }),
      ),
  )
})

it.effect("of two exclusive writers exactly one succeeds, and its contents stay", () =>
  Effect.forEach([[], [{ operation: "link", code: "ENOTSUP" }]] as const, (rules) =>
    Races.explore({
      run: Effect.provide(Files.writeAtomic("/f", Stream.make("run"), { exclusive: true }), Faults.layer(rules)),
      other: Files.writeAtomic("/f", "other", { exclusive: true }),
      check: ({ exit, otherExit, succeeded }) =>
        Effect.gen(function* () {
          expect((yield* Effect.flip(succeeded ? otherExit : exit)).reason).toBe("AlreadyExists")
          expect(yield* MemoryFs.dump()).toEqual({ "/f": succeeded ? "run" : "other" })
        }),
    }),
  ),
)

it.effect("an exclusive write is whole or absent after a fault or a power cut", () => {
  const run = Files.writeAtomic("/f", "new", { exclusive: true })
  const check = (isDone) => Effect.map(MemoryFs.dump(), (disk) => disk["/f"] === "new" || (!isDone && !("/f" in disk)))
  return Effect.all([
    Faults.explore({ run, check: ({ succeeded }) => check(succeeded) }),
    Crashes.explore({ run, check: ({ finished }) => check(finished) }),
  ])
})

it.effect("temporaries remove only themselves, and do not mind being removed", () => {
  const run = Effect.scoped(Effect.all([Files.temporaryFile(), Files.temporaryDirectory()]))
  const empty = Effect.map(MemoryFs.dump(), (disk) => expect(disk).toEqual({ "/tmp/theirs": "" }))
  const theirs = Files.writeText("/tmp/theirs", "", { parents: true })
  return Effect.forEach([theirs, Effect.flatMap(Files.emptyDirectory("/tmp"), () => theirs)], (other) =>
    Races.explore({ run, other, check: ({ exit }) => Effect.flatMap(exit, () => empty) }),
  )
})
