/** Windows' own build of Node, under Wine. */
import { spawn } from "node:child_process"
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, renameSync, rmSync } from "node:fs"
import { homedir } from "node:os"
import { dirname, join } from "node:path"
import { run } from "../run.js"

const release = "20.20.0"

const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "effect-pathkit")

/** A `node.exe` with npm beside it. */
export const node: string = process.env.PATHKIT_WINDOWS_NODE ?? join(cache, `node-${release}-win-64`, "node.exe")

export const fetchNode = async (): Promise<void> => {
  if (existsSync(node) || process.env.PATHKIT_WINDOWS_NODE) return
  const partial = `${dirname(node)}.${process.pid}`
  mkdirSync(cache, { recursive: true })
  try {
    const from = ["--platform", "win-64", "--override-channels", "-c", "conda-forge"]
    await run(cache, "micromamba", "create", "-y", "-p", partial, ...from, `nodejs=${release}`)
    if (!existsSync(node)) renameSync(partial, dirname(node))
  } finally {
    rmSync(partial, { recursive: true, force: true })
  }
}

let calls = 0

/** What a program of Wine's prints, in the installation `prefix`. Wine gives EBADF for a Unix pipe, so files stand in. */
export const inPrefix = (prefix: string, cwd: string, program: string, ...args: Array<string>): Promise<string> =>
  new Promise((resolve, reject) => {
    const files = ["out", "err"].map((name) => `${prefix}-${process.pid}-${++calls}.${name}`)
    const [out, err] = files.map((file) => openSync(file, "w"))
    const env = {
      PATH: process.env.PATH,
      HOME: dirname(prefix),
      LANG: "C.UTF-8",
      WINEPREFIX: prefix,
      WINEARCH: "win64",
      WINEDEBUG: "-all",
      // No offer to download Mono or Gecko, no desktop menus, and no debugger to wait on a crash.
      WINEDLLOVERRIDES: "mscoree=;mshtml=;winemenubuilder.exe=d;winedbg.exe=d",
    }
    const child = spawn(program, args, { cwd, env, stdio: ["ignore", out, err], timeout: 300_000 })
    for (const fd of [out, err]) closeSync(fd)
    child.on("error", reject).on("exit", (code) => {
      const [stdout, stderr] = files.map((file) => readFileSync(file, "utf8"))
      if (code === 0) resolve(stdout)
      else reject(new Error(`${[program, ...args].join(" ")} failed in ${cwd}\n${stdout}${stderr}`))
    })
  })
