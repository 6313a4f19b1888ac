import { describe, expect, it } from "@effect/vitest"
import * as Driver from "@pathkit/driver/Driver"
import { Faults, Replay } from "@pathkit/entries/testing"
import * as Files from "@pathkit/files/Files"
import { backEnds } from "@pathkit/harness/backEnds"
import { FileSystem } from "@pathkit/harness/version/standard"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Batches from "@pathkit/seam/Batches"
import * as Walker from "@pathkit/walk/Walker"
import { Effect, Exit, Fiber, Layer, Schema, Stream } from "effect"
import { readFileSync } from "node:fs"

const onDriver = (use) => Effect.flatMap(Driver.Driver, use)
const replayed = (recording, program) => Effect.provide(program, Replay.layer(JSON.stringify(recording)))
const recorded = (program) =>
  Effect.flatMap(Replay.record(program), ({ exit, recording }) => Effect.as(exit, recording))
const times = (count, make) =>
  Effect.forEach(
    Array.from({ length: count }, (_, index) => index),
    make,
    { concurrency: 8 },
  )

/** The law, and the value for further checks. */
const roundTrip = (program) =>
  Effect.gen(function* () {
    const { exit, recording } = yield* Replay.record(program)
    const value = yield* exit
    expect(yield* replayed(recording, program)).toEqual(value)
    return value
  })

describe.each(backEnds)("recorded on $name", ({ withTree }) => {
  it.effect("bytes, dates, links, listings and errors replay", () =>
    withTree({ bin: Uint8Array.of(0, 255, 128), "d/bom": "\ufeffé", l: MemoryFs.symlink("d") }, (root) =>
      Effect.gen(function* () {
        const [bytes, , stat, , , , error] = yield* roundTrip(
          Effect.all([
            Effect.map(Files.readBytes(`${root}bin`), (bytes) => [...bytes]),
            Effect.map(Files.readBytes(`${root}d/bom`), (bytes) => [...bytes]),
            Files.stat(`${root}bin`),
            Files.readLink(`${root}l`),
            Files.realPath(`${root}l`),
            Batches.collect(Walker.files(root)),
            Effect.map(Effect.flip(Files.rename(`${root}no`, `${root}x`)), ({ _tag, code, message }) => [
              _tag,
              code,
              message,
            ]),
          ]),
        )
        expect([bytes, stat.mtime instanceof Date, error[1]]).toEqual([[0, 255, 128], true, "ENOENT"])
      }),
    ),
  )

  it.effect("writeAtomic, modify, copy and move replay, and the disk is not touched again", () =>
    withTree({ f: "0", "d/a": "a", "d/s/b": "b" }, (root) =>
      Effect.gen(function* () {
        const program = Effect.all([
          Files.writeAtomic(`${root}f`, "1"),
          Files.modify(`${root}f`, (text) => `${text}2`),
          Files.copy(`${root}d`, `${root}e`),
          Files.copy(`${root}f`, `${root}e/a`, { overwrite: true }),
          Files.move(`${root}e`, `${root}g`),
          Files.readText(`${root}g/a`),
        ])
        const recording = yield* recorded(program)
        yield* Files.remove(`${root}f`)
        expect((yield* replayed(recording, program)).at(-1)).toBe("12")
        expect(yield* Files.exists(`${root}f`)).toBe(false)
      }),
    ),
  )

  it.effect("fibers that write atomically into one new directory replay", () =>
    withTree({}, (root) =>
      roundTrip(
        times(12, (index) =>
          Effect.flatMap(Files.writeAtomic(`${root}out/sub/${index}`, `${index % 5}`, { parents: true }), () =>
            Files.readText(`${root}out/sub/${index}`),
          ),
        ),
      ),
    ),
  )

  it.effect("fibers that race to make the same parents replay", () =>
    withTree({}, (root) =>
      roundTrip(
        times(24, (index) => Files.writeText(`${root}out/${index % 2}/${index % 3}/${index}`, "x", { parents: true })),
      ),
    ),
  )

  it.effect("temporary files replay under their new names, each with its own contents", () =>
    withTree({}, (directory) =>
      Effect.gen(function* () {
        const use = (make) => (index) =>
          Effect.scoped(
            Effect.gen(function* () {
              const file = yield* make
              yield* Files.writeText(file, `${index}`)
              return [yield* Files.readText(file), (yield* Files.realPath(file)) === file]
            }),
          )
        const standard = Effect.flatMap(FileSystem.FileSystem, (fs) =>
          fs.makeTempFileScoped({ directory, prefix: "job" }),
        )
        const inside = Effect.map(Files.temporaryDirectory({ directory }), (dir) => `${dir}f`)
        const own = Effect.sync(() => `${directory}f.${crypto.randomUUID()}`)
        for (const make of [Files.temporaryFile({ directory, suffix: ".json" }), standard, inside, own]) {
          expect(yield* roundTrip(times(4, use(make)))).toEqual(["0", "1", "2", "3"].map((text) => [text, true]))
        }
      }),
    ),
  )
})

