import * as Confine from "@pathkit/core/Confine"
import type { Driver } from "@pathkit/core/Driver"
import type { FileError } from "@pathkit/core/FileError"
import type * as Fs from "@pathkit/core/Fs"
import * as Path from "@pathkit/path/Path"
import type { PathError } from "@pathkit/path/PathError"
import type * as Layer from "effect/Layer"
import { expectTypeOf, test } from "vitest"

test("only text adds PathError", () => {
  expectTypeOf(Confine.layer(Path.absDir("/srv/"))).toEqualTypeOf<Layer.Layer<Fs.Services, FileError, Driver>>()
  expectTypeOf(Confine.layer("/srv")).toEqualTypeOf<Layer.Layer<Fs.Services, FileError | PathError, Driver>>()
})

test("a file is no root", () => {
  // @ts-expect-error the root is a directory
  Confine.layer(Path.absFile("/srv/a"))
})
