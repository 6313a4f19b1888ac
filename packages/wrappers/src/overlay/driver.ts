import * as Driver from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { type Call, primitives } from "@pathkit/memory/volume/primitives"
import { errorOf } from "@pathkit/memory/volume/refusal"
import * as Clock from "effect/Clock"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import { Below } from "./below.js"
import { type Change, changes } from "./changes.js"
import { commit } from "./commit.js"
import { OverlayVolume } from "./volume.js"

/** What can be done to an overlay from outside the calls of its driver. */
export interface Controls {
  readonly changes: Effect.Effect<ReadonlyArray<Change>, FileError>
  readonly commit: Effect.Effect<void, FileError>
  readonly discard: Effect.Effect<void>
}

/** A wrapper spreads the driver below it, and so carries the controls along under this key. */
const controlsKey: unique symbol = Symbol.for("effect-pathkit/Overlay/controls")

export const controlsOf = (driver: Driver.Driver): Controls | undefined =>
  (driver as { readonly [controlsKey]?: Controls })[controlsKey]

/** What the overlay must refuse if the driver below does, or a commit could not be made. */
const needs = { symlink: "SymbolicLinks", link: "HardLinks", utimes: "Times" } as const

export const makeDriver = (lower: Driver.Driver): Effect.Effect<Driver.Driver, FileError, Scope.Scope> =>
  Effect.gen(function* () {
    const below = yield* Effect.acquireRelease(Effect.succeed(new Below(lower)), (below) => below.close(true))
    const volume = new OverlayVolume(below, yield* lower.cwd, yield* lower.user)
    // A call may wait for the driver below many times, and must still be one step.
    const alone = (yield* Effect.makeSemaphore(1)).withPermits(1)

    const call: Call = (operation, path, body, destination) => {
      const refused = (thrown: unknown): Effect.Effect<never, FileError> => {
        if (!(thrown instanceof FileError)) return Effect.fail(errorOf(thrown, operation, path, destination))
        const { code, detail, reason } = thrown
        return Effect.fail(new FileError({ reason, code, detail, operation, path, destination, cause: thrown }))
      }
      return alone(
        Effect.flatMap(Clock.currentTimeMillis, (now) => {
          volume.now = now
          return volume.run(body, refused)
        }),
      )
    }

    const calls = primitives(volume, call)
    const controls: Controls = {
      changes: alone(changes(volume)),
      commit: alone(commit(volume)),
      discard: alone(
        Effect.flatMap(
          Effect.sync(() => volume.clear()),
          () => below.close(true),
        ),
      ),
    }
    const refusing = Object.entries(needs).filter(([, feature]) => lower.lacks.includes(feature))
    const driver = Driver.make({
      ...Driver.steps(lower),
      ...calls,
      ...Object.fromEntries(refusing.map(([name]) => [name, undefined])),
      lacks: lower.lacks.filter((feature) => feature !== "Watch"),
      close: (handle) => Effect.uninterruptible(Effect.tap(calls.close(handle), () => alone(below.close()))),
    })
    return Object.assign(driver, { [controlsKey]: controls })
  })
