import * as Files from "@pathkit/files/Files"
import { disk } from "@pathkit/harness/backEnds"
import { nodeExecutor } from "@pathkit/harness/version/commands"
import { Effect, Stream } from "effect"
import { spawnSync } from "node:child_process"
import { textOf } from "../src/process/collect.js"

/** Runs `body` with real programs, in a new working directory that holds `tree`. */
export const onDisk: typeof disk.withTree = (tree, body) =>
  disk.withTree(tree, (root) => Effect.provide(Files.withCwd(root)(Effect.scoped(body(root))), nodeExecutor))

/** The first that a program says. The scripts here say something once they are ready. */
export const firstWords = (child) => textOf(Stream.take(child.stdout, 1))

/** A zombie does not count: in a container, nothing may ever reap it. */
export const isAlive = (pid: number): boolean => {
  if (process.platform === "linux")
    return /^\d+ \(.*\) [^Z]/.test(spawnSync("cat", [`/proc/${pid}/stat`]).stdout.toString())
  return /^\s*[^Z\s]/.test(spawnSync("ps", ["-o", "stat=", "-p", String(pid)]).stdout.toString())
}
