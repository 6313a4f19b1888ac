import { describe, expect, it } from "@effect/vitest"
import { jsonSchemaOf, samplesOf } from "@pathkit/harness/version/pathTools"
import { decodeUnknown, encode } from "@pathkit/seam/Schemas"
import { Effect, Either, Schema } from "effect"
import * as Path from "../src/Path.js"
import * as PathSchema from "../src/PathSchema.js"
import { allKinds, allRules, anyPath, errorOf, holds, outcome } from "./samples.js"

describe("PathSchema", () => {
  it("decodes to the canonical spelling, without an effect too", () => {
    const Upload = Schema.Struct({ to: PathSchema.RelDir })
    expect(Schema.decodeUnknownSync(Upload)({ to: "./a//b" })).toEqual({ to: "a/b/" })
  })

  it.effect("fails with the message of the PathError", () =>
    Effect.gen(function* () {
      const message = yield* Effect.flip(decodeUnknown(Schema.Struct({ to: PathSchema.RelFile }), { to: "../a" }))
      expect(message).toContain(errorOf(Path.validate("RelFile", "../a")).message)
      expect(yield* Effect.flip(decodeUnknown(PathSchema.RelFile, 1))).toMatch(/Expected/)
    }),
  )

  it.effect("follows the rules in force, unless it was made with its own", () =>
    Effect.gen(function* () {
      expect(yield* decodeUnknown(PathSchema.AbsDir, "c:\\a")).toBe("C:/a/")
      expect(yield* decodeUnknown(PathSchema.make("RelFile", "posix"), "a\\b")).toBe("a\\b")
    }).pipe(Path.withRules("windows")),
  )

  it("guards only canonical paths", () => {
    const values = ["/a/", "C:/a/", "//h/s/", "/a", "/a/../", "c:/a/", "a/", 1]
    expect(values.filter((value) => Schema.is(PathSchema.AbsDir)(value))).toEqual(["/a/", "C:/a/", "//h/s/"])
  })

  it.each(allRules)("under %s rules, encodes just what decodes unchanged", (rules) => {
    const run = <A, E>(effect: Effect.Effect<A, E>) => Effect.runSync(Effect.either(Path.withRules(effect, rules)))
    for (const madeUnder of ["posix", "windows"] as const) {
      holds(
        [anyPath("Any", madeUnder)],
        (path) => {
          const comesBack = Either.getOrUndefined(run(decodeUnknown(PathSchema.Any, path))) === path
          expect(Either.getOrUndefined(run(encode(PathSchema.Any, path)))).toBe(comesBack ? path : undefined)
          if (madeUnder === rules) expect(comesBack).toBe(true)
        },
        150,
      )
    }
  })

  it.each(allKinds)("describes %s in JSON Schema", (kind) => {
    expect(jsonSchemaOf(PathSchema[kind])).toMatchObject({
      type: "string",
      title: kind,
      description: expect.any(String),
    })
  })

  it.effect.each(allKinds)("draws arbitrary values of %s", (kind) =>
    Effect.gen(function* () {
      for (const rules of [undefined, "windows"] as const) {
        const samples = yield* samplesOf(rules ? PathSchema.make(kind, rules) : PathSchema[kind], 40)
        expect(new Set(samples).size).toBeGreaterThan(10)
        for (const path of samples) expect(outcome(Path.validate(kind, path, rules))).toEqual({ path })
      }
    }),
  )
})

describe("PathSchema.Record", () => {
  const Sizes = PathSchema.Record(PathSchema.RelFile, Schema.NumberFromString)

  it("parses its keys and its values, both ways", () => {
    const sizes = Schema.decodeUnknownSync(Sizes)(JSON.parse('{"./a//b.txt":"1","constructor":"2"}'))
    expect(Object.entries(sizes)).toEqual([
      ["a/b.txt", 1],
      ["constructor", 2],
    ])
    expect(JSON.stringify(Schema.encodeSync(Sizes)(sizes))).toBe('{"a/b.txt":"1","constructor":"2"}')
  })

  it.effect("never drops a key in silence", () =>
    Effect.match(decodeUnknown(Sizes, JSON.parse('{"__proto__":"1"}')), {
      onFailure: (message) => expect(message).toContain('cannot hold the key "__proto__"'),
      onSuccess: (sizes) => expect(Object.keys(sizes)).toEqual(["__proto__"]),
    }),
  )

  it("refuses a bad key, both ways, and two spellings of one", () => {
    expect(() => Schema.decodeUnknownSync(Sizes)({ a: "1", "../b": "2" })).toThrow(/"..\/b" is not a relative file/)
    expect(() => Schema.encodeSync(Sizes)({ "/a": 1 })).toThrow(/"\/a" is not a relative file/)
    expect(() => Schema.decodeUnknownSync(Sizes)({ a: "1", "./a": "2" })).toThrow("are the same path")
  })
})
