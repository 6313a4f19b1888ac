import { describe, expect, it } from "@effect/vitest"
import { differential } from "@pathkit/harness/model/differential"
import { temporaryDirectory } from "@pathkit/harness/temporaryDirectory"
import { FileSystem, nodeFileSystem } from "@pathkit/harness/version/standard"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as NodeFs from "@pathkit/node/NodeFs"
import { Effect, type Layer, type Scope } from "effect"
import { generate, side } from "./steps.js"

const sequences = Number(process.env.STANDARD_SEQUENCES ?? 25)

const sideOn = (layer: Layer.Layer<FileSystem.FileSystem, unknown>, root: Effect.Effect<string, never, Scope.Scope>) =>
  Effect.map(Effect.all([Effect.provide(FileSystem.FileSystem, layer), root]), ([fs, root]) =>
    side(fs, root.slice(0, -1)),
  )

describe.each([
  { name: "disk", seed: 0, actual: sideOn(NodeFs.layer, temporaryDirectory) },
  { name: "memory", seed: 100_000, actual: sideOn(MemoryFs.layer({ "/test": {} }), Effect.succeed("/test/")) },
])("the standard FileSystem on $name", ({ actual, seed }) => {
  it.live.skipIf(process.platform !== "linux" || process.umask() !== 0o022)(
    "gives the results, the error reasons and the tree that NodeFileSystem gives (on Linux, with umask 022)",
    () =>
      Effect.map(
        differential(
          { generate, sides: Effect.all({ expected: sideOn(nodeFileSystem, temporaryDirectory), actual }) },
          { seed, sequences, length: 35 },
        ),
        (report) => expect(report).toEqual({ operations: sequences * 35 }),
      ),
    Math.max(60_000, sequences * 1000),
  )
})
