/** What Wine gets wrong, each shown with plain `node:fs`. A check is excused only for as long as its probe finds the fault. */
import * as fs from "node:fs"
import { setTimeout as sleep } from "node:timers/promises"
import { inNewDirectory, put } from "./suite.js"

interface Fault {
  readonly what: string
  readonly shows: () => boolean | Promise<boolean>
  /** How the names of the checks that it breaks begin. */
  readonly checks: ReadonlyArray<string>
}

const faults: ReadonlyArray<Fault> = [
  {
    what: "making a symbolic link does nothing",
    shows: () => {
      put({ f: "" })
      fs.symlinkSync("f", "l")
      return !fs.readdirSync(".").includes("l")
    },
    checks: [
      "symlink: a relative target",
      "symlink: refuses a taken name",
      "symlink: a loop",
      "lstat: sees a link",
      "open: creates through a dangling link",
      "unlink, rename, removeDirectory: act on a link",
      "realPath: resolves a link",
    ],
  },
  {
    what: "a rename that changes only the case does nothing",
    shows: () => {
      put({ name: "" })
      fs.renameSync("name", "NAME")
      return fs.readdirSync(".").includes("name")
    },
    checks: ["names: case is ignored, but kept"],
  },
  {
    what: "atime is not kept",
    shows: () => {
      put({ f: "" })
      fs.utimesSync("f", 1e9, 1.1e9)
      return fs.statSync("f").atimeMs !== 1e12
    },
    checks: ["utimes: sets the times"],
  },
  {
    what: "a recursive watch misses directories that were there before it",
    shows: async () => {
      fs.mkdirSync("d")
      let heard = false
      const watcher = fs.watch(process.cwd(), { recursive: true }, (_, name) => (heard ||= name === "d\\f"))
      await sleep(250)
      fs.writeFileSync("d/f", "x")
      await sleep(1000)
      watcher.close()
      return !heard
    },
    checks: ["watch: with recursive"],
  },
]

/** Why the check of this name cannot pass here, if it cannot. */
export const excuse = async (name: string): Promise<string | undefined> => {
  const fault = faults.find(({ checks }) => checks.some((start) => name.startsWith(start)))
  return fault && (await inNewDirectory(fault.shows)) ? `under Wine, ${fault.what}` : undefined
}
