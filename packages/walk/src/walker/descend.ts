/** Whether a directory may be read: by `descend`, by its device, and by not being its own ancestor. */
import { FileError } from "@pathkit/driver/FileError"
import * as Effect from "effect/Effect"
import { asEffect, judge } from "../filter/condition.js"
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

const inspect = (walk: Walk, directory: Directory, device: number | undefined): Work<boolean | Step> =>
  Effect.gen(function* () {
    const { dev, identity } = yield* walk.probe.stat(directory.entry)
    if (device !== undefined && dev !== device) return false
    directory.identity = identity
    if (!directory.linked) return true
    for (let ancestor = directory.parent; ancestor; ancestor = ancestor.parent) {
      ancestor.identity ??= (yield* walk.probe.stat(ancestor.entry)).identity
      if (ancestor.identity !== identity) continue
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
