/** In a process of its own, since it changes the working directory. */
import { nodeExecutor } from "@pathkit/harness/version/commands"
import * as NodeFs from "@pathkit/node/NodeFs"
import { Effect, Layer } from "effect"
import * as fs from "node:fs"
import * as Process from "../src/Process.js"

export const afterRenameAndRemoval = () =>
  Effect.gen(function* () {
    fs.mkdirSync("old")
    process.chdir("old")
    const old = process.cwd()
    fs.renameSync(old, `${old}er`)
    const renamed = yield* Process.run("pwd", ["-P"])
    fs.rmdirSync(`${old}er`)
    return [renamed.slice(old.length), yield* Process.run("echo", ["still"])]
  }).pipe(Effect.provide(Layer.provideMerge(nodeExecutor, NodeFs.layer)))
