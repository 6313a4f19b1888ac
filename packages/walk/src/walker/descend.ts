/** Whether a directory may be read: by `descend`, by its device, and by not being its own ancestor. */
import { FileError } from "@pathkit/driver/FileError"
import { identityOf } from "@pathkit/driver/port/identity"
import * as Effect from "effect/Effect"
import { asEffect, judge } from "../filter/condition.js"
import { troubled } from "../filter/probe.js"
import type { Directory } from "./directory.js"
import { outcome, reported, type Step, type Walk, type Work } from "./walk.js"

const loop = (directory: Directory, ancestor: Directory): FileError =>
  FileError.fromCode("ELOOP", {
    operation: "walk",
    path: directory.entry.path,
    detail:
      `links lead from here back to ${JSON.stringify(ancestor.entry.path)}, which the walk is inside; ` +
      "leave it out with descend or ignore, or go on with onError",
  })

/** Where inodes have no numbers, a directory is known by its real path. */
const identify = ({ driver, probe }: Walk, { entry }: Directory): Work<string> =>
  Effect.flatMap(probe.stat(entry), (stat) => {
    const identity = identityOf(stat)
    return identity === undefined ? troubled(driver.realPath(entry.path)) : Effect.succeed(identity)
  })

const inspect = (walk: Walk, directory: Directory, device: number | undefined): Work<boolean | Step> =>
  Effect.gen(function* () {
    const { dev } = yield* walk.probe.stat(directory.entry)
    if (device !== undefined && dev !== device) return false
    if (!directory.linked) return true
    directory.identity = yield* identify(walk, directory)
    for (let ancestor = directory.parent; ancestor; ancestor = ancestor.parent) {
      ancestor.identity ??= yield* identify(walk, ancestor)
      if (ancestor.identity !== directory.identity) continue
      directory.emitted = false
      return reported(walk, loop(directory, ancestor))
    }
    return true
  })

/** Sets the `descent` of each directory that has none. `device` is the one to stay on, if any. */
export const decideDescent = (walk: Walk, directories: ReadonlyArray<Directory>, device: number | undefined): Work => {
  const { concurrency, descend } = walk.plan
  const pending: Array<Work> = []
  for (const directory of directories) {
    if (directory.descent !== undefined) continue
    const verdict = descend === undefined || judge(descend, directory.entry, walk.probe)
    const inspected = directory.linked || device !== undefined
    if (verdict === false || (verdict === true && !inspected)) {
      directory.descent = verdict
      continue
    }
    const whole = Effect.flatMap(asEffect(verdict), (passes) =>
      passes && inspected ? inspect(walk, directory, device) : Effect.succeed(passes),
    )
    pending.push(Effect.map(outcome(walk, whole), (descent) => (directory.descent = descent)))
  }
  return pending.length === 0 ? Effect.void : Effect.all(pending, { concurrency, discard: true })
}
