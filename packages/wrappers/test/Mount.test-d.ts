import type { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import type * as Fs from "@pathkit/services/Fs"
import type * as Layer from "effect/Layer"
import { expectTypeOf, test } from "vitest"
import * as Mount from "../src/Mount.js"

declare const needy: Layer.Layer<Fs.Services, "failed", "client">
declare const other: Layer.Layer<"client">

test("it fails as its mounts do, and needs what they need", () => {
  expectTypeOf(Mount.layer({ "/a": MemoryFs.layer() })).toEqualTypeOf<Layer.Layer<Fs.Services, FileError, Driver>>()
  expectTypeOf(Mount.layer({ "/a": MemoryFs.layer(), "/b": needy })).toEqualTypeOf<
    Layer.Layer<Fs.Services, FileError | "failed", Driver | "client">
  >()
})

test("a mount provides a driver", () => {
  // @ts-expect-error this layer provides none
  Mount.layer({ "/a": other })
})
