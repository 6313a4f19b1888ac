/**
 * `npm run bench -- [group…]` runs the named groups, or all. A run of all redraws the chart in the docs. Each group has a
 * process of its own, so that none inherits the heap or the compiled code of another.
 */
import { fork } from "node:child_process"
import { once } from "node:events"
import { readdirSync, writeFileSync } from "node:fs"
import { cpus } from "node:os"
import { join } from "node:path"
import { chart } from "./chart.js"
import { checkout, type Finding, type Groups, scratch } from "./group.js"
import type { Result } from "./race.js"

/** The file of each group. */
const files = new Map<string, string>()
for (const name of readdirSync(new URL("work", import.meta.url)).filter((name) => name.endsWith(".ts"))) {
  const file = new URL(`work/${name}`, import.meta.url).href
  const { groups }: { readonly groups?: Groups } = await import(file)
  for (const group of Object.keys(groups ?? {})) files.set(group, file)
}

const chosen = process.argv.slice(2)
const unknown = chosen.find((name) => !files.has(name))
if (unknown !== undefined) {
  console.error(`There is no group "${unknown}". Choose from: ${[...files.keys()].join(", ")}.`)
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
for (const name of chosen.length > 0 ? chosen : files.keys()) {
  const env = { ...process.env, PATHKIT_BENCH_SHARED: scratch }
  const child = fork(new URL("runGroup.ts", import.meta.url), [files.get(name)!, name], { env })
  child.on("message", (found: Result | Finding) => {
    if ("work" in found) results.push(found)
    console.log("work" in found ? line(found) : found.join(": "))
  })
  const [code] = await once(child, "close")
  if (code !== 0) process.exitCode = 1
}
if (chosen.length === 0 && !process.exitCode) writeFileSync(join(checkout, "docs/performance.svg"), chart(results))
