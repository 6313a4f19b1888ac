/** Runs the tests of this folder, and hands its arguments on to vitest. */
import { spawnSync } from "node:child_process"
import { join } from "node:path"
import { root } from "../build/entries.js"

const vitest = join(root, "node_modules/vitest/vitest.mjs")
const args = [vitest, "run", "--root", join(root, "scripts/windows"), ...process.argv.slice(2)]
process.exitCode = spawnSync(process.execPath, args, { stdio: "inherit" }).status ?? 1
