import { type Effect, type Either, type Option, pipe } from "effect"
import { describe, expectTypeOf, it } from "vitest"
import * as Path from "../src/Path.js"
import type { PathError } from "../src/PathError.js"

declare const absDir: Path.AbsDir
declare const absFile: Path.AbsFile
declare const relDir: Path.RelDir
declare const relFile: Path.RelFile
declare const dir: Path.Dir
declare const rel: Path.Rel
declare const any: Path.Any
declare const name: Path.Name
declare const text: string
declare const count: number
declare const userId: string & { readonly brand: "UserId" }

describe("join", () => {
  it("keeps the kinds", () => {
    expectTypeOf(Path.join(absDir, relFile)).toEqualTypeOf<Path.AbsFile>()
    expectTypeOf(Path.join(absDir, relDir)).toEqualTypeOf<Path.AbsDir>()
    expectTypeOf(Path.join(relDir, name)).toEqualTypeOf<Path.RelFile>()
    expectTypeOf(Path.join(absDir, rel)).toEqualTypeOf<Path.Abs>()
    expectTypeOf(Path.join(dir, "a/b.ts")).toEqualTypeOf<Path.File>()
    expectTypeOf(Path.join(absDir, "a/")).toEqualTypeOf<Path.AbsDir>()
    expectTypeOf(Path.join(absDir, count > 0 ? "a/" : "b")).toEqualTypeOf<Path.Abs>()
    expectTypeOf(Path.join(absDir, `part-${count}.txt`)).toEqualTypeOf<Path.AbsFile>()
    expectTypeOf(Path.join(absDir, `${count}/`)).toEqualTypeOf<Path.AbsDir>()
    expectTypeOf(Path.join(absDir, `a${count}`)).toEqualTypeOf<Path.AbsFile>()
    expectTypeOf(pipe(absDir, Path.join("a/"), Path.join(relFile))).toEqualTypeOf<Path.AbsFile>()
  })

  it("takes several parts, and a name as a directory", () => {
    expectTypeOf(Path.join(absDir, "a", name, relDir, "b.txt")).toEqualTypeOf<Path.AbsFile>()
    expectTypeOf(Path.join(relDir, name, "b/")).toEqualTypeOf<Path.RelDir>()
    expectTypeOf(Path.joinDir(absDir, name)).toEqualTypeOf<Path.AbsDir>()
    expectTypeOf(Path.joinDir(relDir, "a", name, ...[name, name])).toEqualTypeOf<Path.RelDir>()
    // @ts-expect-error plain text in the middle
    Path.join(absDir, "a", text, "b")
    // @ts-expect-error absolute in the middle
    Path.join(absDir, absDir, "b")
  })

  it("can be called from generic code", () => {
    const under = <R extends Path.Rel>(rel: R) => Path.join(absDir, rel)
    expectTypeOf(under(relFile)).toEqualTypeOf<Path.AbsFile>()
  })

  it("takes nothing that could leave the directory", () => {
    // @ts-expect-error a file holds nothing
    Path.join(absFile, relFile)
    // @ts-expect-error absolute
    Path.join(absDir, absFile)
    // @ts-expect-error perhaps absolute
    Path.join(absDir, any)
    // @ts-expect-error plain text
    Path.join(absDir, text)
    // @ts-expect-error plain text in a template
    Path.join(absDir, `a/${text}.txt`)
    // @ts-expect-error plain text after a number
    Path.join(absDir, `${count}${text}`)
    // @ts-expect-error another library's brand
    Path.join(absDir, userId)
    // @ts-expect-error climbs
    Path.join(absDir, "a/../../b")
    // @ts-expect-error climbs after a number
    Path.join(absDir, `${count}/../../b`)
    // @ts-expect-error one of two climbs
    Path.join(absDir, count > 0 ? "a" : "..")
    // @ts-expect-error climbs on Windows
    Path.join(absDir, "..\\b")
    // @ts-expect-error a drive
    Path.join(absDir, "C:/b")
    // @ts-expect-error not canonical
    Path.join(absDir, "a//b")
    // @ts-expect-error not canonical
    Path.join(absDir, ".")
    // @ts-expect-error plain text in a pipe
    Path.join(text)
  })
})

