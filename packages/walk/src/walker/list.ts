import type { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { asDir, settle } from "@pathkit/driver/paths/locate"
import * as Effect from "effect/Effect"
import { childEntry, type Entry, rootEntry } from "../entry.js"
import { identifyAll } from "./identify.js"
import { sorted } from "./sorted.js"

/** One level of the directory `located`, in walk order. A name that vanishes before its type is known is left out. */
export const listEntries = (driver: Driver, located: string): Effect.Effect<ReadonlyArray<Entry>, FileError> =>
  Effect.gen(function* () {
    const listing = sorted(yield* driver.list(located))
    const settled = yield* settle(driver, located)
    const parent = rootEntry(settled, "Directory")
    const children = yield* identifyAll(driver, asDir(settled), listing, false, { concurrency: 16 })
    const entries: Array<Entry> = []
    for (const { error, name, type } of children) {
      if (error !== undefined) return yield* Effect.fail(error)
      if (type !== undefined) entries.push(childEntry(parent, name, type))
    }
    return entries
  })
