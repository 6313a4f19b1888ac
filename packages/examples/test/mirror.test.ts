import { describe, expect, it } from "@effect/vitest"
import { Effect, Fiber, Layer, Queue } from "effect"
import { Files } from "effect-pathkit"
import { MemoryFs } from "effect-pathkit/memory"
import { itOnMemoryAndDisk } from "effect-pathkit/vitest"
import { bar } from "../src/mirror/bar.js"
import { command } from "../src/mirror/command.js"

const bucket = () => Layer.fresh(MemoryFs.layer({ "/site/a.txt": "from the bucket" }))

const run = (...args) =>
  Effect.gen(function* () {
    const [printed, warned, bars] = [[], [], []]
    const into = (list) => (item) => Effect.sync(() => list.push(item))
    const progress = (soFar) => into(bars)(bar(soFar))
    const code = yield* command(args, { print: into(printed), warn: into(warned), progress, bucket })
    return { code, printed, warned, bars }
  })

const trees = { "from/a.txt": "new!", "from/b.txt": "b", "to/a.txt": "old", "to/stray.txt": "" }

describe("the mirror", () => {
  itOnMemoryAndDisk("lists what it did, and has nothing to do the second time", trees, () =>
    Effect.gen(function* () {
      const { bars, code, printed } = yield* run("from", "to", "--delete")
      expect(printed).toEqual([
        "+ b.txt",
        "~ a.txt",
        "- stray.txt",
        "1 added, 1 changed, 1 removed, 0 unchanged; 5 bytes",
      ])
      expect([code, bars.at(-1)]).toEqual([0, `[${"#".repeat(30)}] 100%  2 of 2 files`])
      expect((yield* run("from", "to")).printed).toEqual(["0 added, 0 changed, 0 removed, 2 unchanged; 0 bytes"])
    }),
  )

  itOnMemoryAndDisk("changes nothing in a dry run", trees, () =>
    Effect.gen(function* () {
      expect((yield* run("--dry-run", "from", "to")).printed.at(-1)).toMatch(/^Dry run: 1 added, 1 changed, 0 removed/)
      expect(yield* Files.readText("to/a.txt")).toBe("old")
    }),
  )

  itOnMemoryAndDisk("takes a bucket on either side", trees, () =>
    Effect.gen(function* () {
      expect((yield* run("from", "s3://www/site/")).printed.slice(0, 2)).toEqual(["+ b.txt", "~ a.txt"])
      yield* run("s3://www/site", "to")
      expect(yield* Files.readText("to/a.txt")).toBe("from the bucket")
    }),
  )

  itOnMemoryAndDisk("deletes nothing for a prefix that is missing, or that climbs out of the bucket", trees, () =>
    Effect.gen(function* () {
      const missing = yield* run("s3://www/sight", "to", "--delete")
      expect([missing.code, missing.warned]).toEqual([1, [expect.stringContaining("s3://www/sight")]])
      expect((yield* run("s3://www/../www/site", "to", "--delete")).code).toBe(1)
      expect(yield* Files.exists("to/stray.txt")).toBe(true)
    }),
  )

  it.live("follows its source with --watch", () =>
    Effect.gen(function* () {
      const lines = yield* Queue.unbounded()
      const print = (line) => Queue.offer(lines, line)
      const world = { print, warn: print, progress: () => Effect.void, bucket }
      const watching = yield* Effect.fork(command(["from", "to", "--watch"], world))
      yield* Queue.takeN(lines, 3)
      yield* Files.writeText("from/c.txt", "c")
      expect(yield* Queue.take(lines)).toBe("+ c.txt")
      yield* Fiber.interrupt(watching)
    }).pipe(Effect.provide(MemoryFs.layer(trees))),
  )

  it.effect.each([[["a"]], [["a", "b", "c"]], [["a", "--force"]], [["a", "s3://"]], [["a", "gs://b"]]])(
    "refuses the arguments %j",
    ([args]) =>
      Effect.map(Effect.provide(run(...args), MemoryFs.layer({ "a/f": "" })), ({ code, warned }) =>
        expect([code, warned]).toEqual([2, [expect.stringMatching(/^Usage/)]]),
      ),
  )
})
