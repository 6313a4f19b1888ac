import { describe, expect, it } from "@effect/vitest"
import * as Files from "@pathkit/files/Files"
import { backEnds } from "@pathkit/harness/backEnds"
import * as Schemas from "@pathkit/seam/Schemas"
import { Effect } from "effect"
import fc from "fast-check"
import { readFileSync } from "node:fs"
import * as Fixture from "../src/Fixture.js"
import * as MemoryFs from "../src/MemoryFs.js"
import { defectOf } from "./scenario.js"

const { directory, file, symlink } = Fixture

const loop = {}
loop["."] = loop

const faults = [
  ["a file with something under it", { a: "", "a/b": "" }, "needs a directory at"],
  ["a file where a directory is implied", { "a/b": "", a: "" }, "already has a directory at"],
  ["one path twice", { a: { b: "1" }, "a/b": "2" }, "already has a file at"],
  ["something under a link", { a: symlink("/"), "a/b": "" }, "where the fixture has a link"],
  ["two modes", { a: directory({}, { mode: 1 }), "a/": directory({}, { mode: 2 }) }, "two values for mode"],
  ["a file at a directory's key", { "a/": "text" }, "the key names a directory"],
  ["a key with ..", { "../a": "" }, 'cannot hold ".."'],
  ["an empty key", { "": {} }, "is empty"],
  ["a NUL", { "a\0": "" }, "NUL"],
  ["a name that is too long", { ["n".repeat(256)]: "" }, "too long"],
  ["an absolute key that is nested", { a: { "/b": "" } }, "nested key"],
  ["a number", { a: 1 }, "must be text, bytes"],
  ["null", { a: null }, "must be text, bytes"],
  ["a list", { a: ["b"] }, "must be text, bytes"],
  ["a mode out of range", { a: file("", { mode: 0o10000 }) }, "its mode"],
  ["a time that is none", { a: file("", { mtime: new Date(NaN) }) }, "valid Dates"],
  ["a link to nothing", { a: symlink("") }, "needs a target"],
  ["itself", loop, "holds itself"],
].map(([name, fixture, words]) => ({ name, fixture, words }))

describe.each(backEnds)("on $name", ({ withTree }) => {
  it.effect("read gives back what was written, flat and sorted", () =>
    withTree(
      {
        src: { "b.ts": "é", deep: { er: {} } },
        "a.bin": new Uint8Array([0, 1]),
        run: file("", { mode: 0o777 }),
        l: symlink("nowhere"),
        ro: directory({ f: "" }, { mode: 0o555 }),
      },
      (root) =>
        Effect.map(Fixture.read(root), (fixture) =>
          expect(Object.entries(fixture)).toEqual([
            ["a.bin", new Uint8Array([0, 1])],
            ["l", symlink("nowhere")],
            ["ro", directory({}, { mode: 0o555 })],
            ["ro/f", ""],
            ["run", file("", { mode: 0o777 })],
            ["src/b.ts", "é"],
            ["src/deep/er", {}],
          ]),
        ),
    ),
  )

  it.effect("times are kept, a directory's and a link's too", () => {
    const mtime = new Date(1e12)
    const tree = { d: directory({}, { mtime }), "d/f": file("", { mtime }), l: symlink("d", { mtime: new Date(2000) }) }
    return withTree(tree, (root) =>
      Effect.map(Fixture.read(root, { times: true }), (fixture) => expect(fixture).toEqual(tree)),
    )
  })

  it.effect("names that JavaScript objects know are ordinary", () => {
    const tree = JSON.parse(`{ "__proto__": "a", "constructor": "b", "d": { "type": "SymbolicLink", "target": "c" } }`)
    return withTree(tree, (root) =>
      Effect.map(Fixture.read(root), (fixture) =>
        expect(Object.keys(fixture)).toEqual(["__proto__", "constructor", "d/target", "d/type"]),
      ),
    )
  })

  it.effect("write merges, puts absolute keys under the root, and goes through no link", () =>
    withTree({ "out/f": "safe", "in/kept": "", "in/f": symlink("../out/f"), "in/d": symlink("../out") }, (root) =>
      Effect.gen(function* () {
        yield* Fixture.write(`${root}in`, { "/f": "new" })
        expect((yield* Effect.flip(Fixture.write(`${root}in`, { "d/f": "new" }))).reason).toBe("AlreadyExists")
        expect(yield* Fixture.read(root)).toEqual({
          "in/d": symlink("../out"),
          "in/f": "new",
          "in/kept": "",
          "out/f": "safe",
        })
      }),
    ),
  )

  it.effect("a fixture at fault writes nothing", () =>
    withTree({}, (root) =>
      Effect.gen(function* () {
        const error = yield* Effect.flip(Fixture.write(`${root}new`, { first: "", a: "", "a/b": "" }))
        expect(error).toMatchObject({ reason: "InvalidArgument", path: `${root}new/a/b` })
        expect(yield* Files.list(root)).toEqual([])
      }),
    ),
  )
})

