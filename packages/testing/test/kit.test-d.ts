import type * as Driver from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { type Counterexample, Crashes, Faults, Replay } from "@pathkit/entries/testing"
import * as Files from "@pathkit/files/Files"
import * as Path from "@pathkit/path/Path"
import type * as Fs from "@pathkit/services/Fs"
import * as Effect from "effect/Effect"
import type * as Exit from "effect/Exit"
import type * as Layer from "effect/Layer"
import { expect, expectTypeOf, it } from "vitest"
import { itOnMemoryAndDisk } from "../src/vitest.js"

const file = Path.absFile("/f")
declare const needsMore: Effect.Effect<void, never, { readonly database: true }>

it("a rule must name a real operation, errno and key, and do something", () => {
  expectTypeOf(
    Faults.layer([{ operation: "write", code: "ENOSPC" }, { shortWrite: 1 }, { delay: "1 second" }]),
  ).toEqualTypeOf<Layer.Layer<Fs.Services, FileError, Driver.Driver>>()
  // @ts-expect-error no such operation
  Faults.layer([{ operation: "writeFile", code: "EIO" }])
  // @ts-expect-error no such errno
  Faults.layer([{ code: "ENOSPACE" }])
  // @ts-expect-error no such key
  Faults.layer([{ code: "EIO", count: 1 }])
  // @ts-expect-error a count is a number
  Faults.layer([{ code: "EIO", times: "1" }])
  // @ts-expect-error it does nothing
  Faults.layer([{ operation: "open" }])
  // @ts-expect-error only a write can be short
  Faults.layer([{ operation: "read", shortWrite: 1 }])
})

it("an explorer provides the filesystem and a scope, and passes on other requirements", () => {
  const run = Effect.flatMap(Files.open(file), () => Files.readText(file))
  const explored = Faults.explore({
    run,
    check: ({ exit }) => {
      expectTypeOf(exit).toEqualTypeOf<Exit.Exit<string, FileError>>()
      return Files.stat(file)
    },
  })
  expectTypeOf(explored).toEqualTypeOf<Effect.Effect<Faults.Explored, Counterexample | FileError>>()
  expectTypeOf(Crashes.explore({ run: Files.readText(file), check: needsMore })).toEqualTypeOf<
    Effect.Effect<Crashes.Explored, Counterexample | FileError, { readonly database: true }>
  >()
})

it("recording needs only the driver below", () => {
  expectTypeOf(Replay.record(Files.readText(file))).toEqualTypeOf<
    Effect.Effect<Replay.Recorded<string, FileError>, never, Driver.Driver>
  >()
})

it("the matchers and the test on both back ends are typed", () => {
  expect({}).toHaveFile("a", /x/)
  expect({}).not.toEqualTree({ a: { b: "" } })
  // @ts-expect-error a number is no file
  expect({}).toContainTree({ a: 1 })
  itOnMemoryAndDisk("", {}, (root) => Files.list(root))
  // @ts-expect-error nothing provides that
  itOnMemoryAndDisk("", {}, () => needsMore)
})
