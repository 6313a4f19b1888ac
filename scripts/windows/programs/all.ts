import { Effect, type Layer } from "effect"
import type { Fs } from "effect-pathkit"
import { MemoryFs } from "effect-pathkit/memory"
import { NodeFs } from "effect-pathkit/node"
import { Conformance } from "effect-pathkit/testing"
import { writeFileSync } from "node:fs"
import { files } from "./files.js"
import { locks } from "./locks.js"
import { programs } from "./programs.js"
import { type Cases, outcomesOf, run } from "./suite.js"
import { trees } from "./trees.js"
import { excuse } from "./wineFaults.js"

const conformance = (layer: Layer.Layer<Fs.Services>): Cases =>
  Object.fromEntries(
    Conformance.checks().map((check) => [
      check.name,
      async () => (await excuse(check.name)) ?? (await run(Effect.provide(check.run, layer))).detail,
    ]),
  )

const inMemory: Cases = {
  "passes with Windows rules": () =>
    run(Effect.provide(Effect.asVoid(Conformance.run()), MemoryFs.layer({}, { rules: "windows" }))),
}

const groups = {
  "Conformance on disk": conformance(NodeFs.layer),
  "Conformance by blocking calls": conformance(NodeFs.layerBlocking),
  "Conformance in memory": inMemory,
  files,
  trees,
  locks,
  programs,
}
const outcomes = []
for (const [group, cases] of Object.entries(groups)) outcomes.push(...(await outcomesOf(group, cases)))
writeFileSync(new URL("outcomes.json", import.meta.url), JSON.stringify(outcomes))
process.exit()
