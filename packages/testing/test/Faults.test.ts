import { describe, expect, it } from "@effect/vitest"
import * as Driver from "@pathkit/driver/Driver"
import { Faults } from "@pathkit/entries/testing"
import * as Files from "@pathkit/files/Files"
import { backEnds } from "@pathkit/harness/backEnds"
import { FileSystem } from "@pathkit/harness/version/standard"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Walker from "@pathkit/walk/Walker"
import { Effect, Fiber, Layer, Stream, TestClock } from "effect"

const under = (...rules) => Effect.provide(Faults.layer(rules))
const codeOf = (effect) => Effect.match(effect, { onFailure: (error) => error.code, onSuccess: () => "ok" })
const onDriver = (use) => Effect.flatMap(Driver.Driver, use)
const stat = (path) => codeOf(onDriver((driver) => driver.stat(path)))

describe.each(backEnds)("on $name", ({ withTree }) => {
  it.effect("fails the named operation with the errno and its reason, and changes nothing", () =>
    withTree({ a: "kept" }, (root) =>
      Effect.gen(function* () {
        const error = yield* Effect.flip(Files.rename(`${root}a`, `${root}b`))
        expect(error).toMatchObject({
          operation: "rename",
          path: `${root}a`,
          destination: `${root}b`,
          reason: "NoSpace",
        })
        expect(yield* Files.readText(`${root}a`)).toBe("kept")
      }).pipe(under({ operation: "rename", code: "ENOSPC" })),
    ),
  )

  it.effect("reaches the middle of a copy, a whole-file read and a walk", () =>
    withTree({ "d/a": "text", "d/sub/b": "" }, (root) =>
      Effect.all([
        codeOf(Files.copy(`${root}d/a`, `${root}copy`)).pipe(under({ operation: "write", code: "EDQUOT" })),
        codeOf(Files.readText(`${root}d/a`)).pipe(under({ operation: "read", code: "EIO" })),
        codeOf(Stream.runDrain(Walker.walk(root))).pipe(under({ operation: "list", path: "sub", code: "EACCES" })),
      ]).pipe(Effect.map((codes) => expect(codes).toEqual(["EDQUOT", "EIO", "EACCES"]))),
    ),
  )

  it.effect("governs the standard FileSystem", () =>
    withTree({ a: "" }, (root) =>
      Effect.flatMap(FileSystem.FileSystem, (fs) => Effect.flip(fs.readFileString(`${root}a`))).pipe(
        Effect.map((error) => expect(error.reason._tag ?? error.reason).toBe("PermissionDenied")),
        under({ operation: "open", code: "EACCES" }),
      ),
    ),
  )

  it.effect("makes writes short, which Files carries on from", () =>
    withTree({}, (root) =>
      Effect.gen(function* () {
        const driver = yield* Driver.Driver
        const handle = yield* driver.open(`${root}a`, { write: true, create: true })
        expect(yield* driver.write(handle, new TextEncoder().encode("abcdef"))).toBe(2)
        yield* driver.close(handle)
        yield* Files.writeText(`${root}b`, "abcdefg")
        expect([yield* Files.readText(`${root}a`), yield* Files.readText(`${root}b`)]).toEqual(["ab", "abcdefg"])
      }).pipe(under({ shortWrite: 2 })),
    ),
  )

  it.effect("releases the handle below when close fails", () =>
    withTree({ a: "" }, (root) =>
      Effect.gen(function* () {
        const below = yield* Driver.Driver
        const handle = yield* below.open(`${root}a`)
        const closing = codeOf(onDriver((driver) => driver.close(handle)))
        expect(yield* closing.pipe(under({ operation: "close", path: "**/a", code: "EIO" }))).toBe("EIO")
        expect(yield* codeOf(below.stat(handle))).toBe("EBADF")
      }),
    ),
  )
})

const inMemory = (rules, options?) =>
  Effect.provide(Layer.provide(Faults.layer(rules), MemoryFs.layer({ "/a": "", "/b": "" }, options)))

it.effect("lets `after` matching calls pass, fails `times` of them, and counts afresh for each build", () =>
  Effect.gen(function* () {
    const layer = Layer.provide(
      Faults.layer([{ path: "/a", code: "EIO", after: 1, times: 2 }]),
      MemoryFs.layer({ a: "", b: "" }),
    )
    const calls = Effect.provide(Effect.forEach(["/b", "/a", "/a", "/b", "/a", "/a"], stat), layer)
    for (let build = 0; build < 2; build++) expect(yield* calls).toEqual(["ok", "ok", "EIO", "ok", "EIO", "ok"])
  }),
)

it.effect("counts each run of an effect, so that a retry gets through", () =>
  onDriver((driver) => Effect.retry(driver.stat("/a"), { times: 2 })).pipe(
    Effect.map(({ type }) => expect(type).toBe("File")),
    inMemory([{ code: "EAGAIN", times: 2 }]),
  ),
)

it.effect("each rule counts for itself, and the first code wins", () =>
  Effect.forEach(["/a", "/a", "/a"], stat).pipe(
    Effect.map((codes) => expect(codes).toEqual(["EIO", "EUCLEAN", "ok"])),
    inMemory([
      { code: "EIO", times: 1 },
      { operation: ["stat", "list"], code: "EUCLEAN", times: 2 },
    ]),
  ),
)

