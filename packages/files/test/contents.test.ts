import { describe, expect, it } from "@effect/vitest"
import { bytes, failure, reason, scenes, tree, withFaults } from "@pathkit/harness/scene"
import { temporaryDirectory } from "@pathkit/harness/temporaryDirectory"
import { FileSystem } from "@pathkit/harness/version/standard"
import * as Fixture from "@pathkit/memory/Fixture"
import * as NodeFs from "@pathkit/node/NodeFs"
import * as Races from "@pathkit/testing/Races"
import { Effect, Option, Stream } from "effect"
import { execFileSync } from "node:child_process"
import { closeSync, openSync } from "node:fs"
import { runInNewContext } from "node:vm"
import * as Files from "../src/Files.js"

type Write = (file: string, contents: never) => Effect.Effect<unknown, unknown, Files.Files>

const whole: Record<string, Write> = {
  writeBytes: Files.writeBytes,
  writeAtomic: Files.writeAtomic,
  handle: (file, contents) =>
    Effect.scoped(Effect.flatMap(Files.open(file, { write: true }), (opened) => opened.write(contents))),
  "writeAtomic of a stream": (file, contents) => Files.writeAtomic(file, Stream.make(contents)),
}
const sinks: Record<string, (file: string, pieces: Array<unknown>) => ReturnType<Write>> = {
  sink: (file, pieces) => Stream.run(oneByOne(pieces), Files.sink(file)),
  rotatingSink: (file, pieces) =>
    Stream.run(
      oneByOne(pieces),
      Files.rotatingSink(() => file, { bytesPerFile: 99, overwrite: true }),
    ),
  writeAtomic: (file, pieces) => Files.writeAtomic(file, oneByOne(pieces)),
}
const oneByOne = (pieces: Array<unknown>) => Stream.rechunk(Stream.fromIterable(pieces as Array<string>), 1)

const buffer = bytes("abcd").buffer
const binary = [
  buffer,
  new DataView(bytes("-abcd-").buffer, 1, 4),
  new Uint16Array(buffer),
  runInNewContext("Uint8Array.of(97, 98, 99, 100)"),
]
const transferred = bytes("abcd")
structuredClone(transferred, { transfer: [transferred.buffer] })
const wrong = [undefined, null, 7, [97], {}, new Blob(["a"]), Promise.resolve("a"), transferred, transferred.buffer]

describe.each(scenes)("contents on $name", ({ inTree }) => {
  it.effect.each(Object.entries(whole))("from JavaScript are written, or refused with no harm: %s", ([, write]) =>
    inTree({ f: "old" }, function* () {
      for (const contents of wrong) expect(yield* reason(write("f", contents as never))).toBe("InvalidArgument")
      expect(yield* tree).toEqual({ f: "old" })
      for (const contents of binary) {
        yield* Files.writeText("f", "old")
        yield* write("f", contents as never)
        expect(yield* tree).toEqual({ f: "abcd" })
      }
    }),
  )

  it.effect("of writeText must be text", () =>
    inTree({}, function* () {
      for (const text of [...wrong, bytes("a")]) {
        expect((yield* failure(Files.writeText("d/f", text as never, { parents: true }))).message).toContain(
          "must be a string",
        )
      }
      expect(yield* tree).toEqual({})
    }),
  )

  it.effect.each(Object.entries(sinks))("may be cut within a character: %s", ([, pour]) =>
    inTree({}, function* () {
      yield* pour("f", ["a\ud83d", "", "\ude00\ud83d", "\ude00", buffer])
      expect(yield* tree).toEqual({ f: "a😀😀abcd" })
      for (const pieces of [["\ud83d"], ["\ud83d", "a"], ["\ud83d", buffer, "\ude00"]]) {
        expect(yield* reason(pour("f", pieces))).toBe("InvalidData")
      }
      expect(yield* reason(pour("f", [7]))).toBe("InvalidArgument")
    }),
  )

  it.effect("that came before a wrong piece reach a sink's file", () =>
    inTree({}, function* () {
      expect(yield* reason(Stream.run(Stream.make("a", "b", "\udc00"), Files.sink("f")))).toBe("InvalidData")
      expect(yield* tree).toEqual({ f: "ab" })
    }),
  )
})

it.live.skipIf(process.platform === "win32")(
  "the wait for a pipe's other end can be given up, under a wrapper too",
  () =>
    Effect.gen(function* () {
      const root = yield* temporaryDirectory
      const calls = [
        (pipe: string) => Files.writeText(pipe, "a"),
        (pipe: string) => Files.readText(pipe),
        (pipe: string) => Files.hash(pipe),
        (pipe) => Files.writeAtomic(pipe, "x"),
        (pipe) => Files.truncate(pipe, 0),
        (pipe) =>
          Stream.run(
            Stream.make("x"),
            Files.rotatingSink(() => pipe, { linesPerFile: 1, overwrite: true }),
          ),
        (pipe) => Effect.flatMap(FileSystem.FileSystem, (fs) => Effect.scoped(fs.open(pipe))),
        (pipe) => Effect.flatMap(FileSystem.FileSystem, (fs) => fs.copyFile(pipe, `${pipe}.copy`)),
      ]
      for (const [index, call] of calls.entries()) {
        const pipe = `${root}${index}`
        execFileSync("mkfifo", [pipe])
        const result = yield* Effect.timeoutOption(withFaults()(call(pipe) as Effect.Effect<unknown>), "30 millis")
        expect(Option.isNone(result)).toBe(true)
        closeSync(openSync(pipe, "r+"))
      }
    }).pipe(Effect.scoped, Effect.provide(NodeFs.layer)),
)

describe("beside a second writer", () => {
  const log = (text: string, options: Files.WriteOptions) => ({
    writeText: Files.writeText("/d/f", text, options),
    sink: Stream.run(Stream.make(text), Files.sink("/d/f", options)),
  })
  const ways = ["writeText", "sink"] as const
  const holds = (...texts: Array<string>) => Effect.map(Files.readText("/d/f"), (text) => texts.includes(text))

  it.effect.each(ways)("%s loses no appended text, and shares the parents that it makes", (way) => {
    const options = { append: true, parents: true }
    return Races.explore({
      fixture: {},
      run: log("a", options)[way],
      other: log("b", options)[way],
      check: holds("ab", "ba"),
    })
  })

  it.effect.each([...ways, "rotatingSink"] as const)("an exclusive %s never writes over the other's file", (way) => {
    const options = { exclusive: true, parents: true }
    const rotating = Stream.run(
      Stream.make("a"),
      Files.rotatingSink(() => "/d/f", { bytesPerFile: 9, parents: true }),
    )
    const claim = (write: Effect.Effect<unknown, unknown, Files.Files>, name: string) =>
      Effect.ignore(Effect.flatMap(write, () => Files.writeText(`/won/${name}`, "")))
    return Races.explore({
      fixture: { "/won": {} },
      run: claim({ ...log("a", options), rotatingSink: rotating }[way], "a"),
      other: claim(log("b", options).writeText, "b"),
      check: Effect.flatMap(Fixture.read("/won/"), (won) => holds(Object.keys(won).join(""))),
    })
  })
})