const inMemory = Effect.provide(MemoryFs.layer({ "/a": "A", "/b": "B", "/d/f": "F", "/l": MemoryFs.symlink("a") }))
const [read, write] = [Files.readText, Files.writeText]
const names = (path) => Effect.map(Files.list(path), (entries) => entries.map((entry) => entry.name).join())
const changed = (before, after) =>
  Effect.flatMap(inMemory(recorded(Effect.all(before))), (recording) => replayed(recording, Effect.all(after)))

it.effect("reads replay in another order, and any number of times", () =>
  Effect.map(
    changed([read("/a"), names("/d"), read("/b")], [read("/b"), read("/b"), read("/a"), names("/d")]),
    (results) => expect(results).toEqual(["B", "B", "A", "f"]),
  ),
)

it.effect("a read before a write and one after each get their own answer", () =>
  Effect.gen(function* () {
    const before = [read("/a"), read("/l"), write("/a", "new"), read("/a"), read("/l"), read("/b")]
    const results = (after) => Effect.map(changed(before, after), (all) => all.filter(Boolean))
    expect(yield* results(before)).toEqual(["A", "A", "new", "new", "B"])
    expect(yield* results([read("/b"), read("/a"), read("/a"), write("/a", "new"), read("/a")])).toEqual([
      "B",
      "A",
      "A",
      "new",
    ])
    expect(yield* results([write("/a", "new"), read("/a")])).toEqual(["new"])
  }),
)

it.effect.each(
  [
    ["a read of another file", [read("/a")], [read("/b")], "open /b"],
    ["a write of other bytes", [write("/a", "x")], [write("/a", "y")], 'write /a "y"'],
    ["a write to another file", [write("/a", "x")], [write("/b", "x")], "open /b"],
    ["an atomic write to another file", [Files.writeAtomic("/a", "x")], [Files.writeAtomic("/b", "x")], "/b"],
    [
      "a change made once more",
      [Files.rename("/a", "/c")],
      [Files.rename("/a", "/c"), Files.rename("/a", "/c")],
      "rename /a to /c",
    ],
    [
      "a read that was only made before the write",
      [read("/a"), write("/a", "x")],
      [write("/a", "x"), read("/a")],
      "around other changes",
    ],
    ["a read that was only made after the write", [write("/a", "x"), read("/a")], [read("/a")], "open /a"],
    [
      "a read after swapped writes",
      [write("/a", "x"), write("/a", "y"), read("/a")],
      [write("/a", "y"), write("/a", "x"), read("/a")],
      "open /a",
    ],
    [
      "a read under a directory that has moved",
      [read("/d/f"), Files.rename("/d", "/e")],
      [Files.rename("/d", "/e"), read("/d/f")],
      "open /d/f",
    ],
    ["a listing that has changed", [names("/d"), write("/d/g", "")], [write("/d/g", ""), names("/d")], "list /d"],
    ["a question that exists would pass over", [], [Files.exists("/a")], "stat /a"],
  ].map(([name, before, after, words]) => ({ name, before, after, words })),
)("$name is a clear error", ({ after, before, words }) =>
  Effect.map(Effect.flip(changed(before, after)), (error) => {
    expect(error).toMatchObject({ _tag: "FileError", reason: "Unknown" })
    expect(error.message).toContain("was not recorded")
    expect(error.message).toContain(words)
  }),
)

