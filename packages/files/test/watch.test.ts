import { describe, expect, it } from "@effect/vitest"
import { reason, scenes } from "@pathkit/harness/scene"
import { Deferred, Effect, Fiber, Option, Stream } from "effect"
import * as Files from "../src/Files.js"

describe.each(scenes)("watch on $name", ({ inTree }) => {
  it.live("gives a directory's path as an AbsDir, also once it is removed", () =>
    inTree({ "a/old": {} }, function* (root) {
      const seen = new Set<string>()
      const events = Files.watch("./", { recursive: true })
      yield* Effect.fork(
        Stream.runForEach(events, ({ path, type }) =>
          Effect.sync(() => seen.add(`${type} ${path.slice(root.length)}`)),
        ),
      )
      const until = (event: string, nudge: Effect.Effect<unknown, unknown, Files.Files> = Effect.void) =>
        Effect.gen(function* () {
          for (let tries = 0; tries < 1000 && !seen.has(event); tries++)
            yield* Effect.flatMap(nudge, () => Effect.sleep(10))
          expect([...seen]).toContain(event)
        })
      yield* until("Update a/f", Files.writeText("a/f", "x"))
      yield* Files.makeDirectory("a/new")
      yield* until("Create a/new/")
      yield* Effect.forEach(["a/new", "a/old", "a/f"], (path) => Files.remove(path))
      for (const path of ["a/new/", "a/old/", "a/f"]) yield* until(`Remove ${path}`)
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
