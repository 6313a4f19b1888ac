/** `npm run bench -- [group…]` runs the named groups, or all. A run of all redraws the chart in the docs. */
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs"
import { cpus, tmpdir } from "node:os"
import { join } from "node:path"
import { fileURLToPath } from "node:url"
import { chart } from "./chart.js"
import { bundle, type Finding, scale, stalls } from "./health.js"
import type { Result } from "./race.js"
import { filePaths, writeTree } from "./trees.js"
import { files } from "./work/files.js"
import { importing } from "./work/importing.js"
import { memory } from "./work/memory.js"
import { paths } from "./work/paths.js"
import { globs, ignores, walks } from "./work/walking.js"

const checkout = fileURLToPath(new URL("../../../", import.meta.url))
const modules = join(checkout, "node_modules")
const scratch = realpathSync(mkdtempSync(join(tmpdir(), "pathkit-bench-")))
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }))
process.on("SIGINT", () => process.exit(130))

const names = filePaths(50_000)
let generated: string | undefined
const tree = (): string => (generated ??= writeTree(join(scratch, "tree"), names))

const groups: Record<string, () => ReadonlyArray<AsyncIterable<Result | Finding>>> = {
  walk: () => [walks("generated", tree()), walks("node_modules", modules)],
  glob: () => [
    globs("generated", tree(), ["src/**/*.ts", "{lib,util}/*/test/**/*.json", "docs/*.md", "!src/dist/**"]),
    globs("node_modules", modules, [
      "{es,ts,v}*/package.json",
      "@effect/*/src/**/*.ts",
      "effect/dist/{esm,dts}/**/S*",
      "!**/internal/**",
    ]),
  ],
  gitignore: () => [ignores(writeTree(join(scratch, "repository"), names), names)],
  memory: () => [memory(names, scratch)],
  path: () => [paths(names)],
  files: () => [files(scratch)],
  import: () => [importing()],
  stall: () => [stalls(tree())],
  scale: () => [scale(tree(), names.length, scratch)],
  bundle: () => [bundle()],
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
  for (const measures of groups[name]()) {
    for await (const found of measures) {
      if ("work" in found) results.push(found)
      console.log("work" in found ? line(found) : found.join(": "))
    }
  }
}
if (chosen.length === 0) writeFileSync(join(checkout, "docs/performance.svg"), chart(results))
