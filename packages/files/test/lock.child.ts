/** The processes of `lock.processes.test.ts`. */
import * as NodeFs from "@pathkit/node/NodeFs"
import { Effect, Schema } from "effect"
import { writeSync } from "node:fs"
import * as Files from "../src/Files.js"

const say = (line: string) => Effect.sync(() => writeSync(1, `${line}\n`))

/** Adds `count` names to the list in `file`, and reports each that is acknowledged. With `die`, it is killed in the next. */
const update = (file: string, name: string, count: string, die?: string) =>
  Effect.gen(function* () {
    const add = (change: (all: ReadonlyArray<string>) => ReadonlyArray<string>) =>
      Files.modifyJson(file, Schema.Array(Schema.String), change, { lock: { stale: 300 }, initial: [], indent: 0 })
    for (let index = 0; index < Number(count); index++) {
      yield* Effect.retry(
        add((all) => [...all, `${name}.${index}`]),
        { while: ({ reason }) => reason === "Busy" },
      )
      yield* say(`${name}.${index}`)
    }
    if (die) yield* add((all) => (process.kill(process.pid, "SIGKILL"), all))
  })

const print = (link: string) =>
  Effect.all([say("before"), Files.writeJson(link, Schema.Number, 1), say("after")], { discard: true })

const [role, ...rest] = process.argv.slice(2) as [string, string, string, string]
await Effect.runPromise(Effect.provide(role === "update" ? update(...rest) : print(rest[0]), NodeFs.layer))
