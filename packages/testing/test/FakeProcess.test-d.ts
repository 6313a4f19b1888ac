import type { Driver } from "@pathkit/driver/Driver"
import * as Files from "@pathkit/files/Files"
import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import { expectTypeOf, test } from "vitest"
import * as FakeProcess from "../src/FakeProcess.js"

declare const needsOf: <A, E, R>(layer: Layer.Layer<A, E, R>) => R

test("the layer asks for what its programs ask for, but for a scope", () => {
  expectTypeOf(
    needsOf(FakeProcess.layer({ echo: ({ args, stdout }) => stdout(args.join(" ")) })),
  ).toEqualTypeOf<Driver>()
  const programs = FakeProcess.layer({
    cat: ({ args, stdout }) => Effect.flatMap(Files.readText(args[0]), stdout),
    tidy: () => Effect.addFinalizer(() => Effect.void),
  })
  expectTypeOf(needsOf(programs)).toEqualTypeOf<Driver | Files.Files>()
})