describe("literals", () => {
  it("are checked", () => {
    expectTypeOf([Path.absDir("/"), Path.absDir("C:/"), Path.absDir("//h/s")]).toEqualTypeOf<Array<Path.AbsDir>>()
    expectTypeOf([Path.absFile("/..a"), Path.absFile("//h/s/a")]).toEqualTypeOf<Array<Path.AbsFile>>()
    expectTypeOf([Path.relDir("."), Path.relDir("./"), Path.relDir("./C:")]).toEqualTypeOf<Array<Path.RelDir>>()
    // @ts-expect-error relative
    Path.absFile("a")
    // @ts-expect-error a directory
    Path.absFile("/a/")
    // @ts-expect-error a share
    Path.absFile("//h/s")
    // @ts-expect-error no share
    Path.absDir("//h/")
    // @ts-expect-error relative to a drive
    Path.absDir("C:")
    // @ts-expect-error refused on Windows
    Path.absFile("C:/a?")
    // @ts-expect-error absolute
    Path.relDir("/a")
    // @ts-expect-error empty
    Path.relDir("")
    // @ts-expect-error a NUL
    Path.relFile("a\0")
    // @ts-expect-error plain text
    Path.relFile(text)
    // @ts-expect-error two names
    Path.withName(absFile, "a/b")
  })

  it("say why they are refused", () => {
    expectTypeOf<Path.Literal<"RelFile", "a/">>().toEqualTypeOf<Path.Invalid<"a file cannot end in /">>()
  })
})

describe("results", () => {
  it("keep their types", () => {
    expectTypeOf(Path.parseDir(text)).toEqualTypeOf<Effect.Effect<Path.Dir, PathError>>()
    expectTypeOf(Path.validate("Name", text)).toEqualTypeOf<Either.Either<Path.Name, PathError>>()
    expectTypeOf(Path.parent(absFile)).toEqualTypeOf<Option.Option<Path.AbsDir>>()
    expectTypeOf(Path.relativeTo(absFile, absDir)).toEqualTypeOf<Option.Option<Path.RelFile>>()
    expectTypeOf(Path.name(absFile)).toEqualTypeOf<Path.Name>()
    expectTypeOf(Path.name(absDir)).toEqualTypeOf<Path.Name | "">()
    expectTypeOf(Path.withName(relDir, name)).toEqualTypeOf<Path.RelDir>()
    expectTypeOf(pipe(absFile, Path.addExtension("x"))).toEqualTypeOf<Either.Either<Path.AbsFile, PathError>>()
    if (Path.isAbs(any) && !Path.isDir(any)) expectTypeOf(any).toEqualTypeOf<Path.AbsFile>()
  })

  it("are asked only of the right kind", () => {
    // @ts-expect-error a directory has no extension
    Path.extension(absDir)
    // @ts-expect-error a relative path has no URL
    Path.toFileUrl(relFile)
    // @ts-expect-error a guard does not vouch for plain text
    Path.isRelFile(text)
    // @ts-expect-error a kind is missing
    Path.match(any, { onAbsFile: () => 1, onAbsDir: () => 1, onRelFile: () => 1 })
  })
})

describe("Text", () => {
  it("is any string but a typed path", () => {
    expectTypeOf<string | "a" | Path.Name>().toExtend<Path.Text>()
    expectTypeOf<Path.Name>().toExtend<Path.Text>()
    expectTypeOf<Path.AbsDir>().not.toExtend<Path.File | Path.Text>()
  })
})

it("text is no typed path, alone or in a union", () => {
  expectTypeOf<Path.Text>().not.toExtend<Path.Any>()
  expectTypeOf<Path.AbsFile>().not.toExtend<Path.Text>()
})
