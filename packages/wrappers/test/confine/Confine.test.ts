import { describe, expect, it } from "@effect/vitest"
import * as Driver from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as Files from "@pathkit/files/Files"
import { backEnds } from "@pathkit/harness/backEnds"
import { FileSystem, StandardPath } from "@pathkit/harness/version/standard"
import * as Fixture from "@pathkit/memory/Fixture"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Batches from "@pathkit/seam/Batches"
import * as Platform from "@pathkit/seam/Platform"
import type * as Fs from "@pathkit/services/Fs"
import * as Conformance from "@pathkit/testing/Conformance"
import * as Walker from "@pathkit/walk/Walker"
import { Effect, Fiber, Option, Stream } from "effect"
import * as Confine from "../../src/Confine.js"
import * as Overlay from "../../src/Overlay.js"

const { symlink } = MemoryFs

const reasonOf = <R>(call: Effect.Effect<unknown, { readonly reason: string }, R>) =>
  Effect.match(call, { onFailure: ({ reason }) => reason, onSuccess: () => "no failure" })

const times = { atime: new Date(0), mtime: new Date(0) }

const tree = {
  app: {
    f: "file",
    d: { g: "deep", sibling: symlink("../f"), round: symlink("../../app/f") },
    out: symlink("../secret"),
    key: symlink("../secret/key"),
    dangling: symlink("../secret/new"),
    loop: symlink("loop"),
  },
  secret: { key: "key", back: symlink("../app") },
  "app-old/key": "key",
  door: symlink("app"),
}

