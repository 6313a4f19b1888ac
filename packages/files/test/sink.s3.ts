import { describe, expect, it } from "@effect/vitest"
import { s3BackEnds } from "@pathkit/harness/s3/backEnds"
import { Effect, Stream } from "effect"
import * as Files from "../src/Files.js"

describe.each(s3BackEnds)("a sink on $name", ({ withTree }) => {
  it.live("leaves the old object unless its stream ends well", () =>
    withTree({ f: "old" }, (root) =>
      Effect.gen(function* () {
        const file = `${root}f`
        const after = (rest: Stream.Stream<never, string>) =>
          Stream.run(Stream.concat(Stream.make("new"), rest), Files.sink(file))
        expect(yield* Effect.flip(after(Stream.fail("no")))).toBe("no")
        yield* Effect.timeoutOption(after(Stream.never), "200 millis")
        expect(yield* Effect.flip(Stream.run(Stream.make("a"), Files.sink(file, { exclusive: true })))).toMatchObject({
          reason: "AlreadyExists",
        })
        expect(yield* Files.readText(file)).toBe("old")
        yield* after(Stream.empty)
        yield* Stream.run(Stream.make("er"), Files.sink(file, { append: true }))
        expect(yield* Files.readText(file)).toBe("newer")
      }),
    ),
  )

  it.live("makes a file and its parents for an empty stream", () =>
    withTree({}, (root) =>
      Effect.gen(function* () {
        yield* Stream.run(Stream.empty, Files.sink(`${root}d/f`, { parents: true }))
        expect(yield* Files.hash(`${root}d/f`, { algorithm: "md5" })).toBe("d41d8cd98f00b204e9800998ecf8427e")
      }),
    ),
  )
})
