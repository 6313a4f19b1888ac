/**
 * Cuts the power at every point of a program, and checks each state that the disk could then hold.
 *
 * @module
 */
import type { FileError } from "@pathkit/driver/FileError"
import type * as Effect from "effect/Effect"
import type { Counterexample } from "./Counterexample.js"
import { explore as exploreCrashes, type Explored, type ExploreOptions } from "./crashes/explore.js"
import type { Unprovided } from "./explore/scenario.js"

export type { Outcome, ExploreOptions, Explored } from "./crashes/explore.js"

/**
 * Runs `run` once on `fixture` in memory, and `check` on each state that a power cut, during it or after it, could leave.
 *
 * The model is what POSIX promises. Until a file is synced, each write to it may be lost, torn or whole, and each
 * truncation or change of mode may be lost. Until a directory is synced, each create, remove or rename in it may be lost.
 * A rename is atomic. Syncing a file does not save its name.
 *
 * It is a `Counterexample` if the check fails or gives `false`, or if the program fails. A bad fixture or option is a
 * `FileError`.
 *
 * @example
 * Crashes.explore({
 *   fixture: { "/config": "old" },
 *   run: Files.writeAtomic("/config", "new"),
 *   check: ({ finished }) =>
 *     Effect.flatMap(Files.readText("/config"), (text) =>
 *       text === "new" || (text === "old" && !finished) ? Effect.void : Effect.fail(`it holds "${text}"`),
 *     ),
 * })
 */
export const explore = <A, E, R, RCheck>(
  options: ExploreOptions<A, E, R, RCheck>,
): Effect.Effect<Explored, Counterexample | FileError, Unprovided<R | RCheck>> => exploreCrashes(options)