it.effect("writers that make their parents replay in either order", () =>
  Effect.gen(function* () {
    const writes = ["/x/y/1", "/x/y/2", "/x/z/3"].map((file) => write(file, "", { parents: true }))
    const listings = [names("/x"), names("/x/y")]
    const results = yield* changed([...writes, ...listings], [...[...writes].reverse(), ...listings])
    expect(results.slice(-2)).toEqual(["y,z", "1,2"])
  }),
)

it.effect("a handle keeps its file when another takes the name", () =>
  onDriver((driver) =>
    Effect.gen(function* () {
      const old = yield* driver.open("/a")
      yield* driver.rename("/b", "/a")
      const current = yield* driver.open("/a")
      return [driver.read(old, 9), driver.read(current, 9)]
    }),
  ).pipe((opened) =>
    Effect.map(
      changed([Effect.flatMap(opened, Effect.all)], [Effect.flatMap(opened, (reads) => Effect.all(reads.reverse()))]),
      ([bytes]) => expect(bytes).toEqual([Uint8Array.of(66), Uint8Array.of(65)]),
    ),
  ),
)

it.effect("reads that are cut differently replay, and a closed handle is EBADF", () =>
  Effect.gen(function* () {
    const pieces = onDriver((driver) =>
      Effect.gen(function* () {
        const handle = yield* driver.open("/f")
        const all = yield* Effect.all([
          driver.read(handle, 2),
          driver.read(handle, 1, 4),
          driver.read(handle, 9),
          driver.read(handle, 9),
        ])
        yield* driver.close(handle)
        return [
          ...all.map((bytes) => new TextDecoder().decode(bytes)),
          (yield* Effect.flip(driver.read(handle, 1))).code,
        ]
      }),
    )
    const recording = yield* Effect.provide(recorded(read("/f")), MemoryFs.layer({ f: "abcde" }))
    expect(yield* replayed(recording, pieces)).toEqual(["ab", "e", "cde", "", "EBADF"])
  }),
)

it.effect("a failure and the retry that got through replay in turn", () =>
  roundTrip(Effect.all([Effect.isSuccess(read("/a")), read("/a")])).pipe(
    Effect.map((results) => expect(results).toEqual([false, "A"])),
    Effect.provide(Faults.layer([{ operation: "read", code: "EIO", times: 1 }])),
    inMemory,
  ),
)

it.effect("the rules, the working directory and the user are those of the recording", () =>
  roundTrip(
    Effect.all([
      read("A.TXT"),
      Files.cwd,
      onDriver((driver) => Effect.map(driver.user, ({ uid }) => [uid, driver.rules])),
    ]),
  ).pipe(
    Effect.map((results) => expect(results).toEqual(["a", "D:/app/", [7, "windows"]])),
    Effect.provide(MemoryFs.layer({ "a.txt": "a" }, { rules: "windows", cwd: "D:/app", uid: 7 })),
  ),
)

it.live("a watcher gets each event after the change that caused it", () =>
  Effect.gen(function* () {
    const log = []
    const program = Effect.gen(function* () {
      const events = Stream.take(yield* onDriver((driver) => Effect.succeed(driver.watch("/d"))), 1)
      const watcher = yield* Effect.fork(Stream.runForEach(events, ({ path }) => Effect.sync(() => log.push(path))))
      yield* Effect.sleep("20 millis")
      log.push("before")
      yield* onDriver((driver) => driver.makeDirectory("/d/new"))
      yield* Fiber.join(watcher)
    })
    yield* inMemory(roundTrip(program))
    expect(log).toEqual(["before", "/d/new", "before", "/d/new"])
  }),
)

