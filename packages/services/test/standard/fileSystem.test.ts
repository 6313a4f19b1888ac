import { describe, expect, it } from "@effect/vitest"
import * as Driver from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import * as Files from "@pathkit/files/Files"
import { backEnds } from "@pathkit/harness/backEnds"
import { FileSystem, fromDotEnv, KeyValueStore, version } from "@pathkit/harness/version/standard"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Platform from "@pathkit/seam/Platform"
import { Deferred, Effect, Fiber, Layer, Option, Stream } from "effect"
import * as Fs from "../../src/Fs.js"

const reasonOf = <A, R>(call: Effect.Effect<A, Platform.PlatformError, R>) =>
  Effect.map(Effect.flip(call), Platform.reasonOf)

const bytes = (text: string) => new TextEncoder().encode(text)

describe.each(backEnds)("the standard FileSystem on $name", ({ withTree }) => {
  const inTree = <A>(
    tree: Parameters<typeof withTree>[0],
    body: (fs: FileSystem.FileSystem, root: string) => Effect.Effect<A, unknown, Fs.Services>,
  ) => withTree(tree, (root) => Files.withCwd(root)(Effect.flatMap(FileSystem.FileSystem, (fs) => body(fs, root))))

  it.effect("starts relative paths at the directory of Files.withCwd", () =>
    inTree({ "d/f": "text" }, (fs, root) =>
      Effect.gen(function* () {
        expect(yield* Files.withCwd("d")(fs.readFileString("f"))).toBe("text")
        expect(yield* fs.realPath("d/f")).toBe(`${root}d/f`)
        expect(yield* fs.makeTempDirectory({ directory: "d", prefix: "x-" })).toMatch(/^d\/x-\w+$/)
      }),
    ),
  )

  it.effect("keeps the FileError, with its errno, as the cause", () =>
    inTree({}, (fs) =>
      Effect.map(Effect.flip(fs.readFile("missing")), (error) => {
        expect(error.cause).toMatchObject({ _tag: "FileError", code: "ENOENT" })
        expect(error.message).toContain("NotFound: FileSystem.readFile (missing)")
      }),
    ),
  )

  it.effect("refuses bad arguments with BadArgument, and changes nothing", () =>
    inTree({ f: "old" }, (fs) =>
      Effect.gen(function* () {
        const calls: Array<Effect.Effect<unknown, Platform.PlatformError>> = [
          fs.writeFile("f", "text" as never),
          fs.writeFile("f", bytes("new"), { flag: "z" as never }),
          fs.writeFile("f", bytes("new"), { mode: NaN }),
          fs.utimes("f", new Date(NaN), 0),
          fs.truncate("f", Infinity),
          fs.readDirectory("\0"),
          fs.stat(undefined as never),
          fs.makeTempFile({ suffix: "\0" }),
          Effect.scoped(Effect.flatMap(fs.open("f"), (file) => file.readAlloc(-1))),
        ]
        expect(yield* Effect.forEach(calls, reasonOf)).toEqual(calls.map(() => "BadArgument"))
        expect(yield* fs.readFileString("f")).toBe("old")
      }),
    ),
  )

  it.effect("closes a file with its scope", () =>
    inTree({ f: "text" }, (fs) =>
      Effect.gen(function* () {
        const file = yield* Effect.scoped(fs.open("f"))
        expect((yield* Effect.flip(file.readAlloc(1))).cause).toMatchObject({ code: "EBADF" })
      }),
    ),
  )

  it.effect("gives each of many writers to one file its own place", () =>
    inTree({}, (fs) =>
      Effect.gen(function* () {
        const letters = [..."abcdefghij"]
        yield* Effect.scoped(
          Effect.flatMap(fs.open("f", { flag: "w" }), (file) =>
            Effect.forEach(letters, (letter) => file.writeAll(bytes(letter)), { concurrency: "unbounded" }),
          ),
        )
        expect([...(yield* fs.readFileString("f"))].sort()).toEqual(letters)
      }),
    ),
  )

  it.effect("removes a temporary with its scope, also when it has gone already", () =>
    inTree({}, (fs) =>
      Effect.gen(function* () {
        const made = yield* Effect.scoped(
          Effect.tap(fs.makeTempFileScoped({ suffix: ".txt" }), (path) => fs.access(path)),
        )
        expect([made.endsWith(".txt"), yield* fs.exists(made)]).toEqual([true, false])
        yield* Effect.scoped(
          Effect.flatMap(fs.makeTempDirectoryScoped({ directory: "." }), (path) =>
            fs.remove(path, { recursive: true }),
          ),
        )
        expect(yield* fs.readDirectory(".")).toEqual([])
      }),
    ),
  )

  it.effect("copies times on request, and skips what is there unless told to overwrite", () =>
    inTree({ "s/a": "new", "s/b": "new", "t/a": "old" }, (fs) =>
      Effect.gen(function* () {
        yield* fs.utimes("s/b", 1, 2)
        yield* fs.copy("s", "t", { preserveTimestamps: true })
        expect(Option.getOrThrow((yield* fs.stat("t/b")).mtime)).toEqual(new Date(2000))
        expect(yield* fs.readFileString("t/a")).toBe("old")
        yield* fs.copy("s", "t", { overwrite: true })
        expect(yield* fs.readFileString("t/a")).toBe("new")
      }),
    ),
  )

  it.effect("copies a tree with a link over its own copy", () =>
    inTree({ "s/f": "text", "s/l": MemoryFs.symlink("f") }, (fs) =>
      Effect.gen(function* () {
        yield* fs.copy("s", "t")
        yield* fs.copy("s", "t", { overwrite: true })
        expect(yield* fs.readFileString("t/l")).toBe("text")
      }),
    ),
  )

  it.effect("loses no file to a copyFile of a directory, or of the file itself", () =>
    inTree({ d: {}, f: "text" }, (fs) =>
      Effect.gen(function* () {
        expect(yield* reasonOf(fs.copyFile("d", "f"))).toBe("BadResource")
        yield* fs.copyFile("f", "./f")
        expect(yield* fs.readFileString("f")).toBe("text")
      }),
    ),
  )

  it.effect("lists through a link, but not round a loop", () =>
    inTree({ "d/f": "", "d/up": MemoryFs.symlink("../d"), l: MemoryFs.symlink("d") }, (fs) =>
      Effect.map(fs.readDirectory(".", { recursive: true }), (paths) =>
        expect(paths.sort()).toEqual(["d", "d/f", "d/up", "l", "l/f", "l/up"]),
      ),
    ),
  )

  it.effect("never removes through a link", () =>
    inTree({ "keep/f": "text", "m/l": MemoryFs.symlink("../keep") }, (fs) =>
      Effect.gen(function* () {
        expect(yield* reasonOf(fs.remove("m/l/", { recursive: true }))).toBe("BadResource")
        yield* fs.remove("m/", { recursive: true })
        expect(yield* fs.readDirectory(".", { recursive: true })).toEqual(["keep", "keep/f"])
      }),
    ),
  )

  it.live("reports changes by their paths under the watched directory", () =>
    inTree({ "d/sub": {} }, (fs) =>
      Effect.gen(function* () {
        const seen: Array<string> = []
        const ready = yield* Deferred.make<void>()
        const options = { recursive: true, onReady: () => Effect.runSync(Deferred.succeed(ready, undefined)) }
        const watching = yield* Effect.fork(
          Stream.runForEach(fs.watch("d", options), ({ _tag, path }) =>
            Effect.sync(() => seen.push(`${_tag} ${path}`)),
          ),
        )
        const until = (event: string): Effect.Effect<void> =>
          Effect.suspend(() => (seen.includes(event) ? Effect.void : Effect.delay(until(event), 5)))
        yield* Deferred.await(ready)
        yield* fs.writeFileString("d/sub/f", "text")
        yield* until("Create sub/f")
        yield* fs.writeFileString("d/sub/f", "more")
        yield* until("Update sub/f")
        yield* fs.remove("d/sub/f")
        yield* until("Remove sub/f")
        yield* Fiber.interrupt(watching)
        expect(yield* reasonOf(Stream.runDrain(fs.watch("missing")))).toBe("NotFound")
      }),
    ),
  )
})

