/**
 * A dry run of any program: reads fall through to the filesystem below, and writes stay in memory until `commit`.
 *
 * @module
 */
import { Driver } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import * as Fs from "@pathkit/services/Fs"
import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import type { Change } from "./overlay/changes.js"
import { type Controls, controlsOf, makeDriver } from "./overlay/driver.js"

export type { Change }

/**
 * Every service, on an overlay of the driver below. It follows the rules of `MemoryFs`, as that driver's user, and
 * reads only what a call needs. What is not committed is dropped with the layer. Child processes see the real disk.
 *
 * Each use is an overlay of its own. To share one, name `Layer.provide(Overlay.layer, backEnd)` once, and use that.
 *
 * @example
 * const dryRun = Overlay.layer.pipe(Layer.provide(MemoryFs.layer({ "/app/old.log": "" })))
 * const program = Effect.flatMap(Files.remove("/app/old.log"), () => Overlay.changes)
 * Effect.runPromise(Effect.provide(program, dryRun)) // [{ type: "Removed", path: "/app/old.log" }]
 */
export const layer: Layer.Layer<Fs.Services, FileError, Driver> = Layer.fresh(
  // Shared, the upper of two overlays would be the lower one, and would go past every wrapper between them.
  Fs.layer(Effect.flatMap(Driver, makeDriver)),
)

const control = <A>(
  operation: keyof Controls,
  use: (controls: Controls) => Effect.Effect<A, FileError>,
): Effect.Effect<A, FileError, Driver> =>
  Effect.flatMap(Driver, (driver) => {
    const controls = controlsOf(driver)
    if (controls) return use(controls)
    const detail = `Overlay.${operation} needs Overlay.layer; provide that over the back end`
    const verb = operation === "changes" ? "list" : operation
    return Effect.fail(new FileError({ reason: "Unsupported", operation: verb, path: "the changes", detail }))
  })

/**
 * How the overlay differs from the filesystem below, sorted by path. A change that was undone is none. A rename is a
 * removal and an addition, of every path in a directory too. `"Changed"` means contents, a link's target, mode, owner,
 * or a modification time that the program set.
 */
export const changes: Effect.Effect<ReadonlyArray<Change>, FileError, Driver> = control(
  "changes",
  (controls) => controls.changes,
)

/**
 * Makes the changes below, in the program's order, and writes each file's last contents once. The overlay can be used on.
 *
 * It fails with `Busy`, and changes nothing, if something else has changed a file or taken a name that it would change.
 * It is not atomic: after a failure or an interruption the overlay still shows every change, and another `commit` goes on
 * from where this one stopped.
 *
 * Law: after `commit`, `changes` is empty.
 *
 * @example
 * const program = Effect.gen(function* () {
 *   yield* Files.writeText("/app/a.txt", "new")
 *   if ((yield* Overlay.changes).every(({ type }) => type !== "Removed")) yield* Overlay.commit
 * })
 * Effect.runPromise(Effect.provide(program, Overlay.layer.pipe(Layer.provide(MemoryFs.layer({ "/app": {} })))))
 */
export const commit: Effect.Effect<void, FileError, Driver> = control("commit", (controls) => controls.commit)

/** Drops every change that is not committed, and closes every open handle. */
export const discard: Effect.Effect<void, FileError, Driver> = control("discard", (controls) => controls.discard)