it.effect.each(faults)("a layer refuses a fixture that holds $name", ({ fixture, words }) =>
  Effect.map(defectOf(MemoryFs.layer(fixture)), (error) => {
    expect(error._tag).toBe("FileError")
    expect(error.message).toContain(words)
  }),
)

describe("as JSON", () => {
  const decode = (json) => Schemas.decodeUnknown(Fixture.Schema, json)

  it.effect("version 1 stays readable, and is what is written", () =>
    Effect.gen(function* () {
      const stored = JSON.parse(readFileSync(new URL("./samples/fixture-v1.json", import.meta.url), "utf8"))
      const fixture = {
        "/app/a.txt": "text\n",
        "/app/b.bin": new Uint8Array([0, 255, 16]),
        "/app/empty": {},
        "/app/key": file("x", { mode: 0o600, uid: 7, gid: 8 }),
        "/app/link": symlink("a.txt"),
        "/app/old": directory({}, { mtime: new Date("2020-01-02T03:04:05.006Z"), atime: new Date("2021-01-01") }),
      }
      expect(yield* decode(stored)).toEqual(fixture)
      expect(yield* Schemas.encode(Fixture.Schema, fixture)).toEqual(stored)
    }),
  )

  it.effect("any fixture comes back as the same tree", () => {
    const attributes = fc.record(
      { mode: fc.nat(0o7777), mtime: fc.date({ noInvalidDate: true }) },
      { requiredKeys: [] },
    )
    const contents = fc.oneof(fc.fullUnicodeString(), fc.uint8Array())
    const { tree } = fc.letrec((tie) => ({
      tree: fc.dictionary(fc.constantFrom("a", "b", "__proto__", "c/d", "é"), tie("node"), { maxKeys: 3 }),
      node: fc.oneof(
        { maxDepth: 3 },
        contents,
        fc.tuple(contents, attributes).map((parts) => file(...parts)),
        fc.constant(symlink("../a")),
        tie("tree"),
        fc.tuple(tie("tree"), attributes).map((parts) => directory(...parts)),
      ),
    }))
    const dumpOf = (fixture) => Effect.provide(MemoryFs.dump(undefined, { times: true }), MemoryFs.layer(fixture))
    const law = (fixture) =>
      Effect.gen(function* () {
        const json = JSON.parse(JSON.stringify(yield* Schemas.encode(Fixture.Schema, fixture)))
        expect(yield* dumpOf(yield* decode(json))).toEqual(yield* dumpOf(fixture))
      })
    return Effect.all(fc.sample(tree, { seed: 1, numRuns: 100 }).map(law))
  })

  it.effect.each([
    [{ version: 2, entries: [] }, "has version 2"],
    [{ version: 1, entries: [{ path: "a", type: "File" }] }, "either text or valid base64"],
    [{ version: 1, entries: [{ path: "a", type: "File", base64: "*" }] }, "valid base64"],
    ...["soon", "05.03.2024", "March 5, 2024", "2024-02-30", "2024-03-05T14:30:00", "2024-03-05T25:00Z"].map(
      (mtime) => [{ version: 1, entries: [{ path: "a", type: "Directory", mtime }] }, "ISO 8601"],
    ),
    [
      {
        version: 1,
        entries: [
          { path: "a", type: "File", text: "" },
          { path: "a", type: "Directory" },
        ],
      },
      "two entries",
    ],
    [{ version: 1, entries: [{ path: "../a", type: "Directory" }] }, 'cannot hold ".."'],
  ])("%j is refused", ([json, words]) =>
    Effect.map(Effect.flip(decode(json)), (message) => expect(message).toContain(words)),
  )

  it.effect("takes a time with an offset, and a day alone as UTC's", () => {
    const entries = [{ path: "a", type: "File", text: "", mtime: "2024-03-05T01:00+01:00", atime: "2024-03-05" }]
    const time = new Date(Date.UTC(2024, 2, 5))
    return Effect.map(decode({ version: 1, entries }), (fixture) =>
      expect(fixture).toEqual({ a: file("", { mtime: time, atime: time }) }),
    )
  })
})

it.effect("a dump gives small numbers as bytes, and a terminal's output as text", () => {
  const fixture = { "/a.bin": new Uint8Array([1, 2, 3]), "/a.log": "\u001b[1mok\t\r\n" }
  return Effect.map(Effect.provide(MemoryFs.dump(), MemoryFs.layer(fixture)), (dump) => expect(dump).toEqual(fixture))
})
