import { describe, expect, it } from "@effect/vitest"
import { bytes, failure, inMemory, reason, scenes, tree, withFaults } from "@pathkit/harness/scene"
import * as Fixture from "@pathkit/memory/Fixture"
import { jsonFault } from "@pathkit/text/json/fault"
import { Effect, Schema } from "effect"
import * as fc from "fast-check"
import * as Files from "../src/Files.js"

const Settings = Schema.Struct({ port: Schema.NumberFromString })
const Counter = Schema.Struct({ count: Schema.Number })
const increment = (text: string) => String(Number(text) + 1)

describe.each(scenes)("JSON on $name", ({ inTree }) => {
  it.effect("goes through the schema both ways", () =>
    inTree({}, function* () {
      yield* Files.writeJson("f", Settings, { port: 80 })
      yield* Files.writeJson("g", Settings, { port: 80 }, { indent: 0 })
      expect(yield* tree).toEqual({ f: '{\n  "port": "80"\n}\n', g: '{"port":"80"}\n' })
      expect(yield* Files.readJson("f", Settings)).toEqual({ port: 80 })
    }),
  )

  it.effect("is read as Windows saves it", () =>
    inTree({ f: bytes(Buffer.from('\ufeff{\r\n"port": "80"\r\n}', "utf16le")) }, function* () {
      expect(yield* Files.readJson("f", Settings)).toEqual({ port: 80 })
    }),
  )

  it.effect("names the file and the place of a fault", () =>
    inTree({ bad: '{\r\n  "port": "80",\r\n}', unfit: '{"port":true}' }, function* (root) {
      const error = yield* failure(Files.readJson("bad", Settings))
      expect(error).toMatchObject({ reason: "InvalidData", path: `${root}bad` })
      expect(error.message).toMatch(/line 3, column 1: .*no comma after the last item/)
      expect((yield* failure(Files.readJson("unfit", Settings))).message).toMatch(
        /does not fit the schema[^]*\["port"\]/,
      )
    }),
  )

  it.effect("refuses a value that JSON cannot hold, and keeps the file", () =>
    inTree({ f: "1" }, function* () {
      const cycle: Array<unknown> = []
      cycle.push(cycle)
      for (const value of [
        undefined,
        1n,
        { a: NaN },
        cycle,
        { a: new Map([[1, 2]]) },
        [new Set([1])],
        { a: Promise.resolve(1) },
      ]) {
        expect(yield* reason(Files.writeJson("f", Schema.Unknown, value))).toBe("InvalidData")
      }
      expect(yield* tree).toEqual({ f: "1" })
    }),
  )
})

describe.each(scenes)("modify on $name", ({ inTree }) => {
  it.effect("loses no update, by whatever spelling, link or layer fibers name the file", () =>
    inTree({ d: {}, l: Fixture.symlink("d/f"), dl: Fixture.symlink("d") }, function* (root) {
      const spellings = ["d/f", `${root}d/f`, "./d/../d/f", "l", "dl/f"]
      const modify = (file: string) => withFaults()(Files.modify(file, increment, { initial: "0" }))
      yield* Effect.forEach([...spellings, ...spellings], modify, { concurrency: "unbounded" })
      expect(yield* Files.readText("d/f")).toBe("10")
    }),
  )

  it.effect("keeps the encoding and the mark", () =>
    inTree({ wide: bytes([0xfe, 0xff, 0, 0x31]), marked: "\ufeff1", legacy: bytes([0x80]) }, function* () {
      for (const file of ["wide", "marked"]) expect(yield* Files.modify(file, increment)).toBe("2")
      yield* Files.modify("legacy", (text) => `${text}é`, { encoding: "windows-1252" })
      expect(yield* Files.readBytes("wide")).toEqual(bytes([0xfe, 0xff, 0, 0x32]))
      expect(yield* Files.readBytes("marked")).toEqual(bytes("\ufeff2"))
      expect(yield* Files.readBytes("legacy")).toEqual(bytes([0x80, 0xe9]))
    }),
  )

  it.effect("writes nothing for a failure or for no change, and frees the file", () =>
    inTree({ f: "1" }, function* () {
      expect(yield* reason(Files.modify("missing", increment))).toBe("NotFound")
      expect(yield* failure(Files.modify("f", () => Effect.fail("no")))).toBe("no")
      expect(yield* reason(Files.modify("f", () => Files.modify("./f", increment)))).toBe("Busy")
      expect(
        yield* withFaults({ operation: "write", code: "EIO" })(Files.modify("f", (text) => Effect.succeed(text))),
      ).toBe("1")
      expect(yield* tree).toEqual({ f: "1" })
    }),
  )

  it.effect("keeps the layout of JSON", () =>
    inTree({ tabs: '{\r\n\t"count": 1\r\n}\r\n', dense: '{"count":1}' }, function* () {
      for (const file of ["tabs", "dense", "new"]) {
        expect(
          yield* Files.modifyJson(file, Counter, ({ count }) => ({ count: count + 1 }), { initial: { count: 1 } }),
        ).toEqual({ count: 2 })
      }
      expect(yield* tree).toEqual({
        tabs: '{\r\n\t"count": 2\r\n}\r\n',
        dense: '{"count":2}',
        new: '{\n  "count": 2\n}\n',
      })
    }),
  )
})

it.effect("modify takes turns across spellings that differ in case, where case is ignored", () =>
  inMemory({ "/count": "0" }, { rules: "darwin" }, function* () {
    const slowly = (text: string) => Effect.promise(async () => increment(text))
    yield* Effect.forEach(["/count", "/COUNT", "/Count"], (file) => Files.modify(file, slowly), { concurrency: 3 })
    expect(yield* Files.readText("/count")).toBe("3")
  }),
)

describe("the place of a fault in JSON", () => {
  it.each([
    ["", "empty"],
    ['{"a": tru}', "line 1, column 7: expected a value"],
    ['{"a": 1', "but the file ends there"],
    ["[1]\n// why", "line 2, column 1: expected the end; JSON has no comments"],
    ['"C:\\Users"', "column 4: expected a valid escape"],
    ["{“a”: 1}", "not U+201C"],
  ])("of %j", (text, expected) => expect(jsonFault(text)).toContain(expected))

  it("is found at any depth", () => expect(jsonFault("[".repeat(200_000))).toContain("column 200001"))

  it("is found exactly when JSON.parse refuses", () => {
    const damaged = fc.tuple(fc.json({ maxDepth: 3 }), fc.nat(), fc.nat(2), fc.constantFrom("", ...'{}[],:"\\ 0-.e\n'))
    fc.assert(
      fc.property(damaged, ([json, at, cut, added]) => {
        const text = json.slice(0, at % json.length) + added + json.slice((at % json.length) + cut)
        if (jsonFault(text) === undefined) JSON.parse(text)
        else expect(() => JSON.parse(text)).toThrow()
      }),
      { seed: 1, numRuns: 1000 },
    )
  })
})
