import { describe, expect, it } from "@effect/vitest"
import { failure, inMemory, reason, scenes, tree } from "@pathkit/harness/scene"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Schemas from "@pathkit/seam/Schemas"
import { Effect, Option, Schema } from "effect"
import * as fc from "fast-check"
import * as jsonc from "jsonc-parser"
import * as Files from "../src/Files.js"

/* eslint-disable @typescript-eslint/no-explicit-any */
type Change = (value: any) => any

const edited = (text: string, schema: Schemas.Of<any, any>, change: Change, options?: Files.JsonOptions): string =>
  Effect.runSync(
    Effect.provide(
      Effect.flatMap(Files.modifyJson("/f", schema, change, { comments: true, ...options }), () =>
        Files.readText("/f"),
      ),
      MemoryFs.layer({ "/f": text }),
    ),
  )

const set =
  (fields: object): Change =>
  (old) => ({ ...old, ...fields })
const without =
  (key: string): Change =>
  (old) =>
    Object.fromEntries(Object.entries(old).filter(([name]) => name !== key))
const Version = Schema.Struct({ version: Schema.String })
const Any = Schema.Unknown

describe.each(scenes)("an edit of JSON on $name", ({ inTree }) => {
  const manifest =
    '{\n\t"name":"caf\\u00e9",  "id": 1234567890123456789,\n\t"version": "1.0.0",\n\t"files": ["a" , 1.0]\n}'
  const tsconfig = '// Settings\n{\n  "url": "http://a/*b*/", /* why */\n  "version": "1", // now\n}\n'

  it.effect("changes only what it is asked to", () =>
    inTree({ f: manifest }, function* () {
      yield* Files.modifyJson("f", Version, () => ({ version: "2.0.0" }))
      expect(yield* tree).toEqual({ f: manifest.replace("1.0.0", "2.0.0") })
    }),
  )

  it.effect("reads and keeps comments, with the option that the refusal names", () =>
    inTree({ f: tsconfig, comma: "[1,]", open: "1 /* a", bare: "[,]" }, function* () {
      for (const file of ["f", "comma"])
        expect((yield* failure(Files.readJson(file, Any))).message).toContain("comments: true")
      expect(yield* Files.readJson("f", Any, { comments: true })).toEqual({ url: "http://a/*b*/", version: "1" })
      expect((yield* failure(Files.readJson("open", Any, { comments: true }))).message).toMatch(/column 3.*no end/)
      expect(yield* reason(Files.readJson("bare", Any, { comments: true }))).toBe("InvalidData")
      yield* Files.modifyJson("f", Version, () => ({ version: "2" }), { comments: true })
      expect(yield* Files.readText("f")).toBe(tsconfig.replace('"1"', '"2"'))
    }),
  )

  it.effect("waits for an async change, and refuses one that gives no text", () =>
    inTree({ f: '{"version":"1"}', g: "a" }, function* () {
      expect(yield* Files.modifyJson("f", Version, async () => ({ version: "2" }))).toEqual({ version: "2" })
      expect(yield* Files.modify("g", async (text) => `${text}b`)).toBe("ab")
      expect(yield* reason(Files.modify("g", (() => {}) as never))).toBe("InvalidArgument")
      expect(yield* reason(Files.modifyJson("f", Any, () => ({ version: Infinity })))).toBe("InvalidData")
      expect(yield* tree).toEqual({ f: '{"version":"2"}', g: "ab" })
    }),
  )
})

