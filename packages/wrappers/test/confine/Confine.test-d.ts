import type { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as Path from "@pathkit/path/Path"
import type { PathError } from "@pathkit/path/PathError"
import type * as Fs from "@pathkit/services/Fs"
import type * as Layer from "effect/Layer"
import { expectTypeOf, test } from "vitest"
import * as Confine from "../../src/Confine.js"

test("only text adds PathError", () => {
  expectTypeOf(Confine.layer(Path.absDir("/srv/"))).toEqualTypeOf<Layer.Layer<Fs.Services, FileError, Driver>>()
  expectTypeOf(Confine.layer("/srv")).toEqualTypeOf<Layer.Layer<Fs.Services, FileError | PathError, Driver>>()
})

test("a file is no root", () => {
  // @ts-expect-error the root is a directory
  Confine.layer(Path.absFile("/srv/a"))
})
