/**
 * Makes filesystem calls fail, fall short or wait: by rule, or each in turn.
 *
 * @module
 */
import { Driver } from "@pathkit/core/Driver"
import type { FileError } from "@pathkit/core/FileError"
import * as Fs from "@pathkit/core/Fs"
import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import { inject } from "./faults/inject.js"
import type { Rule } from "./faults/rule.js"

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
