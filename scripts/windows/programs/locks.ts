import { Effect } from "effect"
import { Files } from "effect-pathkit"
import { deepStrictEqual as equal } from "node:assert"
import { type ChildProcess, spawn } from "node:child_process"
import { once } from "node:events"
import * as fs from "node:fs"
import { type Cases, put, reasonOf, run, text } from "./suite.js"

/** Another process, which runs `body` with `Effect`, `Files` and `run` in scope. */
const rival = (body: string): ChildProcess => {
  const imports = `import { Effect, Files, run } from "${new URL("rival.mjs", import.meta.url)}"`
  return spawn(process.execPath, ["--input-type=module", "-e", `${imports}; ${body}`], { stdio: "pipe" })
}

export const locks: Cases = {
  "loses no update among fibers and processes": async () => {
    put({ count: "0" })
    const add = Files.modify(".\\count", (count) => `${Number(count) + 1}`, { lock: true })
    const other = rival(`console.log("ready"); for (let n = 0; n < 10; n++)
      await run(Files.modify("count", (count) => String(Number(count) + 1), { lock: true }))`)
    const ended = once(other, "exit")
    await once(other.stdout!, "data")
    await run(Effect.all(Array<typeof add>(10).fill(add), { concurrency: 3 }))
    equal([(await ended)[0], text("count"), fs.readdirSync(".")], [0, "20", ["count"]])
  },
  "is Busy while the holder lives, and is taken over once that is killed": async () => {
    const options = { stale: 2000 }
    const holder = rival(`setInterval(() => {}, 1000)
      await run(Files.withLock("job", { stale: 2000 })(Effect.flatMap(Effect.log("held"), () => Effect.never)))`)
    try {
      await once(holder.stdout!, "data")
      equal(await reasonOf(Files.withLock("job", { ...options, wait: 3000 })(Effect.void)), "Busy")
    } finally {
      holder.kill()
    }
    equal(await reasonOf(Files.withLock("job", { ...options, wait: 20_000 })(Effect.void)), "a success")
    equal(fs.readdirSync("."), [])
  },
  "writes exclusively": async () => {
    const writes = ["a", "b"].map((contents) => reasonOf(Files.writeAtomic("f", contents, { exclusive: true })))
    equal([(await Promise.all(writes)).sort(), fs.readdirSync(".")], [["AlreadyExists", "a success"], ["f"]])
  },
}
