/**
 * The suite that every back end passes, for anyone who writes a `Driver`. It needs no test runner.
 *
 * @module
 */
import { Driver } from "@pathkit/driver/Driver"
import * as Data from "effect/Data"
import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import type { Case } from "./conformance/bench.js"
import { contents } from "./conformance/cases/contents.js"
import { directories } from "./conformance/cases/directories.js"
import { links } from "./conformance/cases/links.js"
import { metadata } from "./conformance/cases/metadata.js"
import { names } from "./conformance/cases/names.js"
import { shortcuts } from "./conformance/cases/shortcuts.js"
import { traits } from "./conformance/cases/traits.js"
import { watch } from "./conformance/cases/watch.js"
import { check, type Options, type Result } from "./conformance/check.js"
import { plural } from "./intercept/describe.js"
import { indent } from "./story.js"

export type { Options, Result } from "./conformance/check.js"

/** The results of a whole run in which nothing failed. */
export interface Report {
  readonly passed: ReadonlyArray<Result>
  readonly skipped: ReadonlyArray<Result>
}

/** A driver differs from the contract. The message lists each failed check, its last call and what differed. */
export class Violation extends Data.TaggedError("Violation")<{ readonly failed: ReadonlyArray<Result> }> {
  constructor(fields: { readonly failed: ReadonlyArray<Result> }) {
    super(fields)
    const lines = fields.failed.flatMap(({ detail = "", name }) => [name, ...indent([detail])])
    const message = [`the driver fails ${plural(fields.failed.length, "check")}:`, ...indent(lines)].join("\n")
    Object.defineProperty(this, "message", { value: message, writable: true, configurable: true })
  }
}

/** One promise of the `Driver` contract. */
export interface Check {
  readonly name: string
  /** Skips what the driver's `lacks`, `rules` or user rule out. A defect in the driver is a `Violation` too. */
  readonly run: Effect.Effect<Result, Violation, Driver>
}

const cases = (): ReadonlyArray<Case> =>
  [contents, directories, links, names, metadata, shortcuts, watch, traits].flat()

const attempt = (one: Case, options: Options): Effect.Effect<Result, never, Driver> =>
  Effect.flatMap(Driver, (driver) => check(driver, one, options))

/**
 * Every check, as a named effect. None depends on another.
 *
 * @example
 * Conformance.checks().map((check) => check.name)
 */
export const checks = (options: Options = {}): ReadonlyArray<Check> =>
  cases().map((one) => ({
    name: one.name,
    run: Effect.flatMap(attempt(one, options), (result) =>
      result.status === "failed" ? Effect.fail(new Violation({ failed: [result] })) : Effect.succeed(result),
    ),
  }))

/**
 * Runs every check on the driver in context, and goes on past a failure, so that one `Violation` names them all.
 *
 * @example
 * Conformance.run().pipe(Effect.provide(MemoryFs.layer())) // { passed: […], skipped: […] }
 */
export const run = (options: Options = {}): Effect.Effect<Report, Violation, Driver> =>
  Effect.flatMap(
    Effect.forEach(cases(), (one) => attempt(one, options)),
    (results) => {
      const having = (status: Result["status"]) => results.filter((result) => result.status === status)
      return having("failed").length > 0
        ? Effect.fail(new Violation({ failed: having("failed") }))
        : Effect.succeed({ passed: having("passed"), skipped: having("skipped") })
    },
  )

/**
 * Gives each check to `test`: the `it` or `test` of vitest, Jest, Bun or `node:test`. Each builds `layer` anew. A check
 * that does not apply passes.
 *
 * @example
 * const test = (name: string, body: () => Promise<void>) => {} // your runner's
 * Conformance.register(test, MemoryFs.layer())
 */
export const register = <E>(
  test: (name: string, body: () => Promise<void>) => unknown,
  layer: Layer.Layer<Driver, E>,
  options: Options = {},
): void => {
  for (const { name, run } of checks(options)) {
    test(name, () => Effect.runPromise(Effect.asVoid(Effect.provide(run, layer))))
  }
}
