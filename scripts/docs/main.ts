/** `npm run docs:check [-- file…]`: every `ts` block, `@example` and link, or those of the given files. */
import { relative, resolve } from "node:path"
import { root } from "../build/entries.js"
import { check } from "./check.js"
import { deadLinks } from "./links.js"
import { documentedFiles, snippetsIn, versionsOf } from "./snippets.js"

const named = process.argv.slice(2).map((file) => resolve(process.env.INIT_CWD ?? ".", file))
const files = named.length > 0 ? named : documentedFiles()
const snippets = files.flatMap(snippetsIn)
const faults = await check(snippets)

for (const { snippet, version, line, message } of faults) {
  console.error(`${relative(root, snippet.file)}:${line} (${version}): ${message.replaceAll("\n", "\n    ")}\n`)
}
const right = snippets.length - new Set(faults.map(({ snippet }) => snippet)).size
console.log(`${right} of ${snippets.length} snippets compile and run on both versions of Effect.`)

const unpaired = [...new Set(snippets.map(({ file }) => file))].filter((file) => {
  const on = snippets.filter((snippet) => snippet.file === file).flatMap(versionsOf)
  return on.filter((version) => version === "v3").length * 2 !== on.length
})
for (const file of unpaired) console.error(`${relative(root, file)}: an example for one version has none for the other`)

const dead = files.filter((file) => file.endsWith(".md")).flatMap((page) => deadLinks(page).map((link) => [page, link]))
for (const [page, link] of dead) console.error(`${relative(root, page)}: ${link} leads nowhere`)
if (faults.length + unpaired.length + dead.length > 0) process.exitCode = 1