it.effect("the record is a spy, on the standard FileSystem and on a run that fails", () =>
  Effect.gen(function* () {
    const before = yield* Replay.recording
    yield* Effect.flatMap(FileSystem.FileSystem, (fs) => fs.writeFileString("/c", "hi"))
    expect(before.calls).toEqual([])
    expect((yield* Replay.recording).calls).toMatchObject([
      { operation: "open", path: "/c", options: { write: true, create: true }, result: 1 },
      { operation: "write", path: "/c", handle: 1, bytes: { text: "hi" }, result: 2 },
      { operation: "close", path: "/c", handle: 1 },
    ])
    const { exit, recording } = yield* Replay.record(read("/no"))
    expect(Exit.isFailure(exit)).toBe(true)
    expect(recording.calls).toMatchObject([{ path: "/no", error: { reason: "NotFound", code: "ENOENT" } }])
  }).pipe(Effect.provide(Replay.recorder), inMemory),
)

describe("a stored recording", () => {
  const stored = readFileSync(new URL("./recordings/version-1.json", import.meta.url), "utf8")

  // The file is never made again: it stands for the recordings that people have kept.
  it.effect("of version 1 still opens", () =>
    Effect.gen(function* () {
      const driver = yield* Driver.Driver
      expect(yield* driver.list("/app")).toEqual([{ name: "caf\udce9", type: "File" }])
      expect((yield* driver.stat("/app/caf\udce9")).mtime).toEqual(new Date("2024-05-06T07:08:09.010Z"))
      const input = yield* driver.open("/app/caf\udce9")
      expect(yield* driver.read(input, 100)).toEqual(Uint8Array.of(0, 255, 1))
      yield* driver.close(input)
      expect((yield* Effect.flip(driver.unlink("/app/no"))).reason).toBe("NotFound")
      const output = yield* driver.open("/app/.ffffffffffff.tmp", { write: true, create: true, exclusive: true })
      expect(yield* driver.write(output, new TextEncoder().encode("é\n"))).toBe(3)
      yield* driver.close(output)
      yield* driver.rename("/app/.ffffffffffff.tmp", "/app/out")
    }).pipe(Effect.provide(Replay.layer(stored))),
  )

  // Made by release 0.1.0, a line for each program, and never made again either.
  const released = readFileSync(new URL("./recordings/release-0.1.0.jsonl", import.meta.url), "utf8").split("\n")
  it.effect.each(
    [
      { name: "writeAtomic", program: Files.writeAtomic("l", "x") },
      { name: "modifyJson", program: Files.modifyJson("j", Schema.Struct({ n: Schema.Number }), () => ({ n: 5 })) },
      { name: "remove", program: Files.remove("d/", { recursive: true }) },
      { name: "rename", program: Files.rename("d/", "n/") },
      { name: "copy", program: Files.copy("d", "e", { overwrite: true }) },
      { name: "move", program: Files.move("f", "g", { overwrite: true }) },
    ].map((row, line) => ({ ...row, line })),
  )("of $name still replays", ({ line, program }) =>
    Effect.provide(Files.withCwd("/w")(program), Replay.layer(released[line])),
  )

  const json = JSON.parse(stored)
  it.effect.each(
    [
      [{ ...json, version: 2 }, "Unsupported", "its version is 2, and this release reads version 1"],
      [{ calls: [] }, "InvalidData", "it has no version"],
      [undefined, "InvalidData", "it has no version"],
      [stored.slice(0, 50), "InvalidData", "it is not JSON"],
      [{ ...json, traits: {} }, "InvalidData", "its traits are damaged"],
      [{ ...json, calls: null }, "InvalidData", "it has no list of calls"],
      [{ ...json, calls: [json.calls[0], { operation: "fork", path: "/" }] }, "InvalidData", "calls[1] is damaged"],
      [
        { ...json, calls: [{ operation: "read", path: "/", result: { base64: "?" } }] },
        "InvalidData",
        "calls[0] is damaged",
      ],
    ].map(([input, reason, words]) => ({ input, reason, words })),
  )("is refused if $words", ({ input, reason, words }) =>
    Effect.map(Effect.flip(Effect.scoped(Layer.build(Replay.layer(input)))), (error) => {
      expect(error.reason).toBe(reason)
      expect(error.message).toContain(words)
    }),
  )
})
