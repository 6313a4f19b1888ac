/** The model that holds `Overlay` against `MemoryFs`: its calls, its list of changes, and what a commit leaves below. */
import type { Driver, User } from "@pathkit/driver/Driver"
import { write } from "@pathkit/memory/fixture/write"
import { makeDriver as makeNodeDriver } from "@pathkit/node/driver"
import { controlsOf, makeDriver as makeOverlay } from "@pathkit/wrappers/overlay/driver"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { isDeepStrictEqual } from "node:util"
import type { Call } from "./calls.js"
import type { Model } from "./differential.js"
import { driverSide, keyOf, treeOf } from "./driverSide.js"
import { type Sandbox, sandbox, sandboxAt } from "./sandbox.js"
import { callsOn, memoryTwin, startingTree } from "./twin.js"

export interface OverlaidOptions {
  /** Whom a filesystem in memory below serves. Without it, the real disk is below. */
  readonly user?: User
  /** Commits along the way. For root only: the overlay cannot read what the user has locked below. */
  readonly commits?: boolean
  /** Compares the list of changes, in place of setting times. */
  readonly changes?: boolean
}

type Tree = Record<string, Record<string, unknown>>

/** The changes from one tree to another, worked out from all of both. */
const changesBetween = (before: Tree, after: Tree): Array<string> => {
  const essence = ({ gid, holds, mode, type, uid }: Tree[string]): unknown => [
    mode,
    uid,
    gid,
    type !== "Directory" && holds,
  ]
  return Object.keys({ ...before, ...after }).flatMap((key) => {
    const [old, now] = [before[key], after[key]]
    if (old?.type === now?.type) return isDeepStrictEqual(essence(old), essence(now)) ? [] : [`Changed ${key}`]
    return [...(old ? [`Removed ${key}`] : []), ...(now ? [`Added ${key}`] : [])]
  })
}

export const overlaid = (options: OverlaidOptions): Model<Call | readonly ["commit"]> => {
  const disk = makeNodeDriver()
  const user = options.user ?? Effect.runSync(disk.user)
  const tree = startingTree(options.user || user.uid === 0 ? 4321 : undefined)
  const calls = callsOn(user, { without: options.changes ? ["copyFile", "utimes"] : ["copyFile"] })

  const below: Effect.Effect<readonly [Sandbox, Driver], unknown, Scope.Scope> = options.user
    ? Effect.map(memoryTwin(sandboxAt("/top/"), user, tree), (driver) => [sandboxAt("/top/"), driver])
    : Effect.flatMap(sandbox, (box) => Effect.as(write(disk, box.root.slice(0, -1), tree), [box, disk] as const))

  return {
    generate: (random) => {
      const next = calls(random)
      return (lastResult) => {
        if (options.commits && random.chance(0.03)) return ["commit"]
        const call = next(lastResult)
        // A commit makes these by path, which the user may have locked since opening it: a stated limit.
        const byHandle = ["chmod", "chown", "utimes"].includes(call[0]) && typeof call[1] === "number"
        return byHandle && user.uid !== 0 ? ["stat", call[1]] : call
      }
    },
    sides: Effect.gen(function* () {
      const [box, lower] = yield* below
      const memory = yield* memoryTwin(box, user, tree)
      const overlay = yield* makeOverlay(lower)
      const { changes, commit } = controlsOf(overlay)!
      const [expected, actual] = [yield* driverSide(memory, box, {}), yield* driverSide(overlay, box, {})]
      const survey = (driver: Driver): Effect.Effect<Tree, unknown> =>
        treeOf(driver, box.top, {}) as Effect.Effect<Tree>
      const start = yield* survey(lower)
      const listed = Effect.map(changes, (all) => all.map(({ path, type }) => `${type} ${keyOf(box.top, path)}`).sort())
      return {
        expected: {
          apply: (call) => (call[0] === "commit" ? Effect.void : expected.apply(call)),
          finish: Effect.gen(function* () {
            const seen = yield* survey(memory)
            const committed = yield* survey(memory)
            const changed = options.changes && changesBetween(start, committed).sort()
            return { seen, changed, untouched: options.commits || start, committed, left: [] }
          }),
        },
        actual: {
          apply: (call) => (call[0] === "commit" ? Effect.catchAll(commit, Effect.succeed) : actual.apply(call)),
          finish: Effect.gen(function* () {
            const seen = yield* survey(overlay)
            const changed = options.changes && (yield* listed)
            const untouched = options.commits || (yield* survey(lower))
            const committed = yield* Effect.catchAll(
              Effect.flatMap(commit, () => survey(lower)),
              Effect.succeed,
            )
            return { seen, changed, untouched, committed, left: yield* Effect.catchAll(listed, Effect.succeed) }
          }),
        },
      }
    }),
  }
}
