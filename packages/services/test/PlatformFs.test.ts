import { describe, expect, it } from "@effect/vitest"
import * as Driver from "@pathkit/driver/Driver"
import * as Files from "@pathkit/files/Files"
import { backEnd } from "@pathkit/harness/backEnds"
import { temporaryDirectory } from "@pathkit/harness/temporaryDirectory"
import { FileSystem, nodeFileSystem } from "@pathkit/harness/version/standard"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Path from "@pathkit/path/Path"
import * as Batches from "@pathkit/seam/Batches"
import * as Platform from "@pathkit/seam/Platform"
import * as Conformance from "@pathkit/testing/Conformance"
import * as Walker from "@pathkit/walk/Walker"
import * as Confine from "@pathkit/wrappers/Confine"
import { Effect, Layer, Stream } from "effect"
import { writeFileSync } from "node:fs"
import * as PlatformFs from "../src/PlatformFs.js"

const { symlink } = MemoryFs

/** `PlatformFs` on the standard `FileSystem` in context, without the methods that Effect 3 lacks, and with `changes`. */
const onAltered = (changes: (fs: FileSystem.FileSystem) => Partial<FileSystem.FileSystem>) =>
  PlatformFs.layer.pipe(
    Layer.provide(
      Layer.effect(
        FileSystem.FileSystem,
        Effect.map(
          FileSystem.FileSystem,
          (fs) => ({ ...fs, lstat: undefined, readDirectoryEntries: undefined, ...changes(fs) }) as never,
        ),
      ),
    ),
  )

describe.each([
  backEnd("NodeFileSystem", temporaryDirectory, Layer.provide(PlatformFs.layer, nodeFileSystem)),
  backEnd(
    "our own, in memory",
    Effect.succeed(Path.absDir("/test/")),
    Layer.provide(PlatformFs.layer, MemoryFs.layer({ "/test": {} })),
  ),
])("PlatformFs on $name", ({ withTree }) => {
  const tree = { "keep/f": "kept", m: { "a.ts": "a", "sub/b.ts": "b", l: symlink("../keep"), gone: symlink("none") } }

  it.live("passes the conformance suite", () =>
    withTree({}, (directory) =>
      Effect.map(Conformance.run({ directory }), ({ passed }) => expect(passed.length).toBeGreaterThan(20)),
    ),
  )

  it.effect("walks with the right types, and enters links only on request", () =>
    withTree(tree, (root) =>
      Effect.gen(function* () {
        const walk = (options?: Walker.Options) =>
          Batches.collect(Stream.map(Walker.walk(`${root}m`, options), ({ relative, type }) => `${type} ${relative}`))
        const plain = ["File a.ts", "SymbolicLink gone", "SymbolicLink l", "Directory sub/", "File sub/b.ts"]
        expect(yield* walk()).toEqual(plain)
        expect(yield* walk({ followLinks: true })).toContain("File l/f")
        expect(yield* Batches.collect(Stream.map(Walker.glob(root, "**/*.ts"), ({ name }) => name))).toEqual([
          "a.ts",
          "b.ts",
        ])
      }),
    ),
  )

  it.effect("writes, copies and moves, and keeps a mode through writeAtomic", () =>
    withTree({ ...tree, key: MemoryFs.file("old", { mode: 0o600 }) }, (root) =>
      Effect.gen(function* () {
        yield* Files.writeAtomic("key", "new")
        expect([yield* Files.readText("key"), (yield* Files.stat("key")).mode]).toEqual(["new", 0o600])
        yield* Files.copy("m", "copy")
        yield* Files.move("copy", "moved")
        expect([yield* Files.readText("moved/sub/b.ts"), yield* Files.readLink("moved/l")]).toEqual(["b", "../keep"])
        expect((yield* Effect.flip(Files.copy("key", "keep/f"))).reason).toBe("AlreadyExists")
        expect((yield* Effect.flip(Files.remove("keep"))).reason).toBe("NotEmpty")
      }).pipe(Files.withCwd(root)),
    ),
  )

  it.effect("never follows a link when it removes", () =>
    withTree({ ...tree, l: symlink("keep") }, (root) =>
      Effect.gen(function* () {
        yield* Files.remove(yield* Path.parseAbsDir(`${root}l/`), { recursive: true })
        yield* Files.remove(`${root}m`, { recursive: true })
        expect(yield* Batches.collect(Stream.map(Walker.walk(root), ({ relative }) => relative))).toEqual([
          "keep/",
          "keep/f",
        ])
      }),
    ),
  )

  it.effect("can be confined", () =>
    withTree(tree, (root) =>
      Effect.map(Effect.provide(Effect.flip(Files.readText("l/f")), Confine.layer(`${root}m`)), ({ reason }) =>
        expect(reason).toBe("Escape"),
      ),
    ),
  )

  it.effect("says what it lacks", () =>
    withTree(tree, (root) =>
      Effect.gen(function* () {
        const driver = yield* Driver.Driver
        const times = { atime: new Date(0), mtime: new Date(0) }
        expect(driver.lacks).toContain("RawNames")
        expect((yield* Effect.flip(Files.writeText(`${root}\udcff`, ""))).reason).toBe("Unsupported")
        expect((yield* Effect.flip(driver.utimes(`${root}m/l`, times, { followLinks: false }))).reason).toBe(
          "Unsupported",
        )
      }),
    ),
  )
})

