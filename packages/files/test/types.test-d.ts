import type { FileError } from "@pathkit/driver/FileError"
import * as Path from "@pathkit/path/Path"
import type { PathError } from "@pathkit/path/PathError"
import { Effect, Schema, type Scope, Stream } from "effect"
import { expectTypeOf, it } from "vitest"
import * as Files from "../src/Files.js"

const file = Path.absFile("/a/f")
const dir = Path.relDir("a/")
declare const text: string
declare const service: Files.Files

type Call<A, E = never, R = never> = Effect.Effect<A, FileError | E, Files.Files | R>

it("adds PathError for text only", () => {
  expectTypeOf(Files.readText(file)).toEqualTypeOf<Call<string>>()
  expectTypeOf(Files.readText(text)).toEqualTypeOf<Call<string, PathError>>()
  expectTypeOf(Files.copy(dir, dir)).toEqualTypeOf<Call<void>>()
  expectTypeOf(Files.move(file, "b")).toEqualTypeOf<Call<void, PathError>>()
  expectTypeOf(Files.temporaryFile()).toEqualTypeOf<Call<Path.AbsFile, never, Scope.Scope>>()
  expectTypeOf(service.readText(file)).toEqualTypeOf<Effect.Effect<string, FileError>>()
})

it("keeps the kind of a path, and the errors of what it is given", () => {
  expectTypeOf(Files.absolute(dir)).toEqualTypeOf<Call<Path.AbsDir>>()
  expectTypeOf(Files.writeAtomic(file, "x")).toEqualTypeOf<Call<void>>()
  expectTypeOf(Files.writeAtomic(file, Stream.fail(1 as const))).toEqualTypeOf<Call<void, 1>>()
  expectTypeOf(Files.modify(file, (old) => old)).toEqualTypeOf<Call<string>>()
  expectTypeOf(Files.modify(file, () => Effect.fail(1 as const))).toEqualTypeOf<Call<string, 1>>()
  expectTypeOf(Files.modifyJson(file, Schema.Number, (n) => n + 1)).toEqualTypeOf<Call<number>>()
  expectTypeOf(Files.copy(dir, dir, { onProgress: () => Effect.fail(1 as const) })).toEqualTypeOf<Call<void, 1>>()
  expectTypeOf(Files.copy(dir, dir, { onProgress: ({ bytes }) => [0].push(bytes) })).toEqualTypeOf<Call<void>>()
})

it("refuses the wrong kind", () => {
  // @ts-expect-error a directory has no text
  Files.readText(dir)
  // @ts-expect-error a file has no entries
  Files.list(file)
  // @ts-expect-error the destination is the new path, not a directory to put the file in
  Files.copy(file, dir)
  // @ts-expect-error a directory does not become a file
  Files.move(dir, file)
  // @ts-expect-error the value must fit the schema
  Files.writeJson(file, Schema.Number, "1")
})

it("has each method of the service as a function of the module", () => {
  expectTypeOf<Exclude<keyof Files.Files, keyof typeof Files>>().toBeNever()
})
