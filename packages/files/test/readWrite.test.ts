import { describe, expect, it } from "@effect/vitest"
import { disk } from "@pathkit/harness/backEnds"
import { seeded } from "@pathkit/harness/random"
import {
  bytes,
  failure,
  handleCounter,
  inMemory,
  modeOf,
  reason,
  scenes,
  tree,
  withFaults,
} from "@pathkit/harness/scene"
import * as Fixture from "@pathkit/memory/Fixture"
import * as Batches from "@pathkit/seam/Batches"
import { Effect, Stream } from "effect"
import * as Files from "../src/Files.js"

const chunks = (file: string, options?: Files.StreamOptions) =>
  Batches.collect(Stream.map(Files.stream(file, options), (chunk) => Buffer.from(chunk).toString()))

describe.each(scenes)("reading and writing on $name", ({ inTree }) => {
  it.effect("replaces, appends, and creates exclusively", () =>
    inTree({ f: "a long old text", dangling: Fixture.symlink("nowhere") }, function* () {
      yield* Files.writeText("f", "one")
      yield* Files.writeBytes("f", bytes(" two"), { append: true })
      expect(yield* reason(Files.writeText("f", "x", { exclusive: true }))).toBe("AlreadyExists")
      expect(yield* reason(Files.writeText("dangling", "x", { exclusive: true }))).toBe("AlreadyExists")
      expect(yield* Files.readBytes("f")).toEqual(bytes("one two"))
    }),
  )

  it.effect("makes parents only when asked, and gives a new file its mode", () =>
    inTree({}, function* () {
      expect(yield* reason(Files.writeText("a/b/f", "x"))).toBe("NotFound")
      yield* Files.writeText("a/b/f", "x", { parents: true, mode: 0o600 })
      expect(yield* tree).toEqual({ "a/b/f": Fixture.file("x", { mode: 0o600 }) })
    }),
  )

  it.effect("tells a directory from a file, and text that is no path from both", () =>
    inTree({ d: {} }, function* () {
      expect(yield* reason(Files.readText("d"))).toBe("IsADirectory")
      expect(yield* reason(chunks("d"))).toBe("IsADirectory")
      expect(yield* reason(Files.writeText("d", ""))).toBe("IsADirectory")
      for (const text of ["", "d/", "a\0b"]) expect((yield* failure(Files.readText(text)))._tag).toBe("PathError")
    }),
  )

  it.effect("refuses a file past maxBytes without reading it", () =>
    inTree({ f: "12345" }, function* () {
      expect(yield* Files.readText("f", { maxBytes: 5 })).toBe("12345")
      expect(yield* reason(withFaults({ operation: "read", code: "EIO" })(Files.readBytes("f", { maxBytes: 4 })))).toBe(
        "TooLarge",
      )
    }),
  )

  it.effect("refuses a file that no array could hold, and says how to read it", () =>
    inTree({ f: "" }, function* () {
      yield* Files.truncate("f", 3 * 2 ** 30)
      expect(yield* failure(Files.readBytes("f"))).toMatchObject({
        reason: "TooLarge",
        detail: expect.stringContaining("Files.stream"),
      })
    }),
  )

  it.effect("refuses bad option values, and changes nothing", () =>
    inTree({ f: "old" }, function* () {
      const calls: Array<Effect.Effect<unknown, unknown, Files.Files>> = [
        Files.readText("f", { maxBytes: NaN }),
        Files.writeText("f", "", { mode: -1 }),
        chunks("f", { chunkSize: 0 }),
        chunks("f", { start: 2, end: 1 }),
        Files.remove("f", { recursive: "no" as never }),
        Effect.scoped(Files.open("f", { truncate: true })),
        Effect.scoped(Files.open("f", { write: true, exclusive: true })),
        Files.truncate("f", 1.5),
        Files.chmod("f", 0o10000),
        Files.chown("f", { uid: -2 }),
        Files.setTimes("f", { mtime: new Date(NaN) }),
        Files.symlink("a\0", "l"),
        Effect.scoped(Files.temporaryFile({ directory: "./", prefix: "a/" })),
        Effect.scoped(Effect.flatMap(Files.open("f"), (file) => file.read(-1))),
        Stream.run(Stream.make("x"), Files.rotatingSink(String, {})),
        Stream.run(Stream.make("x"), Files.rotatingSink(String, { bytesPerFile: 0 })),
        Files.readText("f", "latin1" as never),
        Files.remove("f", { dryRun: true } as never),
        Files.writeAtomic("f", "new", { lock: true } as never),
      ]
      for (const call of calls) expect(yield* reason(call)).toBe("InvalidArgument")
      expect(yield* tree).toEqual({ f: "old" })
    }),
  )

  it.effect("finishes a write that the disk takes in parts", () =>
    inTree({}, function* () {
      yield* withFaults({ shortWrite: 2 })(Files.writeText("f", "abcdefg"))
      expect(yield* tree).toEqual({ f: "abcdefg" })
    }),
  )

  it.effect("reports a close that fails", () =>
    inTree({ f: "x" }, function* () {
      const calls: Array<Effect.Effect<unknown, unknown, Files.Files>> = [
        chunks("f"),
        Files.writeText("f", "x"),
        Stream.run(Stream.make("x"), Files.sink("f")),
        Stream.run(Stream.make("x"), Files.rotatingSink(String, { linesPerFile: 5 })),
        Effect.scoped(Effect.flatMap(Files.open("f"), (file) => file.close)),
      ]
      for (const call of calls)
        expect((yield* failure(withFaults({ operation: "close", code: "EIO" })(call))).code).toBe("EIO")
    }),
  )

  it.effect("streams a range in chunks", () =>
    inTree({ f: "0123456789" }, function* () {
      expect(yield* chunks("f", { chunkSize: 4 })).toEqual(["0123", "4567", "89"])
      expect(yield* chunks("f", { start: 2, end: 7, chunkSize: 3 })).toEqual(["234", "56"])
      expect(yield* chunks("f", { start: 8, end: 99 })).toEqual(["89"])
      expect(yield* chunks("f", { start: 99 })).toEqual([])
      expect(yield* chunks("f", { end: 0 })).toEqual([])
    }),
  )

  it.effect("closes a handle as soon as its stream ends or is left", () =>
    inTree({ f: "a\nb\n" }, function* () {
      const { count, watched } = handleCounter()
      const left = Stream.take(Files.stream("f", { chunkSize: 1 }), 1)
      const many = Stream.flatMap(Stream.range(1, 5), () => Stream.concat(Files.lines("f"), left))
      yield* watched(Effect.scoped(Stream.runDrain(many)))
      expect(count).toEqual({ open: 0, most: 1 })
    }),
  )

  it.effect("reads no further than its consumer", () =>
    inTree({ f: "0123456789" }, function* () {
      const two = Batches.collect(Stream.take(Files.stream("f", { chunkSize: 1 }), 2))
      expect(yield* withFaults({ operation: "read", after: 2, code: "EIO" })(two)).toHaveLength(2)
    }),
  )

  it.effect("writes a stream through a sink, and closes it when the stream fails", () =>
    inTree({ f: "old" }, function* () {
      const { count, watched } = handleCounter()
      yield* Stream.run(Stream.make<Array<string | Uint8Array>>("é", bytes("b")), Files.sink("f"))
      yield* Stream.run(Stream.empty, Files.sink("d/empty", { parents: true }))
      const broken = Stream.concat(Stream.make("c"), Stream.fail("broken"))
      expect(yield* failure(watched(Stream.run(broken, Files.sink("f", { append: true }))))).toBe("broken")
      expect(count.open).toBe(0)
      expect(yield* tree).toEqual({ "d/empty": "", f: "ébc" })
    }),
  )

  it.effect("reads and writes through a handle, which its scope closes", () =>
    inTree({}, function* (root) {
      const file = yield* Effect.scoped(
        Effect.gen(function* () {
          const file = yield* Files.open("f", { read: true, write: true, create: true, mode: 0o600 })
          yield* file.write("hello ")
          yield* file.write("J", 0)
          yield* file.write(bytes("world"))
          expect(yield* file.read(100, 6)).toEqual(bytes("world"))
          yield* file.truncate(5)
          yield* file.sync
          expect((yield* file.stat).size).toBe(5)
          return file
        }),
      )
      expect(file.path).toBe(`${root}f`)
      expect((yield* failure(file.read(1))).code).toBe("EBADF")
      expect([yield* Files.readText("f"), yield* modeOf("f")]).toEqual(["Jello", 0o600])
    }),
  )

  const rotate = (options: Files.RotateOptions, ...pieces: Array<string>) =>
    Stream.run(
      Stream.fromIterable(pieces),
      Files.rotatingSink((index) => `${index}.log`, options),
    )

  it.effect("rotates by bytes, with one handle at a time and no empty last file", () =>
    inTree({}, function* (root) {
      const { count, watched } = handleCounter()
      expect(yield* watched(rotate({ bytesPerFile: 3 }, "ab", "cdefg", "hi"))).toEqual(
        [0, 1, 2].map((n) => `${root}${n}.log`),
      )
      expect(yield* tree).toEqual({ "0.log": "abc", "1.log": "def", "2.log": "ghi" })
      expect(count).toEqual({ open: 0, most: 1 })
    }),
  )

  it.effect("rotates by lines, or at the end of the line that fills a file", () =>
    inTree({}, function* () {
      yield* rotate({ linesPerFile: 2 }, "a\nb", "\nc\nd\ne")
      expect(yield* tree).toEqual({ "0.log": "a\nb\n", "1.log": "c\nd\n", "2.log": "e" })
      yield* rotate({ bytesPerFile: 3, wholeLines: true, overwrite: true }, "a\nbcd\nef\ng")
      expect(yield* tree).toEqual({ "0.log": "a\nbcd\n", "1.log": "ef\n", "2.log": "g" })
    }),
  )

  it.effect("never rotates over a file by accident", () =>
    inTree({ "0.log": "earlier" }, function* () {
      expect(yield* reason(rotate({ linesPerFile: 1 }, "a"))).toBe("AlreadyExists")
      const sameName = Files.rotatingSink(() => "same", { bytesPerFile: 1, overwrite: true })
      expect(yield* reason(Stream.run(Stream.make("ab"), sameName))).toBe("InvalidArgument")
      expect(yield* tree).toEqual({ "0.log": "earlier", same: "a" })
    }),
  )
})

