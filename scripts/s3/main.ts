/**
 * Runs the `*.s3.ts` tests against real servers, and hands its arguments on to vitest. With `--exec` first, it runs the
 * rest as a command instead. Either finds the servers in `PATHKIT_S3`.
 */
import { spawn } from "node:child_process"
import { once } from "node:events"
import { withServers } from "./servers.js"

const args = process.argv.slice(2)
const vitest = [process.execPath, "node_modules/vitest/vitest.mjs", "run", "--workspace", "scripts/s3/workspace.ts"]
const [program, ...rest] = args[0] === "--exec" ? args.slice(1) : [...vitest, ...args]

process.exitCode = await withServers(async (env) => {
  const child = spawn(program, rest, { env, stdio: "inherit" })
  process.once("exit", () => child.kill())
  const [code] = await once(child, "exit")
  return code ?? 1
})