describe("an edit of JSON", () => {
  it.each<[string, string, Change, string]>([
    [
      "adds as the file is laid out",
      '{\r\n\t"a": 1\r\n}',
      set({ b: [2] }),
      '{\r\n\t"a": 1,\r\n\t"b": [\r\n\t\t2\r\n\t]\r\n}',
    ],
    ["adds within a line", '{ "a": 1 }', set({ b: { c: [1, 2] } }), '{ "a": 1, "b": {"c": [1, 2]} }'],
    ["adds to a dense file", '{"a":[]}', set({ a: [1, 2], 7: 0 }), '{"a":[1,2],"7":0}'],
    ["adds to an empty object", "{}\n", set({ a: 1 }), '{\n  "a": 1\n}\n'],
    ["adds below a lone comment", "{\n  // none\n}", set({ a: 1 }), '{\n  // none\n  "a": 1\n}'],
    ["adds where the change put it", '{"default":1}', (old) => ({ types: 0, ...old }), '{"types":0,"default":1}'],
    ["leaves a remark on its line", '{\n  "a": 1 // one\n}', set({ b: 2 }), '{\n  "a": 1, // one\n  "b": 2\n}'],
    ["keeps to final commas", "[\n  1,\n]", (old) => [...old, 2], "[\n  1,\n  2,\n]"],
    ["removes the last", '{\n  "a": 1, // one\n  "b": 2 // two\n}', without("b"), '{\n  "a": 1 // one\n}'],
    ["keeps a heading", '{\n  // Group\n  "a": 1,\n  "b": 2\n}', without("a"), '{\n  // Group\n  "b": 2\n}'],
    ["removes all", '{\n  "a": 1\n}', without("a"), "{}"],
    ["removes both of two equal keys", '{"a":1,"b":2,"a":3}', without("a"), '{"b":2}'],
    ["sets the later of two equal keys", '{"a":1,"a":3}', set({ a: 4 }), '{"a":1,"a":4}'],
    ["sorts when asked", '{"b":1.0, "a":2.0}', ({ a, b }) => ({ a, b }), '{"a":2.0, "b":1.0}'],
    [
      "moves an item with its comments",
      "[\n  // b\n  2,\n  1 // a\n]",
      (old) => old.toSorted(),
      "[\n  1, // a\n  // b\n  2\n]",
    ],
    [
      "passes on numbers that JavaScript lacks",
      '{"a":1e999,"z":-0,"2":0,"b":1}',
      set({ b: 2 }),
      '{"a":1e999,"z":-0,"2":0,"b":2}',
    ],
    ["takes __proto__ for a key", '{"__proto__":{"a":1.0},"b":1}', set({ b: 2 }), '{"__proto__":{"a":1.0},"b":2}'],
    ["sees a change made in place", '{"a":[1.0,2.0]}', (old) => (old.a.shift(), old), '{"a":[2.0]}'],
    ["replaces the whole", " 1 // one\n", () => "a", ' "a" // one\n'],
  ])("%s", (_, text, change, expected) => expect(edited(text, Any, change)).toBe(expected))

  it("keeps the order of keys that the schema names in another", () => {
    const Exports = Schema.Struct({ default: Schema.String, types: Schema.String })
    const change: Change = (old) => ({ default: "c", types: old.types })
    expect(edited('{"types":"a","default":"b"}', Exports, change)).toBe('{"types":"a","default":"c"}')
    expect(edited('{"default":"b","types":"a"}', Exports, () => ({ types: "a", default: "c" }))).toBe(
      '{"default":"c","types":"a"}',
    )
  })

  it("keeps a spelling that the schema would tidy", () => {
    const Port = Schema.Struct({ port: Schema.NumberFromString, n: Schema.Number })
    expect(edited('{"port":"080","n":1}', Port, set({ n: 2 }))).toBe('{"port":"080","n":2}')
  })

  it("lays all out anew when given an indent", () => {
    expect(edited('{"id":1.0, // x\n"version":"1","e":[]}', Version, set({ version: "2" }), { indent: 1 })).toBe(
      '{\n "id": 1.0, // x\n "version": "2",\n "e": []\n}\n',
    )
  })

  it("writes the new form of a schema that upgrades an old one", () => {
    const Stored = Schema.Struct({ v: Schema.Number, n: Schema.Number, m: Schema.Number })
    const Doubled = Schemas.transform(Stored, Schema.Struct({ n: Schema.Number, m: Schema.Number }), {
      decode: ({ m, n, v }) => Effect.succeed(v === 1 ? { n: n * 2, m: m * 2 } : { n, m }),
      encode: (value) => Effect.succeed({ v: 2, ...value }),
    })
    expect(edited('{"v":1,"n":1,"m":1,"x":0}', Doubled, set({ n: 5 }))).toBe('{"v":2,"n":5,"m":2,"x":0}')
  })

  it("removes an old key that would override the new value", () => {
    const Stored = Schema.Struct({ old: Schema.optional(Schema.Number), n: Schema.optional(Schema.Number) })
    const Renamed = Schemas.transform(Stored, Schema.Number, {
      decode: ({ n, old }) => Effect.succeed(old ?? n ?? 0),
      encode: (n) => Effect.succeed({ n }),
    })
    expect(edited('{"old":1}', Renamed, () => 2)).toBe('{"n":2}')
  })

  describe("keeps what the schema does not know with its item", () => {
    const text = '[{"name":"a","n":1,"x":"A"},{"name":"b","n":2,"x":"B"},{"name":"c","n":3,"x":"C"}]'
    const Named = Schema.Array(Schema.Struct({ name: Schema.String, n: Schema.Number }))
    const Counts = Schema.Array(Schema.Struct({ n: Schema.Number }))
    const Opaque = Schema.Array(Schema.Struct({ done: Schema.optional(Schema.Boolean) }))
    const renumber = (items: Array<object>) => items.map((item, index) => ({ ...item, n: index + 1 }))
    it.each<[string, Schemas.Of<any, any>, Change, string]>([
      ["removed, though all look alike", Opaque, (old) => old.slice(1), "BC"],
      ["reversed, though all look alike", Opaque, (old) => old.toReversed(), "CBA"],
      ["counted up", Counts, (old) => old.map(({ n }: any) => ({ n: n + 1 })), "ABC"],
      ["edited, and one added", Counts, ([a, b]) => [a, b, { n: 9 }, { n: 0 }], "ABC-"],
      ["reversed and renumbered", Named, (old) => renumber(old.toReversed()), "CBA"],
      ["shifted and renumbered", Named, (old) => renumber([...old.slice(1), { name: "d" }]), "BC-"],
      ["renamed", Named, ([a, b, c]) => [a, { ...b, name: "z" }, c], "ABC"],
      ["replaced", Named, () => [{ name: "z", n: 0 }], "-"],
    ])("%s", (_, schema, change, expected) => {
      const items: Array<{ x?: string }> = JSON.parse(edited(text, schema, change))
      expect(items.map(({ x }) => x ?? "-").join("")).toBe(expected)
    })

    it("moved to another list", () => {
      const Lists = Schema.Struct({ todo: Counts, done: Counts })
      const change: Change = ({ todo }) => ({ todo: [], done: todo })
      expect(edited('{"todo":[{"n":1,"x":1.0}],"done":[]}', Lists, change)).toBe('{"todo":[],"done":[{"n":1,"x":1.0}]}')
    })
  })
})

