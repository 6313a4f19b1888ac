import type { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as Path from "@pathkit/path/Path"
import type { PathError } from "@pathkit/path/PathError"
import type * as Fs from "@pathkit/services/Fs"
import type * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import { expectTypeOf, it } from "vitest"
import * as Fixture from "../src/Fixture.js"
import * as MemoryFs from "../src/MemoryFs.js"

it("a layer adds no error to the program that it serves", () => {
  expectTypeOf(MemoryFs.layer()).toEqualTypeOf<Layer.Layer<Fs.Services>>()
  expectTypeOf(MemoryFs.layer({ "/a": { b: "" } })).toEqualTypeOf<Layer.Layer<Fs.Services>>()
})

it("only text adds PathError to a dump", () => {
  expectTypeOf(MemoryFs.dump()).toEqualTypeOf<Effect.Effect<Fixture.Fixture, FileError, Driver>>()
  expectTypeOf(MemoryFs.dump("/a")).toEqualTypeOf<Effect.Effect<Fixture.Fixture, FileError | PathError, Driver>>()
})

it("misuse does not compile", () => {
  // @ts-expect-error a number is no contents
  MemoryFs.layer({ "/a": 1 })
  // @ts-expect-error a link has no mode
  MemoryFs.symlink("a", { mode: 0o600 })
  // @ts-expect-error a fixture is written to a directory
  Fixture.write(Path.absFile("/a"), {})
  // @ts-expect-error a dump is no snapshot
  MemoryFs.restore({ "/a": "" })
})
