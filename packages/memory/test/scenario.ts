import { Driver } from "@pathkit/driver/Driver"
import { Cause, Effect, Exit } from "effect"
import * as MemoryFs from "../src/MemoryFs.js"

export const bytes = (text: string) => new TextEncoder().encode(text)

/** The errno that `call` fails with, or "none". */
export const codeOf = (call) => Effect.match(call, { onFailure: (error) => error.code, onSuccess: () => "none" })

/** Runs the generator `body`, which is given the driver, on `layer`. */
export const on = (layer, body) =>
  Effect.provide(
    Effect.flatMap(Driver, (driver) => Effect.gen(() => body(driver))),
    layer,
  )

export const inMemory = (fixture: MemoryFs.Fixture, options: MemoryFs.Options, body) =>
  on(MemoryFs.layer(fixture, options), body)

/** What building `layer` dies with. A failure is no answer, and fails the test. */
export const defectOf = (layer) =>
  Effect.provide(Effect.void, layer).pipe(
    Effect.catchAll(() => Effect.void),
    Effect.exit,
    Effect.map((exit) => (Exit.isFailure(exit) ? Cause.squash(exit.cause) : undefined)),
  )
