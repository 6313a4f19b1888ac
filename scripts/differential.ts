/**
 * Holds MemoryFs against the real disk for as many random calls as you ask, on Linux.
 *
 *   npx tsx scripts/differential.ts [--operations 1000000] [--seed 1] [--as self|user|guest] [--no-atime]
 *
 * `user` and `guest` need root. `user` gives root up for good. `guest` changes only the effective uid, so that each
 * sequence can start among the files of another user.
 */
import { differential } from "@pathkit/harness/model/differential"
import { twin } from "@pathkit/harness/model/twin"
import * as Effect from "effect/Effect"
import { parseArgs } from "node:util"

const { values } = parseArgs({
  options: {
    operations: { type: "string", default: "1000000" },
    seed: { type: "string", default: "1" },
    as: { type: "string", default: "self" },
    "no-atime": { type: "boolean", default: false },
  },
})

// Half of the calls fail, and nobody reads their stacks.
Error.stackTraceLimit = 0

const length = 500
const other = 54321
const [operations, seed] = [Number(values.operations), Number(values.seed)]

const stop = (message: string): never => {
  console.error(message)
  process.exit(1)
}

if (process.platform !== "linux") stop("MemoryFs is a model of Linux, so this comparison runs only there.")
if (!(operations > 0) || !Number.isInteger(seed)) stop("--operations and --seed take whole numbers.")
if (!["self", "user", "guest"].includes(values.as)) stop("--as takes self, user or guest.")
if (values.as !== "self") {
  if (process.getuid!() !== 0) stop(`--as ${values.as} needs root.`)
  process.setgroups!([other + 1])
}
if (values.as === "user") {
  process.setgid!(other)
  process.setuid!(other)
}

const model = twin({ accessTimes: !values["no-atime"], ...(values.as === "guest" && { actAs: other }) })
const report = await Effect.runPromise(differential(model, { seed, length, sequences: Math.ceil(operations / length) }))
console.log(`${report.operations} operations agreed.`)
if (report.difference) stop(report.difference)
