/** The part of `@effect/vitest` that the suite uses, on Effect 4. Its own release needs vitest 5, so the packed package's tests use that. */
import * as Effect from "effect4/Effect"
import type * as Scope from "effect4/Scope"
import * as TestClock from "effect4/testing/TestClock"
import * as Vitest from "vitest"

export * from "vitest"

type Test = Effect.Effect<unknown, unknown, Scope.Scope>

const tester = (prepare: (test: Test) => Test): unknown => {
  const run = (test: Test, signal?: AbortSignal): Promise<void> =>
    Effect.runPromise(Effect.asVoid(Effect.scoped(prepare(test))), { signal })
  const on =
    (it: (name: string, body: Vitest.TestFunction, timeout?: number) => void) =>
    (name: string, body: (context: Vitest.TestContext) => Test, timeout?: number) =>
      it(name, (context) => run(body(context), context.signal), timeout)
  return Object.assign(on(Vitest.it), {
    skipIf: (condition: unknown) => on(Vitest.it.skipIf(condition)),
    runIf: (condition: unknown) => on(Vitest.it.runIf(condition)),
    each:
      <A>(cases: ReadonlyArray<A>) =>
      (name: string, body: (row: A) => Test, timeout?: number) =>
        Vitest.it.for(cases)(name, timeout ? { timeout } : {}, (row, context) => run(body(row), context.signal)),
  })
}

const effect = tester(Effect.provide(TestClock.layer()))
const live = tester((test) => test)

export const it = Object.assign(Vitest.it, { effect, scoped: effect, live, scopedLive: live })