it.scoped.skipIf(process.platform !== "linux")("reports a listed name that is not UTF-8 (which needs Linux)", () =>
  Effect.gen(function* () {
    const root = yield* temporaryDirectory
    writeFileSync(Buffer.concat([Buffer.from(root), Buffer.of(0xff)]), "")
    const readAll = Stream.runForEach(Walker.files(root), (file) => Files.stat(file))
    expect((yield* Effect.flip(readAll)).reason).toBe("Unsupported")
  }).pipe(Effect.provide(Layer.provide(PlatformFs.layer, nodeFileSystem))),
)

it.effect("stops a removal when it cannot tell whether a name is a link", () =>
  Effect.gen(function* () {
    const failing = onAltered((fs) => ({
      readLink: (path) =>
        path === "/m/l"
          ? Effect.fail(
              Platform.systemError("Unknown", {
                method: "readLink",
                pathOrDescriptor: path,
                description: "",
                cause: { code: "EIO" },
              }),
            )
          : fs.readLink(path),
    }))
    expect(yield* Effect.flip(Effect.provide(Files.remove("/m", { recursive: true }), failing))).toMatchObject({
      code: "EIO",
    })
    expect(yield* Files.readText("/keep/f")).toBe("kept")
  }).pipe(Effect.provide(MemoryFs.layer({ "/keep/f": "kept", "/m/l": symlink("../keep") }))),
)

it.effect("keeps a file that comes into a directory just after it was seen to be empty", () =>
  Effect.gen(function* () {
    const racing = onAltered((fs) => ({
      remove: (path, options) =>
        options?.recursive
          ? fs.remove(path, options)
          : Effect.fail(Platform.systemError("Unknown", { method: "remove", pathOrDescriptor: path, description: "" })),
      readDirectory: (path) =>
        Effect.tap(fs.readDirectory(path), () => Effect.ignore(fs.writeFileString("/d/late", "kept"))),
    }))
    expect((yield* Effect.flip(Effect.provide(Files.remove("/d"), racing))).reason).toBe("NotEmpty")
    expect(yield* MemoryFs.dump("/")).toEqual({ "/d/late": "kept" })
  }).pipe(Effect.provide(MemoryFs.layer({ "/d": {} }))),
)

it.effect("reads through a FileSystem that has nothing but readFile", () =>
  Effect.map(Files.readText("/a.txt"), (text) => expect(text).toBe("/a.txt")).pipe(
    Effect.provide(PlatformFs.layer),
    Effect.provide(FileSystem.layerNoop({ readFile: (path) => Effect.succeed(new TextEncoder().encode(path)) })),
  ),
)

it.effect("takes the rules and the working directory of the FileSystem below", () =>
  Effect.map(Files.realPath("F.TXT"), (path) => expect(path.toLowerCase()).toBe("c:/app/f.txt")).pipe(
    Effect.provide(
      Layer.provide(PlatformFs.layer, MemoryFs.layer({ "C:/app/f.txt": "" }, { rules: "windows", cwd: "C:/app" })),
    ),
  ),
)
