/** `npm run docs:check [-- file…]`: every `ts` block and every `@example`, or those of the given files. */
import { relative, resolve } from "node:path"
import { root } from "../build/entries.js"
import { check } from "./check.js"
import { documentedFiles, snippetsIn } from "./snippets.js"

const named = process.argv.slice(2).map((file) => resolve(process.env.INIT_CWD ?? ".", file))
const snippets = (named.length > 0 ? named : documentedFiles()).flatMap(snippetsIn)
const faults = await check(snippets)

for (const { snippet, line, message } of faults) {
  console.error(`${relative(root, snippet.file)}:${line}: ${message.replaceAll("\n", "\n    ")}\n`)
}
const right = snippets.length - new Set(faults.map(({ snippet }) => snippet)).size
console.log(`${right} of ${snippets.length} snippets compile and run.`)
if (faults.length > 0) process.exitCode = 1