describe.each(backEnds)("Confine on $name", ({ withTree }) => {
  /** Runs `body` confined to `app`, and checks that all around it is as it was. */
  const inApp = <A>(
    body: (top: string, driver: Driver.Driver) => Effect.Effect<A, unknown, Fs.Services>,
    options?: Confine.Options,
    root = "app",
  ) =>
    withTree(tree, (top) =>
      Effect.gen(function* () {
        const around = Effect.map(Fixture.read(top), (all) =>
          Object.entries(all).filter(([path]) => options?.readOnly || !/(^|\/)app(\/|$)/.test(path)),
        )
        const before = yield* around
        yield* Effect.provide(
          Effect.flatMap(Driver.Driver, (driver) => body(top, driver)),
          Confine.layer(top + root, options),
        )
        expect(yield* around).toEqual(before)
      }),
    )

  it.effect("keeps the spelling of paths, and makes the root the working directory", () =>
    inApp((top) =>
      Effect.gen(function* () {
        for (const path of ["f", `${top}app/f`, "d/../f", "d/sibling", "d/round", "../app/f"]) {
          expect(yield* Files.readText(path), path).toBe("file")
        }
        expect(yield* Files.realPath("d/sibling")).toBe(`${top}app/f`)
        expect((yield* StandardPath.Path).resolve("f")).toBe(`${top}app/f`)
        expect(yield* Effect.flip(Files.readText("d/sibling/x"))).toMatchObject({
          code: "ENOTDIR",
          path: `${top}app/d/sibling/x`,
        })
        expect(yield* reasonOf(Files.readText("loop"))).toBe("Loop")
      }),
    ),
  )

  it.effect("answers every call about what is outside with Escape, whether or not it exists", () =>
    inApp((top, driver) =>
      Effect.gen(function* () {
        const calls = (path: string): Record<string, Effect.Effect<unknown, FileError>> => ({
          open: driver.open(path),
          create: driver.open(path, { write: true, create: true, exclusive: true }),
          stat: driver.stat(path),
          lstat: driver.lstat(path),
          list: driver.list(path),
          listMany: Effect.flatMap(driver.listMany(["d", path]), ([, listing]) => Effect.fail(listing as FileError)),
          makeDirectory: driver.makeDirectory(path),
          removeDirectory: driver.removeDirectory(path),
          unlink: driver.unlink(path),
          renameFrom: driver.rename(path, "taken"),
          renameTo: driver.rename("f", path),
          linkFrom: driver.link(path, "taken"),
          linkTo: driver.link("f", path),
          symlink: driver.symlink("f", path),
          readLink: driver.readLink(path),
          realPath: driver.realPath(path),
          access: driver.access(path),
          chmod: driver.chmod(path, 0o777),
          chown: driver.chown(path, {}, { followLinks: false }),
          utimes: driver.utimes(path, times),
          watch: Stream.runDrain(driver.watch(path)),
        })
        const paths = [
          "..",
          "../secret/key",
          "../secret/none",
          "../none/../app/f",
          "../secret/back/f",
          "../app-old/key",
          "out/key",
          "out/none",
          "out/",
          "d/../../secret",
          top,
          `${top}secret/key/x`,
        ]
        for (const path of paths) {
          for (const [name, call] of Object.entries(calls(path))) {
            // Only the link itself is named by `out/` in a call that makes or takes away a name.
            if (path === "out/" && /create|make|remove|unlink|rename|linkTo|symlink/.test(name)) continue
            expect(yield* reasonOf(call), `${name} ${path}`).toBe("Escape")
          }
        }
        expect(yield* reasonOf(Files.exists("../none"))).toBe("Escape")
      }),
    ),
  )

  it.effect("follows no link out, but can read, move and remove the link itself", () =>
    inApp((_, driver) =>
      Effect.gen(function* () {
        expect(yield* reasonOf(Files.readText("key"))).toBe("Escape")
        expect(yield* reasonOf(Files.writeText("key", "new"))).toBe("Escape")
        expect(yield* reasonOf(Files.writeText("dangling", "new"))).toBe("Escape")
        expect(yield* reasonOf(Files.writeAtomic("dangling", "new"))).toBe("Escape")
        expect(yield* reasonOf(Files.makeDirectory("out/a/b"))).toBe("Escape")
        expect(yield* reasonOf(driver.link("key", "hard"))).toBe("Escape")
        expect(yield* Files.readLink("key")).toBe("../secret/key")
        yield* Files.rename("key", "renamed")
        yield* Files.remove("out", { recursive: true })
      }),
    ),
  )

  it.effect("judges a link by where it is now, not by where it was made", () =>
    inApp(() =>
      Effect.gen(function* () {
        yield* Files.makeDirectory("secret")
        yield* Files.writeText("secret/key", "decoy")
        yield* Files.symlink("../secret/key", "d/l")
        expect(yield* Files.readText("d/l")).toBe("decoy")
        yield* Files.rename("d/l", "l")
        expect(yield* reasonOf(Files.readText("l"))).toBe("Escape")
      }),
    ),
  )

  it.effect("governs the standard FileSystem, and puts its temporaries inside", () =>
    inApp((top) =>
      Effect.gen(function* () {
        const fs = yield* FileSystem.FileSystem
        const calls = [
          fs.readFile("key"),
          fs.exists(".."),
          fs.copy("f", "../f"),
          fs.makeTempFile({ directory: top }),
          fs.makeTempDirectory({ prefix: "../x" }),
        ]
        for (const call of calls)
          expect(Platform.reasonOf(yield* Effect.flip(call as (typeof calls)[0]))).toBe("PermissionDenied")
        expect(yield* fs.makeTempFile()).toContain(`${top}app/`)
        expect(yield* fs.readDirectory(".", { recursive: true })).not.toContain("out/key")
      }),
    ),
  )

  it.effect("refuses a handle that was opened outside", () =>
    withTree(tree, (top) =>
      Effect.gen(function* () {
        const below = yield* Driver.Driver
        const handle = yield* Effect.acquireRelease(below.open(`${top}secret/key`), (own) =>
          Effect.orDie(below.close(own)),
        )
        const driver = yield* Effect.provide(Driver.Driver, Confine.layer(`${top}app`))
        for (const call of [
          driver.read(handle, 3),
          driver.stat(handle),
          driver.chmod(handle, 0),
          driver.close(handle),
        ]) {
          expect((yield* Effect.flip(call as Effect.Effect<unknown, FileError>)).code).toBe("EBADF")
        }
      }).pipe(Effect.scoped),
    ),
  )

  it.effect("takes a root that is reached through a link as a plain directory", () =>
    inApp(
      (top) =>
        Effect.gen(function* () {
          for (const path of ["f", `${top}door/f`, `${top}app/f`, "d/round"])
            expect(yield* Files.readText(path)).toBe("file")
          expect((yield* Files.lstat(`${top}door`)).type).toBe("Directory")
          expect(yield* Files.realPath("d/sibling")).toBe(`${top}door/f`)
          expect(yield* reasonOf(Files.readText("../secret/key"))).toBe("Escape")
        }),
      undefined,
      "door",
    ),
  )

  it.effect("refuses every change with readOnly, by path and by handle", () =>
    inApp(
      (_, driver) =>
        Effect.gen(function* () {
          const handle = yield* Effect.acquireRelease(driver.open("f"), (own) => Effect.orDie(driver.close(own)))
          const calls: Array<Effect.Effect<unknown, { reason: string }, Fs.Services>> = [
            ...["write", "append", "create", "truncate"].map((flag) => driver.open("f", { [flag]: true })),
            ...["f", handle].flatMap((target) => [
              driver.chmod(target, 0),
              driver.chown(target, {}),
              driver.utimes(target, times),
            ]),
            driver.write(handle, new Uint8Array(1)),
            driver.truncate(handle, 0),
            driver.access("f", { write: true }),
            driver.link("f", "new"),
            driver.removeDirectory("d"),
            Files.writeText("new", ""),
            Files.writeAtomic("f", ""),
            Files.makeDirectory("new"),
            Files.remove("d", { recursive: true }),
            Files.rename("f", "new"),
            Files.copy("f", "new"),
            Files.symlink("f", "new"),
            Effect.provide(Files.writeText("g", ""), Confine.layer("d", { readOnly: false })),
          ]
          expect(yield* Effect.forEach(calls, reasonOf)).toEqual(calls.map(() => "ReadOnly"))
          expect(yield* Files.readText("d/g")).toBe("deep")
          expect(yield* reasonOf(Files.readText("key"))).toBe("Escape")
        }).pipe(Effect.scoped),
      { readOnly: true },
    ),
  )

  it.effect.each(["app", "door"])("runs an ordinary program, in a root given as %s", (root) =>
    inApp(
      (top) =>
        Effect.gen(function* () {
          yield* Files.makeDirectory(".")
          yield* Files.makeDirectory(`${top}${root}/a/b/c`)
          yield* Files.writeAtomic("top.txt", "top")
          yield* Files.writeAtomic("a/b/c/h.txt", "text")
          yield* Files.copy("a", "copy")
          yield* Files.move("copy", "a/moved")
          yield* Files.copy("a/b/c", "c")
          expect(yield* reasonOf(Files.copy("a/b", ".", { overwrite: true }))).toBe("InvalidArgument")
          expect(yield* Files.readText("a/moved/b/c/h.txt")).toBe("text")
          expect(yield* Files.readText("c/h.txt")).toBe("text")
          expect(yield* reasonOf(Files.copy("a", "a/b/inner"))).toBe("InvalidArgument")
          expect(yield* reasonOf(Files.copy(".", "backup"))).toBe("InvalidArgument")
          expect(yield* Effect.scoped(Files.temporaryDirectory())).toContain(`${top}${root}/`)

          yield* Files.writeText(".gitignore", "moved\n")
          const files = yield* Batches.collect(Walker.files(".", { gitignore: true }))
          const names = [".gitignore", "a/b/c/h.txt", "c/h.txt", "d/g", "f", "top.txt"]
          expect(files).toEqual(names.map((name) => `${top}${root}/${name}`))
          expect(Option.isSome(yield* Walker.findUp("a/b/c", "top.txt"))).toBe(true)
          expect(yield* Walker.findUp("a/b/c", "secret")).toEqual(Option.none())
          expect(yield* reasonOf(Stream.runDrain(Walker.walk("out")))).toBe("Escape")
          const followed = yield* Batches.collect(Walker.files(".", { followLinks: true, onError: "skip" }))
          expect(followed.filter((path) => path.endsWith("key"))).toEqual([])
        }),
      undefined,
      root,
    ),
  )

  it.effect("nests, and the inner layer cannot be wider", () =>
    inApp(() =>
      Effect.gen(function* () {
        expect(yield* Effect.provide(Files.readText("g"), Confine.layer("d"))).toBe("deep")
        expect(yield* Effect.provide(reasonOf(Files.readText("sibling")), Confine.layer("d"))).toBe("Escape")
        expect(yield* reasonOf(Effect.provide(Effect.void, Confine.layer("..")))).toBe("Escape")
      }),
    ),
  )

  it.effect("finds a relative root from Files.withCwd, which then has no say inside", () =>
    withTree(tree, (top) =>
      Effect.map(Files.withCwd(top)(Effect.provide(Files.readText("f"), Confine.layer("app"))), (text) =>
        expect(text).toBe("file"),
      ),
    ),
  )

  it.effect("fails to build on a root that is missing or is a file", () =>
    withTree(tree, (top) =>
      Effect.map(
        Effect.forEach(["none", "app/f"], (root) => reasonOf(Effect.provide(Effect.void, Confine.layer(top + root)))),
        (reasons) => expect(reasons).toEqual(["NotFound", "NotADirectory"]),
      ),
    ),
  )

  it.live("reports changes in the caller's spelling, and none from behind a link", () =>
    withTree(tree, (top) =>
      Effect.gen(function* () {
        const driver = yield* Effect.provide(Driver.Driver, Confine.layer(`${top}door`))
        const seen = new Set<string>()
        const watching = yield* Effect.fork(
          Stream.runForEach(driver.watch(`${top}door`, { recursive: true }), ({ path }) =>
            Effect.sync(() => seen.add(path)),
          ),
        )
        for (let rounds = 0; rounds < 2; rounds += seen.size > 0 ? 1 : 0) {
          yield* Files.writeText(`${top}secret/key`, "new")
          yield* Files.writeText(`${top}app/d/g`, "new")
          yield* Effect.sleep(10)
        }
        yield* Fiber.interrupt(watching)
        expect([...seen]).toEqual([`${top}door/d/g`])
      }),
    ),
  )

  it.effect("checks the links that a dry run has made", () =>
    withTree(tree, (top) =>
      Effect.gen(function* () {
        yield* Files.symlink(`${top}secret`, "new")
        expect(yield* reasonOf(Files.readText("new/key"))).toBe("Escape")
        expect(yield* Files.readText("d/round")).toBe("file")
      }).pipe(Effect.provide(Confine.layer(`${top}app`)), Effect.provide(Overlay.layer)),
    ),
  )

  it.live("passes the conformance suite", () =>
    inApp(() => Effect.map(Conformance.run(), ({ passed }) => expect(passed.length).toBeGreaterThan(20))),
  )
})

