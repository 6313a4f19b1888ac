/**
 * Makes filesystem calls fail, fall short or wait: by rule, or each in turn.
 *
 * @module
 */
import { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as Fs from "@pathkit/services/Fs"
import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import type { Counterexample } from "./Counterexample.js"
import type { Unprovided } from "./explore/scenario.js"
import { explore as exploreFaults, type Explored, type ExploreOptions } from "./faults/explore.js"
import { inject } from "./faults/inject.js"
import type { Rule } from "./faults/rule.js"

export type { Outcome, ExploreOptions, Explored } from "./faults/explore.js"

export type { Errno } from "./faults/errno.js"
export type { Delay, Failure, Rule, Selection, ShortWrite } from "./faults/rule.js"

/**
 * Every service, on the driver below with `rules` applied. It hides that driver's shortcuts, so a rule reaches the middle
 * of a copy. Where several rules affect one call, their delays add up and the first `code` wins.
 *
 * The layer fails with `InvalidArgument` for a rule with an unknown operation, errno or key, or a bad count or glob.
 *
 * @example
 * const fullDisk = Faults.layer([{ operation: "write", path: "*.log", code: "ENOSPC" }])
 * Files.writeText("/app.log", "hello").pipe(Effect.provide(Layer.provide(fullDisk, MemoryFs.layer()))) // NoSpace
 */
export const layer = (rules: ReadonlyArray<Rule>): Layer.Layer<Fs.Services, FileError, Driver> =>
  Fs.layer(Effect.flatMap(Driver, (driver) => inject(driver, rules)))

/**
 * Runs `run` on `fixture` in memory, over and over, with each driver call failing in turn, and `check` on what is left.
 *
 * The program may fail of the fault, or die of it. It is a `Counterexample` if the check fails, if a handle stays open,
 * if the program dies of anything else, or if it fails with no fault. A bad fixture or option is a `FileError`.
 *
 * The check must fail or throw to object. One that succeeds passes, even with `false`.
 *
 * @example
 * Faults.explore({
 *   fixture: { "/config": "old" },
 *   run: Files.writeAtomic("/config", "new"),
 *   check: ({ succeeded }) =>
 *     Effect.flatMap(Files.readText("/config"), (text) =>
 *       text === "new" || (text === "old" && !succeeded) ? Effect.void : Effect.fail(`it holds "${text}"`),
 *     ),
 * })
 */
export const explore = <A, E, R, RCheck>(
  options: ExploreOptions<A, E, R, RCheck>,
): Effect.Effect<Explored, Counterexample | FileError, Unprovided<R | RCheck>> => exploreFaults(options)
