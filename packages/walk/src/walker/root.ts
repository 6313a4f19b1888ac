/** Where a walk starts. */
import type { Driver, Stat } from "@pathkit/driver/Driver"
import { recover } from "@pathkit/driver/errors/recover"
import type { FileError } from "@pathkit/driver/FileError"
import { childOf, locate, settle } from "@pathkit/driver/paths/locate"
import { extension } from "@pathkit/driver/port/extensions"
import type { PathError } from "@pathkit/path/PathError"
import * as Effect from "effect/Effect"
import { type Entry, rootEntry } from "../entry.js"
import { Directory, type Item } from "./directory.js"
import { initialExclusions } from "./exclusions.js"
import { inheritRules } from "./ignoreFiles.js"
import type { Walk } from "./walk.js"

export interface Root {
  readonly entry: Entry
  readonly stat: Stat
}

/** A root that is a link is followed. If it dangles it stands for itself, unless it is spelled as a directory. */
export const findRoot = (driver: Driver, input: string): Effect.Effect<Root, FileError | PathError> =>
  Effect.gen(function* () {
    const located = yield* locate(driver, "walk", input)
    const plainly = driver.stat(located)
    // A store needs one request for what is spelled as a directory, and two for what may be either.
    const asked = extension(driver, "listTree")
      ? Effect.catchAll(driver.stat(childOf(located, "")), () => plainly)
      : plainly
    const stat = yield* recover(asked, ["NotFound"], (error) =>
      input.endsWith("/") ? Effect.fail(error) : Effect.mapError(driver.lstat(located), () => error),
    )
    return { entry: rootEntry(yield* settle(driver, located), stat.type), stat }
  })

/** The items that a walk starts with. */
export const startAt = (walk: Walk, { entry, stat }: Root): Effect.Effect<ReadonlyArray<Item>> => {
  const { emits, plan } = walk
  walk.probe.remember(entry, stat)
  if (entry.type !== "Directory") {
    const wanted = plan.minDepth <= 1 && (emits === "entries" || entry.type === "File")
    const emitted = wanted && (plan.glob?.matches(entry.name, false) ?? true)
    return Effect.succeed(emitted ? [emits === "paths" ? entry.path : entry] : [])
  }
  const emitted = plan.minDepth === 0 && emits === "entries" && plan.glob === undefined
  const alone = emitted ? [entry] : []
  if (plan.maxDepth === 0) return Effect.succeed(alone)
  const exclusions = initialExclusions(plan)
  const rules = plan.gitignore ? inheritRules(walk, entry.path, exclusions) : Effect.succeed({ exclusions, steps: [] })
  return Effect.map(rules, ({ exclusions, steps }) => {
    if (exclusions === undefined) return [...steps, ...alone]
    const directory = new Directory(entry, undefined, exclusions, false, emitted)
    directory.descent = true
    return [...steps, directory]
  })
}
