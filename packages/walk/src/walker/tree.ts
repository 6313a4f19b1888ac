import type { Driver } from "@pathkit/driver/Driver"
import { ifPresent } from "@pathkit/driver/errors/recover"
import * as Batches from "@pathkit/seam/Batches"
import * as Effect from "effect/Effect"
import type { Entry } from "../entry.js"
import type { Tree } from "../Tree.js"
import { assemble } from "../tree/assemble.js"
import { walkFrom } from "./engine.js"
import { type AnyOptions, toPlan } from "./options.js"
import { findRoot } from "./root.js"
import type { Work } from "./walk.js"

export const walkTree = (driver: Driver, input: string, options: AnyOptions = {}): Work<Tree> =>
  Effect.gen(function* () {
    const plan = yield* toPlan(input, { ...options, order: "pre" })
    const root = yield* findRoot(driver, input)
    const walked = (yield* Batches.collect(walkFrom(driver, plan, root, "entries"))) as ReadonlyArray<Entry>
    const entries = walked.filter((entry) => entry.depth > 0)
    const targets = new Map<Entry, string>()
    for (const link of [root.entry, ...entries].filter((entry) => entry.type === "SymbolicLink")) {
      yield* Effect.matchEffect(ifPresent(driver.readLink(link.path)), {
        onSuccess: (target) => Effect.sync(() => target !== undefined && targets.set(link, target)),
        onFailure: plan.report,
      })
    }
    return assemble(root.entry, entries, targets)
  })
