import { describe, expect, it } from "@effect/vitest"
import * as Driver from "@pathkit/driver/Driver"
import { inMemory, reason, scenes } from "@pathkit/harness/scene"
import * as Fixture from "@pathkit/memory/Fixture"
import { Deferred, Effect, Fiber, Option, Stream } from "effect"
import * as Files from "../src/Files.js"

/** Watches `path`, and gives `until(event)`, which waits for that event and forgets all so far. */
const listening = (root: string, path: string) =>
  Effect.gen(function* () {
    const seen = new Set<string>()
    let isReady = false
    const events = Files.watch(path, { recursive: true, onReady: () => (isReady = true) })
    yield* Effect.fork(
      Stream.runForEach(events, ({ path, type }) => Effect.sync(() => seen.add(`${type} ${path.slice(root.length)}`))),
    )
    while (!isReady) yield* Effect.sleep(1)
    return (event: string) =>
      Effect.gen(function* () {
        for (let tries = 0; tries < 400 && !seen.has(event); tries++) yield* Effect.sleep(10)
        const all = [...seen]
        seen.clear()
        expect(all).toContain(event)
        return all
      })
  })

describe.each(scenes)("watch on $name", ({ inTree }) => {
  it.live("gives a directory's path as an AbsDir, also once it is removed", () =>
    inTree({ "a/old": {} }, function* (root) {
      const until = yield* listening(root, "./")
      yield* Files.writeText("a/f", "x")
      yield* until("Update a/f")
      yield* Files.makeDirectory("a/new")
      yield* until("Create a/new/")
      for (const path of ["a/new/", "a/old/", "a/f"]) {
        yield* Files.remove(path)
        yield* until(`Remove ${path}`)
      }
    }),
  )

  it.live("goes on after the directory is removed and made again, slowly or at once", () =>
    inTree({ "w/a": "" }, function* (root) {
      const until = yield* listening(root, "w")
      yield* Files.remove("w", { recursive: true })
      yield* until("Remove w/")
      for (const name of ["w/b", "w/c"]) {
        yield* Files.writeText(name, "", { parents: true })
        yield* until(`Create ${name}`)
        yield* Files.remove("w", { recursive: true })
      }
    }),
  )

  it.live("follows a link on the way that is repointed", () =>
    inTree({ "v0/c": "", data: Fixture.symlink("v0"), c: Fixture.symlink("data/c") }, function* (root) {
      const until = yield* listening(root, "c")
      for (const version of [1, 2]) {
        yield* Files.writeText(`v${version}/c`, "", { parents: true })
        yield* Files.symlink(`v${version}`, "next")
        yield* (yield* Driver.Driver).rename(`${root}next`, `${root}data`)
        if (version === 1) yield* Files.remove("v0", { recursive: true })
        expect(yield* until("Create c")).not.toContain("Remove c")
      }
      yield* Files.writeText("v2/c", "more")
      yield* until("Update c")
    }),
  )

  it.live("reports the first change that is made once it is ready", () =>
    inTree({}, function* (root) {
      const ready = yield* Deferred.make<void>()
      const onReady = () => Effect.runSync(Deferred.succeed(ready, undefined))
      const first = yield* Effect.fork(Stream.runHead(Files.watch("./", { onReady })))
      yield* Deferred.await(ready)
      yield* Files.makeDirectory("new")
      expect(yield* Fiber.join(first)).toEqual(Option.some({ type: "Create", path: `${root}new/` }))
    }),
  )

  it.live("fails for what is not there", () =>
    inTree({}, function* () {
      expect(yield* reason(Stream.runDrain(Files.watch("no")))).toBe("NotFound")
    }),
  )
})

it.effect("a watch of a root in memory hears of its new mode", () =>
  inMemory({}, { uid: 0 }, function* () {
    const ready = yield* Deferred.make<void>()
    const onReady = () => void Effect.runSync(Deferred.succeed(ready, undefined))
    const first = yield* Effect.fork(Stream.runHead(Files.watch("/", { onReady })))
    yield* Deferred.await(ready)
    yield* Files.chmod("/", 0o700)
    expect(yield* Fiber.join(first)).toMatchObject({ value: { type: "Update", path: "/" } })
  }),
)
