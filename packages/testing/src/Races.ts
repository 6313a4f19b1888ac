/**
 * Lets a second process in at every point of a program, and checks what the two leave.
 *
 * @module
 */
import type { FileError } from "@pathkit/driver/FileError"
import type * as Effect from "effect/Effect"
import type { Counterexample } from "./Counterexample.js"
import type { Unprovided } from "./explore/scenario.js"
import { explore as exploreRaces, type Explored, type ExploreOptions } from "./races/explore.js"

export type { Outcome, ExploreOptions, Explored } from "./races/explore.js"

/**
 * Runs `run` on `fixture` in memory, over and over, with `other` between another two of its driver calls each time, and
 * `check` on what is left. The two share the files, and no lock but those that are files.
 *
 * `run` stands still until `other` has ended or has to wait for it: it polls, or does nothing at all. To try `run` in the
 * middle of `other` too, explore again with the two swapped.
 *
 * Either may fail of the race. It is a `Counterexample` if the check fails or gives `false`, if a handle stays open, if
 * either dies of anything but a `FileError`, or if `run` fails by itself. A bad fixture or option is a `FileError`.
 *
 * @example
 * const increment = Files.modify("/count", (text) => String(Number(text) + 1))
 * Races.explore({
 *   fixture: { "/count": "0" },
 *   run: increment,
 *   other: increment,
 *   check: Effect.map(Files.readText("/count"), (text) => text === "2"),
 * }).pipe(Effect.flip) // an update is lost, unless both pass { lock: true }
 */
export const explore = <A, E, R, B, E2, R2, RCheck>(
  options: ExploreOptions<A, E, R, B, E2, R2, RCheck>,
): Effect.Effect<Explored, Counterexample | FileError, Unprovided<R | R2 | RCheck>> => exploreRaces(options)
