import { Effect } from "effect"
import { MemoryFs } from "effect-pathkit/memory"
import { Conformance } from "effect-pathkit/testing"
import { writeFileSync } from "node:fs"
import { files } from "./files.js"
import { programs } from "./programs.js"
import { type Cases, outcomesOf, run } from "./suite.js"
import { trees } from "./trees.js"
import { excuse } from "./wineFaults.js"

const conformance: Cases = Object.fromEntries(
  Conformance.checks().map((check) => [
    check.name,
    async () => (await excuse(check.name)) ?? (await run(check.run)).detail,
  ]),
)

const inMemory: Cases = {
  "passes with Windows rules": () =>
    run(Effect.provide(Effect.asVoid(Conformance.run()), MemoryFs.layer({}, { rules: "windows" }))),
}

const groups = { "Conformance on disk": conformance, "Conformance in memory": inMemory, files, trees, programs }
const outcomes = []
for (const [group, cases] of Object.entries(groups)) outcomes.push(...(await outcomesOf(group, cases)))
writeFileSync(new URL("outcomes.json", import.meta.url), JSON.stringify(outcomes))
process.exit()
