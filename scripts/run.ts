import { spawn } from "node:child_process"
import { mkdtempSync, realpathSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"

export interface Outcome {
  readonly ok: boolean
  readonly stdout: string
  readonly stderr: string
}

// What npm and vitest tell their children would make a fresh folder behave like this checkout.
const inherited = /^(npm_(package|lifecycle|config_local_prefix)|INIT_CWD|VITEST|NODE_PATH|NODE_ENV|FORCE_COLOR)/

/** Runs a program to its end, or for ten minutes. */
export const attempt = (cwd: string, command: string, ...args: ReadonlyArray<string>): Promise<Outcome> =>
  new Promise((resolve, reject) => {
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)))
    const child = spawn(command, args, { cwd, env, stdio: ["ignore", "pipe", "pipe"], timeout: 600_000 })
    let stdout = ""
    let stderr = ""
    child.stdout.setEncoding("utf8").on("data", (text) => (stdout += text))
    child.stderr.setEncoding("utf8").on("data", (text) => (stderr += text))
    child.on("error", reject).on("close", (code) => resolve({ ok: code === 0, stdout, stderr }))
  })

/** What a program prints. Rejects if it fails. */
export const run = async (cwd: string, command: string, ...args: ReadonlyArray<string>): Promise<string> => {
  const { ok, stdout, stderr } = await attempt(cwd, command, ...args)
  if (!ok) throw new Error(`${[command, ...args].join(" ")} failed in ${cwd}\n${stdout}${stderr}`)
  return stdout
}

/** A new directory outside the checkout, for the caller to remove. */
export const makeScratch = (purpose: string): string => realpathSync(mkdtempSync(join(tmpdir(), `pathkit-${purpose}-`)))