it.effect("the files of a rotating sink, joined, are its input, and each but the last is full", () =>
  inMemory({}, {}, function* () {
    const random = seeded(1)
    for (let run = 0; run < 60; run++) {
      const pieces = Array.from({ length: random.int(6) }, () =>
        Array.from({ length: random.int(9) }, () => random.pick(["a", "\n"])).join(""),
      )
      const options = { bytesPerFile: 1 + random.int(6), linesPerFile: 1 + random.int(3), parents: true }
      const input = Stream.flatMap(Stream.fromIterable(pieces), (piece) => Stream.make(piece))
      const files: ReadonlyArray<string> = yield* Stream.run(
        input,
        Files.rotatingSink((index) => `/${run}/${index}`, options),
      )
      const texts: Array<string> = yield* Effect.forEach(files, (file) => Files.readText(file))
      expect(texts.join("")).toBe(pieces.join(""))
      const fill = texts.map((text) =>
        Math.max(text.length / options.bytesPerFile, (text.split("\n").length - 1) / options.linesPerFile),
      )
      expect(
        fill.filter((share, index) => (index < texts.length - 1 ? share !== 1 : share > 1 || share === 0)),
      ).toEqual([])
    }
  }),
)

it.effect.runIf(process.platform === "linux")("reads and copies a file of /proc, whose size is 0 (needs Linux)", () =>
  disk.withTree({}, (root) =>
    Effect.gen(function* () {
      yield* Files.copy("/proc/version", `${root}copy`)
      expect(yield* Files.readText("/proc/version", { maxBytes: 4096 })).toMatch(/^Linux/)
      expect(yield* Files.readText(`${root}copy`)).toMatch(/^Linux/)
    }),
  ),
)