describe("the law of edits", () => {
  const numRuns = Number(process.env.PATHKIT_RUNS ?? 60)
  const gap = fc.constantFrom("", "", " ", "\n", "\n  ", "\r\n\t", " /* , ] */ ", ' // "a", }\n', "\n// b\n ")
  const scalar = fc.constantFrom(
    "1",
    "1.0",
    "12345678901234567891",
    "-0",
    "1E2",
    '"\\u00e9\\/"',
    '"//"',
    '"\\\\"',
    "null",
    "true",
  )
  const spaced = (inner: fc.Arbitrary<string>) => fc.tuple(gap, inner, gap).map((parts) => parts.join(""))
  const list = (open: string, items: fc.Arbitrary<Array<string>>, close: string) =>
    fc
      .tuple(items, fc.boolean(), gap)
      .map(([all, comma, end]) => open + all.join(",") + (comma && all.length > 0 ? "," : "") + end + close)
  const member = (key: string, value: fc.Arbitrary<string>) =>
    fc.tuple(spaced(fc.constant(`"${key}"`)), spaced(value)).map((parts) => parts.join(":"))
  const object = (fields: Record<string, fc.Arbitrary<string>>, least = 0) =>
    list(
      "{",
      fc
        .shuffledSubarray(Object.keys(fields), { minLength: least })
        .chain((keys) => fc.tuple(...keys.map((key) => member(key, fields[key])))),
      "}",
    )
  const array = (item: fc.Arbitrary<string>) => list("[", fc.array(spaced(item), { maxLength: 4 }), "]")
  const value = (depth: number): fc.Arbitrary<string> =>
    depth === 0
      ? scalar
      : fc.oneof(scalar, array(value(depth - 1)), object({ a: value(depth - 1), b: scalar, 1: scalar }))

  const item = object({ n: fc.constant("777"), x: value(1), y: scalar }, 3)
  const document = spaced(object({ items: array(item), inner: item, z: value(2) }, 3))
  const Item = Schema.Struct({ n: Schema.Number })
  const Document = Schema.Struct({ inner: Item, items: Schema.Array(Item) })
  const sources = (text: string) =>
    jsonc
      .findNodeAtLocation(jsonc.parseTree(text)!, ["items"])!
      .children!.map(({ length, offset }) => text.slice(offset, offset + length))

  it("leaves every byte but those of the values that were set", () => {
    const change: Change = ({ items }) => ({ inner: { n: 5 }, items: items.map(() => ({ n: 5 })) })
    fc.assert(
      fc.property(document, (text) => {
        expect(edited(text, Document, structuredClone)).toBe(text)
        expect(edited(text, Document, change)).toBe(text.replaceAll("777", "5"))
      }),
      { seed: 1, numRuns },
    )
  })

  it("leaves the text of each item that is kept, wherever it goes", () => {
    fc.assert(
      fc.property(document, fc.shuffledSubarray([0, 1, 2, 3]), (text, order) => {
        const pick = <A>(items: ReadonlyArray<A>) => order.flatMap((index) => items[index] ?? [])
        const result = edited(text, Document, (old) => ({ ...old, items: pick(old.items) }))
        expect(sources(result)).toEqual(pick(sources(text)))
      }),
      { seed: 2, numRuns },
    )
  })

  it("gives text that another parser reads as the new value, for any two values", () => {
    const read = (text: string): unknown => {
      const errors: Array<jsonc.ParseError> = []
      const found: unknown = jsonc.parse(text, errors, { allowTrailingComma: true })
      expect(errors).toEqual([])
      return JSON.parse(JSON.stringify(found))
    }
    fc.assert(
      fc.property(
        spaced(value(3)),
        value(3),
        fc.option(fc.nat(2), { nil: undefined, freq: 2 }),
        (text, other, indent) => {
          expect(read(edited(text, Any, () => read(other), { indent }))).toEqual(read(other))
        },
      ),
      { seed: 3, numRuns: numRuns * 3 },
    )
  })
})

