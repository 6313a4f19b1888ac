import { makeTurns } from "@pathkit/driver/concurrency/turns"
import * as Driver from "@pathkit/driver/Driver"
import { restate } from "@pathkit/driver/errors/refusal"
import { FileError } from "@pathkit/driver/FileError"
import { lacksAt } from "@pathkit/driver/port/abilities"
import * as Calls from "@pathkit/driver/port/calls"
import { standingAlone } from "@pathkit/driver/port/origin"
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

/** What the overlay must refuse where the driver below does, or a commit could not be made. */
const needs = { symlink: "SymbolicLinks", link: "HardLinks", utimes: "Times", chmod: "Modes", chown: "Owners" } as const

const refusing = (lower: Driver.Driver, calls: Driver.Primitives): Partial<Driver.Primitives> => {
  const guarded = Object.entries(needs).map(([operation, feature]) => [
    operation,
    (...args: Array<unknown>) => {
      const subject = Calls.subjectOf({ operation, args } as Calls.Call)
      return Effect.flatMap(lacksAt(lower, subject.path), (lacks) =>
        lacks.includes(feature) && !keepsWhatItCan(lower, lacks, feature)
          ? Effect.fail(FileError.fromCode("ENOTSUP", subject))
          : Reflect.apply(calls[operation as keyof typeof needs], calls, args),
      )
    },
  ])
  return Object.fromEntries(guarded)
}

/** Windows' own disk lacks modes and owners, and yet takes the calls. A store that is mounted there has no times either. */
const keepsWhatItCan = (
  { rules }: Driver.Driver,
  lacks: ReadonlyArray<Driver.Feature>,
  feature: Driver.Feature,
): boolean => rules === "windows" && (feature === "Modes" || feature === "Owners") && !lacks.includes("Times")

export const makeDriver = (lower: Driver.Driver): Effect.Effect<Driver.Driver, FileError, Scope.Scope> =>
  Effect.gen(function* () {
    const below = yield* Effect.acquireRelease(Effect.succeed(new Below(lower)), (below) => below.closeAll())
    const volume = new OverlayVolume(below, yield* lower.cwd, yield* lower.user)
    // A call may wait for the driver below many times, and must still be one step.
    const { alone } = makeTurns()

    const call: Call = (operation, path, body, destination) => {
      const refused = (thrown: unknown): Effect.Effect<never, FileError> =>
        Effect.fail(
          thrown instanceof FileError
            ? restate(thrown, { operation, path, destination })
            : errorOf(thrown, operation, path, destination),
        )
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
          () => below.closeAll(),
        ),
      ),
    }
    const withoutWatch = (lacks: ReadonlyArray<Driver.Feature>) => lacks.filter((feature) => feature !== "Watch")
    const own = Driver.make({
      ...Driver.steps(lower),
      ...calls,
      ...refusing(lower, calls),
      lacks: withoutWatch(lower.lacks),
      close: (handle) =>
        Effect.uninterruptible(
          Effect.suspend(() => {
            const inode = volume.handles.get(handle.id)?.inode
            return Effect.tap(calls.close(handle), () => alone(below.release(inode)))
          }),
        ),
    })
    const abilities = (path: string) =>
      Effect.map(lacksAt(lower, path), (lacks) => ({ lacks: withoutWatch(lacks), extensions: [] }))
    const driver = standingAlone(Driver.extend(own, Calls.offers(lower, "abilities") ? { abilities } : {}))
    return Object.assign(driver, { [controlsKey]: controls })
  })
