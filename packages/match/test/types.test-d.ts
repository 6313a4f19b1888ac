import type { PathError } from "@pathkit/path/PathError"
import type * as Effect from "effect/Effect"
import { expectTypeOf, test } from "vitest"
import * as Glob from "../src/Glob.js"
import * as Ignore from "../src/Ignore.js"

declare const glob: Glob.Glob

test("compiling needs no service", () => {
  expectTypeOf(Glob.compile(["*"] as const)).toEqualTypeOf<Effect.Effect<Glob.Glob, PathError>>()
})

test("only a compiled value of the right kind can be asked", () => {
  // @ts-expect-error text is not compiled
  Glob.matches("*.ts", "a.ts")
  // @ts-expect-error ignore rules are no glob
  Glob.matches(Ignore.parse("*"), "a.ts")
  // @ts-expect-error a glob is no ignore rules
  Ignore.ignores(glob, "a.ts")
})
