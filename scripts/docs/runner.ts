/**
 * Runs the programs that its arguments name, in turn, each in the directory that holds it. It prints a NUL after each
 * that ends well, and exits at the first that does not. Sharing a process saves loading Effect for each.
 */
import { dirname } from "node:path"
import { pathToFileURL } from "node:url"

const seconds = 60

const idle = (): Promise<unknown> => new Promise((resolve) => process.once("beforeExit", resolve))

for (const program of process.argv.splice(2)) {
  process.chdir(dirname(program))
  const limit = setTimeout(() => {
    throw new Error(`still running after ${seconds} seconds`)
  }, seconds * 1000).unref()
  await import(pathToFileURL(program).href)
  // It may have started work that it does not await. The immediate revives a loop that has already been idle.
  setImmediate(() => {})
  await idle()
  clearTimeout(limit)
  if (process.exitCode) break
  process.stdout.write("\0")
}