it.effect.each(
  [
    ["/data/**", "/data/x/y", true],
    ["/data/**", "/other/data/y", false],
    ["/data/**", "/database", false],
    ["/data/*", "/data/.hidden", true],
    ["**/*.log", "/a.log", true],
    ["**/*.log", "/.cache/x/.a.log", true],
    ["**/*.log", "/a.txt", false],
    ["*.log", "/var/a.log", true],
    ["./var/a", "/var/a", true],
    ["/var/a", "/var/x/../a/", true],
    ["/", "/", true],
    ["**", "/", true],
    ["/", "/a", false],
    ["/{a,b}", "/b", true],
    [["/data/**", "!**/*.tmp"], "/data/a.tmp", false],
    [["/data/**", "!**/*.tmp"], "/data/a", true],
    ["C:/Data/**", "C:/data/a", true, "windows"],
    ["D:/**", "C:/data/a", false, "windows"],
    ["/data/**", "C:/data/a", true, "windows"],
  ].map(([glob, path, matches, rules]) => ({ glob, path, matches, rules })),
)("$glob against $path: $matches", ({ glob, matches, path, rules }) =>
  stat(path).pipe(
    Effect.map((code) => expect(code === "EIO").toBe(matches)),
    inMemory([{ path: glob, code: "EIO" }], { rules }),
  ),
)

it.effect("a glob matches either path of a call that has two", () =>
  onDriver((driver) =>
    Effect.all([driver.rename("/a", "/x"), driver.link("/x", "/c"), driver.rename("/a", "/c")].map(codeOf)),
  ).pipe(
    Effect.map((codes) => expect(codes).toEqual(["EIO", "EIO", "ok"])),
    inMemory([{ path: "/x", code: "EIO" }]),
  ),
)

it.effect("fails a watch", () =>
  codeOf(onDriver((driver) => Stream.runDrain(driver.watch("/")))).pipe(
    Effect.map((code) => expect(code).toBe("EMFILE")),
    inMemory([{ operation: "watch", code: "EMFILE" }]),
  ),
)

it.effect("delays a call on the Clock", () =>
  Effect.gen(function* () {
    const codes = []
    const fiber = yield* Effect.fork(Effect.map(stat("/a"), (code) => codes.push(code)))
    yield* TestClock.adjust("59 seconds")
    expect(codes).toEqual([])
    yield* TestClock.adjust("1 second")
    yield* Fiber.join(fiber)
    expect(codes).toEqual(["ETIMEDOUT"])
  }).pipe(inMemory([{ delay: "20 seconds" }, { delay: 40_000, code: "ETIMEDOUT" }])),
)

it.effect("a close that is interrupted in its delay still releases the handle", () =>
  Effect.gen(function* () {
    const driver = yield* Driver.Driver
    const handle = yield* driver.open("/a")
    const fiber = yield* Effect.fork(driver.close(handle))
    yield* TestClock.adjust("1 second")
    yield* Fiber.interrupt(fiber)
    expect(yield* codeOf(driver.stat(handle))).toBe("EBADF")
  }).pipe(inMemory([{ operation: "close", delay: "1 hour" }])),
)

it.effect("MemoryFs.dump looks past the faults", () =>
  MemoryFs.dump().pipe(
    Effect.map((dump) => expect(dump).toEqual({ "/a": "", "/b": "" })),
    inMemory([{ code: "EIO" }]),
  ),
)

it.effect.each(
  [
    [
      { operation: "writeFile", code: "EIO" },
      'in rule 1, operation is "writeFile", but must be a primitive of Driver: open,',
    ],
    [{ operation: [], code: "EIO" }, "operation is []"],
    [{ code: "ENOSPACE" }, 'code is "ENOSPACE", but must be the name of an errno'],
    [{ code: "toString" }, 'code is "toString"'],
    [{ code: "EIO", glob: "*" }, '"glob" is no option; there are operation, path, after, times'],
    [{ code: "EIO", after: -1 }, "after is -1, but must be a whole number, 0 or more"],
    [{ code: "EIO", times: 1.5 }, "times is 1.5"],
    [{ code: "EIO", times: NaN }, "times is NaN"],
    [{ code: "EIO", path: "" }, 'path is ""'],
    [{ code: "EIO", path: "/a/../b" }, "path is no glob"],
    [{ operation: "open" }, "it does nothing"],
    [{ shortWrite: 0 }, "shortWrite is 0"],
    [{ shortWrite: 1, operation: "read" }, 'shortWrite applies only to "write"'],
    [{ shortWrite: 1, code: "EIO" }, "both code and shortWrite"],
    [{ delay: "soon" }, 'delay is "soon"'],
    [{ delay: -1 }, "delay is -1"],
    [null, "it is null, but must be an object"],
  ].map(([rule, words]) => ({ rule, words })),
)("refuses a rule: $words", ({ rule, words }) =>
  Effect.map(Effect.flip(Effect.void.pipe(inMemory([rule]))), (error) => {
    expect(error).toMatchObject({ _tag: "FileError", reason: "InvalidArgument" })
    expect(error.message).toContain(words)
  }),
)

it.effect("refuses a path that is written with backslashes under Windows rules, which would match nothing", () =>
  Effect.gen(function* () {
    const faults = Faults.layer([{ path: "C:\\app\\*.ts", code: "EIO" }])
    const error = yield* Effect.flip(Effect.provide(Effect.void, faults))
    expect(error.message).toContain('write "/"')
  }).pipe(Effect.provide(MemoryFs.layer({}, { rules: "windows" }))),
)