describe("values that JSON lacks", () => {
  // Effect 4 has only the schemas whose encoded side is the value itself.
  const own = (name: string) => Reflect.get(Schema, `${name}FromSelf`) ?? Reflect.get(Schema, name)
  const Stamp = Schema.Struct({ at: Schema.Date, left: Schema.Option(Schema.Number), big: Schema.BigInt })

  it.effect("come back", () =>
    inMemory({}, {}, function* () {
      const value = { at: new Date(5), left: Option.some(1), big: 2n ** 70n }
      yield* Files.writeJson("/f", Stamp, value)
      expect(yield* Files.readJson("/f", Stamp)).toEqual(value)
      yield* Files.modifyJson("/f", Stamp, (old) => ({ ...old, left: Option.none() }))
      expect(yield* Files.readJson("/f", Stamp)).toEqual({ ...value, left: Option.none() })
    }),
  )

  it.effect("are never written so that they cannot be read", () =>
    inMemory({}, {}, function* () {
      const At = Schema.Struct({ at: own("Date") }) as Schemas.Of<any, any>
      const write = Files.writeJson("/f", At, { at: new Date(5) })
      if (Schemas.jsonCodec(At))
        expect(yield* Effect.flatMap(write, () => Files.readJson("/f", At))).toEqual({ at: new Date(5) })
      else
        expect((yield* failure(write)).message).toContain('"at" would be written as JSON that the schema cannot read')
    }),
  )

  it.effect("make no other schema more lenient", () =>
    inMemory({ "/null": '{"n":null}', "/nan": '{"n":"NaN"}' }, {}, function* () {
      const Optional = Schema.Struct({ n: Schema.optional(Schema.Number) })
      for (const file of ["/null", "/nan"]) expect(yield* reason(Files.readJson(file, Optional))).toBe("InvalidData")
      yield* Files.writeJson("/f", Optional, { n: undefined })
      expect(yield* Files.readText("/f")).toBe("{}\n")
    }),
  )
})