describe("Confine in memory", () => {
  const within = <A>(
    root: string,
    memory: ReturnType<typeof MemoryFs.layer>,
    body: Effect.Effect<A, unknown, Fs.Services>,
  ) => body.pipe(Effect.provide(Confine.layer(root)), Effect.provide(memory))

  it.effect.each(["/app", "/door"])("lets nothing remove, rename or replace the root %s", (root) =>
    within(
      root,
      MemoryFs.layer({ "/app/d/f": "text", "/app/self": symlink("."), "/door": symlink("app") }),
      Effect.gen(function* () {
        const [driver, fs] = [yield* Driver.Driver, yield* FileSystem.FileSystem]
        for (const path of [root, `${root}/`, "/app", ".", "d/..", "../app", "self/.", "self/../app"]) {
          yield* Effect.flip(Files.remove(path, { recursive: true }))
          yield* Effect.flip(fs.remove(path, { recursive: true }))
          for (const call of [
            driver.removeDirectory(path),
            driver.unlink(path),
            driver.rename(path, "x"),
            driver.rename("d", path),
          ]) {
            expect(yield* reasonOf(call), path).toBe("Busy")
          }
        }
        expect(yield* Files.readText("d/f")).toBe("text")
      }),
    ),
  )

  it.effect("confines to / without refusing anything", () =>
    within(
      "/",
      MemoryFs.layer({ "/a/f": "text" }),
      Effect.map(Files.readText("/../a/../../a/f"), (text) => expect(text).toBe("text")),
    ),
  )

  it.effect("refuses a path past the system's limit at once", () =>
    within(
      "/app",
      MemoryFs.layer({ "/app/d": {} }),
      Effect.flatMap(Driver.Driver, (driver) =>
        Effect.map(Effect.flip(driver.stat("d/../".repeat(200_000))), ({ code }) => expect(code).toBe("ENAMETOOLONG")),
      ),
    ),
  )

  it.effect("matches the root's names as its rules do", () =>
    Effect.gen(function* () {
      const read = reasonOf(Files.readText("/CAFE\u0301/f"))
      const fixture = { "/café/f": "inner" }
      expect(yield* within("/café", MemoryFs.layer(fixture, { rules: "darwin" }), read)).toBe("no failure")
      expect(yield* within("/café", MemoryFs.layer({ ...fixture, "/CAFE\u0301/f": "key" }), read)).toBe("Escape")
    }),
  )

  it.effect("lets no backslash, drive, share or device out under Windows rules", () =>
    within(
      "C:/app",
      MemoryFs.layer(
        {
          "C:/app": { f: "inner", back: symlink("..\\key"), drive: symlink("D:\\app\\f") },
          "C:/key": "key",
          "D:/app/f": "key",
        },
        { rules: "windows" },
      ),
      Effect.gen(function* () {
        const [driver, fs] = [yield* Driver.Driver, yield* FileSystem.FileSystem]
        expect(yield* fs.readFileString("c:\\APP\\F")).toBe("inner")
        for (const path of ["back", "drive", "D:/app/f", "/key", "//host/share/app/f", "//?/C:/key"]) {
          expect(yield* reasonOf(driver.stat(path)), path).toBe("Escape")
        }
        for (const path of ["..\\key", "C:/app/..\\key", ".. /key", "D:app", "NUL", "f:stream"]) {
          expect(yield* reasonOf(driver.stat(path)), path).toBe("InvalidName")
        }
        expect(Platform.reasonOf(yield* Effect.flip(fs.readFile("..\\key")))).toBe("PermissionDenied")
      }),
    ),
  )
})

describe("a confined service that is called from outside its layer", () => {
  const memory = MemoryFs.layer({ "/srv/store/a": "inside", "/srv/a": "outside" })
  const confined = Effect.provide(Files.Files, Confine.layer("/srv/store"))

  it.effect("starts at its root, whatever the caller's working directory is", () =>
    Effect.flatMap(confined, (files) => files.readText("a")).pipe(
      Files.withCwd("/srv"),
      Effect.map((text) => expect(text).toBe("inside")),
      Effect.provide(memory),
    ),
  )

  it.effect("calls the removal of a directory above its root an escape", () =>
    Effect.flatMap(confined, (files) => Effect.flip(files.remove("/srv", { recursive: true }))).pipe(
      Effect.map((error) => expect(error.reason).toBe("Escape")),
      Effect.provide(memory),
    ),
  )
})
