/** What every explorer takes, and how they run it. */
import type { Driver } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { startingAt } from "@pathkit/driver/paths/locate"
import { type Rule, optionsProblem, show } from "@pathkit/driver/service/options"
import type * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Fs from "@pathkit/services/Fs"
import * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import * as Fiber from "effect/Fiber"
import type * as Scope from "effect/Scope"
import { intercept, perform } from "../intercept/intercept.js"
import { skippingSleeps } from "./time.js"

type Verdict<R> = Effect.Effect<unknown, unknown, R>

/** An effect, or a function from how the program ended to an effect. */
export type Check<Outcome, R> = Verdict<R> | ((outcome: Outcome) => Verdict<R>)

/** A program, its files, and what must hold afterwards. The options of `MemoryFs.layer` go beside them. */
export interface Scenario<A, E, R, Outcome, RCheck> extends MemoryFs.Options {
  /** What the filesystem holds at the start. Default: nothing. */
  readonly fixture?: MemoryFs.Fixture | undefined
  /** The program. It gets its own `Scope` and the caller's `Clock`. A `TestClock` is moved on whenever the program only sleeps. */
  readonly run: Effect.Effect<A, E, R>
  /** Runs on what is left, with no faults. It objects by failing, by throwing, or by succeeding with `false`. */
  readonly check: Check<Outcome, RCheck>
}

/** What remains of requirements once an explorer has provided its services. */
export type Unprovided<R> = Exclude<R, Fs.Services | Scope.Scope>

export const anEffect: Rule = { accepts: Effect.isEffect, expected: "an effect", required: true }

/** Refuses a scenario that makes no sense. `own` are the options of one explorer. */
export const validate = (scenario: unknown, own: Record<string, Rule>): Effect.Effect<void, FileError> => {
  const leftToMemory: Rule = { accepts: () => true, expected: "" }
  const fields: Record<keyof Scenario<never, never, never, never, never>, Rule> = {
    fixture: leftToMemory,
    run: anEffect,
    check: {
      accepts: (value) => Effect.isEffect(value) || typeof value === "function",
      expected: "an effect, or a function that gives one",
      required: true,
    },
    cwd: leftToMemory,
    rules: leftToMemory,
    uid: leftToMemory,
    gid: leftToMemory,
    groups: leftToMemory,
    umask: leftToMemory,
    capacity: leftToMemory,
    mounts: leftToMemory,
  }
  const detail = optionsProblem(scenario, { ...fields, ...own })
  return detail === undefined
    ? Effect.void
    : Effect.fail(new FileError({ reason: "InvalidArgument", operation: "explore", path: "the scenario", detail }))
}

/** In a fiber and a scope of its own, so that all it forked or acquired has ended by the time that it has. */
export const asProcess = <A, E, R>(
  driver: Driver,
  effect: Effect.Effect<A, E, R>,
): Effect.Effect<Exit.Exit<A, E>, never, Unprovided<R>> => {
  // A `Files.withCwd` around the explorer speaks of another filesystem.
  const atHome = Effect.flatMap(Effect.orDie(driver.cwd), (cwd) => startingAt(driver, cwd)(effect))
  const provided = Effect.provide(Effect.scoped(atHome), Fs.layer(driver)) as Effect.Effect<A, E, Unprovided<R>>
  return Effect.flatMap(Effect.fork(provided), Fiber.await)
}

/** `asProcess`, for one that has the clock to itself. */
export const runOn = <A, E, R>(
  driver: Driver,
  effect: Effect.Effect<A, E, R>,
): Effect.Effect<Exit.Exit<A, E>, never, Unprovided<R>> => {
  let calls = 0
  const counted = intercept(driver, (call) => {
    calls++
    return perform(driver)(call)
  })
  return skippingSleeps(asProcess(counted, effect), () => calls)
}

export const checkOn = <Outcome, R>(
  driver: Driver,
  check: Check<Outcome, R>,
  outcome: Outcome,
): Effect.Effect<Exit.Exit<unknown, unknown>, never, Unprovided<R>> => {
  // An effect may be a function as well, as a service's tag is.
  const isFunction = (given: Check<Outcome, R>): given is (outcome: Outcome) => Verdict<R> => !Effect.isEffect(given)
  return runOn(
    driver,
    Effect.suspend(() => {
      const verdict = isFunction(check) ? check(outcome) : check
      return Effect.isEffect(verdict)
        ? Effect.flatMap(verdict, (result) => (result === false ? Effect.fail("it gives false") : Effect.void))
        : Effect.fail(`it gives ${show(verdict)}, but must give an effect; wrap plain code in Effect.sync`)
    }),
  )
}
