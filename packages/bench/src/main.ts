/** `npm run bench -- [group…]` runs the named groups, or all. A run of all redraws the chart in the docs. */
import { readdirSync, writeFileSync } from "node:fs"
import { cpus } from "node:os"
import { join } from "node:path"
import { chart } from "./chart.js"
import { checkout, type Groups } from "./group.js"
import type { Result } from "./race.js"

const groups: Groups = {}
for (const file of readdirSync(new URL("work", import.meta.url)).filter((name) => name.endsWith(".ts"))) {
  const work: { readonly groups?: Groups } = await import(`./work/${file}`)
  Object.assign(groups, work.groups)
}

const chosen = process.argv.slice(2)
const unknown = chosen.find((name) => !Object.hasOwn(groups, name))
if (unknown !== undefined) {
  console.error(`There is no group "${unknown}". Choose from: ${Object.keys(groups).join(", ")}.`)
  process.exit(2)
}

const line = ({ ourTime, peer, peerTime, target, work }: Result): string => {
  const ratio = ourTime / peerTime
  const times = `${ourTime.toFixed(1).padStart(7)} ms ${peerTime.toFixed(1).padStart(7)} ms`
  return `${work.padEnd(40)} ${ratio.toFixed(2)} ${ratio <= target ? "<=" : " >"} ${target.toFixed(2)} ${times}  ${peer}`
}

console.log(`Node ${process.version}, ${process.platform}, ${cpus().length} x ${cpus()[0].model}\n`)
console.log(`${"Work".padEnd(39)} ratio  target       ours       peer`)
const results: Array<Result> = []
for (const name of chosen.length > 0 ? chosen : Object.keys(groups)) {
  for await (const found of groups[name]()) {
    if ("work" in found) results.push(found)
    console.log("work" in found ? line(found) : found.join(": "))
  }
}
if (chosen.length === 0) writeFileSync(join(checkout, "docs/performance.svg"), chart(results))
