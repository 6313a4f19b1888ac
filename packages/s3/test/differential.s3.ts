import { describe, expect, it } from "@effect/vitest"
import { Driver } from "@pathkit/driver/Driver"
import { calls } from "@pathkit/harness/model/calls"
import { differential } from "@pathkit/harness/model/differential"
import { driverSide } from "@pathkit/harness/model/driverSide"
import { servers, storeOn } from "@pathkit/harness/s3/servers"
import { makeDriver } from "@pathkit/memory/driver"
import { Context, Effect, Layer } from "effect"

const files = { "_/_/_/a/a": "x".repeat(5000), "_/_/_/a/b/c": "deep", "_/_/_/b": "text", "_/_/_/d/a": "" }
const box = { top: "/_/", root: "/_/_/_/" }
const sequences = Number(process.env.PATHKIT_SEQUENCES ?? 5)

const draw = calls({
  ids: [],
  present: ["a/b/c", "a/b/", "a/a", "a/", "d/a", "d/"],
  without: ["link", "symlink", "chmod", "chown", "utimes"],
})

/** No modes; and where a file may be written afresh, no handle only reads, since that one would keep its version. */
const generate = (random) => {
  const [next, truncates] = [draw(random), random.chance(0.5)]
  const fitted = (options) => ({ ...options, mode: undefined, ...(truncates ? { write: true } : { truncate: false }) })
  return (lastResult) => {
    // On MinIO the name of a marker holds 246 bytes.
    const call = next(lastResult).map((part) => part?.replace?.(/(?<!n)n{255}(?!n)/g, "n".repeat(246)) ?? part)
    if (call[0] === "open") return [call[0], call[1], fitted(call[2]), call[3]]
    if (call[0] === "writeFile") return [call[0], call[1], call[2], fitted(call[3])]
    return call[0] === "makeDirectory" ? [call[0], call[1], undefined] : call
  }
}

describe.each(servers)("on $name", (server) => {
  const sides = Effect.gen(function* () {
    const store = storeOn(server)
    yield* Effect.promise(() => store.raw.put(files))
    const s3 = Context.get(yield* Layer.build(store.layer), Driver)
    const memory = yield* makeDriver(files)
    const detail = { directoryTimes: false }
    return { expected: yield* driverSide(memory, box, detail), actual: yield* driverSide(s3, box, detail) }
  })

  it.live(
    "random sequences of calls give the same as in memory",
    () =>
      Effect.gen(function* () {
        const report = yield* differential({ generate, sides }, { seed: 1, sequences, length: 150 })
        expect(report.difference).toBeUndefined()
        expect(report.operations).toBe(sequences * 150)
      }),
    sequences * 60_000,
  )
})