describe("the standard FileSystem in memory", () => {
  const on = <A>(
    layer: Layer.Layer<Fs.Services, unknown>,
    body: (fs: FileSystem.FileSystem) => Effect.Effect<A, unknown, Fs.Services>,
  ) => Effect.provide(Effect.flatMap(FileSystem.FileSystem, body), layer)

  it.effect.each(["/", ".", "./", "d/..", "d/../"])("refuses to remove %s before it removes anything", (path) =>
    on(MemoryFs.layer({ "/app/d/f": "text" }, { cwd: "/app" }), (fs) =>
      Effect.gen(function* () {
        yield* Effect.flip(fs.remove(path, { recursive: true, force: true }))
        expect(yield* fs.readFileString("d/f")).toBe("text")
      }),
    ),
  )

  it.effect("takes and gives backslashes under Windows rules", () =>
    on(
      MemoryFs.layer({ "C:/app/d/f.txt": "text", "//host/share/g": "far" }, { cwd: "C:/app", rules: "windows" }),
      (fs) =>
        Effect.gen(function* () {
          const spellings = [
            "d\\f.txt",
            "c:\\APP\\d/f.txt",
            "\\app\\d\\f.txt",
            "C:d\\f.txt",
            "\\\\?\\C:\\app\\d\\f.txt",
            "x\\..\\d\\f.txt",
          ]
          for (const path of spellings) expect(yield* fs.readFileString(path), path).toBe("text")
          expect(yield* fs.readFileString("\\\\host\\share\\g")).toBe("far")
          expect(yield* fs.realPath("d/f.txt")).toBe("C:\\app\\d\\f.txt")
          yield* fs.makeDirectory("a\\b\\", { recursive: true })
          yield* fs.symlink("..\\d", "a\\l")
          expect(yield* fs.readLink("a\\l")).toBe("..\\d")
          expect(yield* fs.readDirectory("a", { recursive: true })).toEqual(["b", "l", "l\\f.txt"])
          expect(yield* fs.makeTempFile()).toMatch(/^C:(\\\w+)+$/)
        }),
    ),
  )

  it.effect("writes all of it through short writes, and reads a pipe, which has no positions", () => {
    const piped = Effect.map(Driver.Driver, (driver) =>
      Driver.make({
        ...Driver.steps(driver),
        write: (handle, data, position) => driver.write(handle, data.subarray(0, 2), position),
        read: (handle, length, position) =>
          position === undefined
            ? driver.read(handle, length)
            : Effect.fail(FileError.fromCode("ESPIPE", { operation: "read", path: handle.path })),
      }),
    )
    return on(Fs.layer(piped).pipe(Layer.provide(MemoryFs.layer())), (fs) =>
      Effect.gen(function* () {
        yield* Stream.run(Stream.make(bytes("hello")), fs.sink("f"))
        const chunks = yield* Stream.runCollect(fs.stream("f", { chunkSize: 3 }))
        expect([...chunks]).toEqual([bytes("hel"), bytes("lo")])
      }),
    )
  })

  it.effect("serves KeyValueStore.layerFileSystem", () =>
    Effect.gen(function* () {
      const store = yield* KeyValueStore.KeyValueStore
      yield* store.set("user/1", "Ada")
      yield* store.set("gone", "soon")
      yield* store.remove("gone")
      expect(yield* store.get("user/1")).toEqual(version === 3 ? Option.some("Ada") : "Ada")
      expect([yield* store.has("gone"), yield* store.size]).toEqual([false, 1])
      expect(yield* MemoryFs.dump("/store")).toEqual({ "/store/user%2F1": "Ada" })
      yield* store.clear
      expect(yield* store.size).toBe(0)
    }).pipe(Effect.provide(KeyValueStore.layerFileSystem("/store").pipe(Layer.provideMerge(MemoryFs.layer())))),
  )

  it.effect("serves a dotenv ConfigProvider", () =>
    Effect.map(fromDotEnv(".env", "HOST"), (host) => expect(host).toBe("example.com")).pipe(
      Effect.provide(MemoryFs.layer({ "/app/.env": "# settings\nHOST=example.com\n" }, { cwd: "/app" })),
    ),
  )
})
