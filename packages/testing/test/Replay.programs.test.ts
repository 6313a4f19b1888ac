import { describe, expect, it } from "@effect/vitest"
import * as Driver from "@pathkit/driver/Driver"
import { Replay } from "@pathkit/entries/testing"
import * as Files from "@pathkit/files/Files"
import { backEnds } from "@pathkit/harness/backEnds"
import { FileSystem } from "@pathkit/harness/version/standard"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Batches from "@pathkit/seam/Batches"
import * as Walker from "@pathkit/walk/Walker"
import { Deferred, Effect, Fiber, Stream } from "effect"

const project = {
  ".git/HEAD": "ref: refs/heads/main\n",
  ".gitignore": "*.log\nbuild/\n",
  "build/out.js": "",
  "src/.gitignore": "!keep.log\n",
  "src/keep.log": "kept",
  "src/drop.log": "dropped",
  "src/link": MemoryFs.symlink("m0"),
  "src/0123456789abcdef": "one",
  "src/fedcba9876543210": "other",
  "src/large.bin": Uint8Array.from({ length: 70_000 }, (_, index) => index % 251),
  ...Object.fromEntries(
    Array.from({ length: 24 }, (_, index) => [`src/m${index % 4}/n${index % 3}/${index}.ts`, `${index % 5}`]),
  ),
}

const all = (effects) => Effect.all(effects, { concurrency: "unbounded" })
const sizes = (files) =>
  all(files.map((file) => Effect.map(Files.readBytes(file), (bytes) => `${file} ${bytes.length}`)))
const survey = (root, options = {}) =>
  Effect.flatMap(Batches.collect(Walker.files(root, options)), (files) => sizes([...files].sort()))

const programs = {
  "a walk with gitignore, and reads of all that it finds": (root) => survey(`${root}src`, { gitignore: true }),
  "a walk in any order that follows links": (root) => survey(root, { order: "any", followLinks: true }),
  "reads of one file by many fibers": (root) => sizes(Array(3).fill(`${root}src/large.bin`)),
  "a copy of a tree, a walk of it, and its removal": (root) =>
    Effect.all([
      Files.copy(`${root}src`, `${root}copy`),
      survey(`${root}copy`),
      Files.copy(`${root}src`, `${root}copy`, { overwrite: true }),
      survey(`${root}copy`),
      Files.remove(`${root}copy`, { recursive: true }),
      Files.exists(`${root}copy`),
    ]),
  "fibers that each rewrite a file": (root) =>
    Effect.flatMap(Batches.collect(Walker.glob(root, "src/**/*.ts")), (entries) =>
      all(entries.map(({ path }) => Effect.all([Files.modify(path, (text) => `${text}!`), Files.readText(path)]))),
    ),
  "a program on the standard FileSystem": (root) =>
    Effect.scoped(
      Effect.gen(function* () {
        const fs = yield* FileSystem.FileSystem
        const work = yield* fs.makeTempDirectoryScoped({ directory: root })
        yield* fs.copy(`${root}src`, `${work}/src`)
        yield* fs.makeDirectory(`${work}/a/b`, { recursive: true })
        yield* fs.copyFile(`${work}/src/keep.log`, `${work}/a/b/log`)
        yield* fs.writeFileString(`${work}/a/b/log`, " on", { flag: "a" })
        yield* fs.rename(`${work}/a`, `${work}/c`)
        return [
          yield* fs.readFileString(`${work}/c/b/log`),
          yield* fs.readDirectory(work, { recursive: true }),
          yield* fs.stat(`${work}/src/large.bin`),
          (yield* Batches.collect(fs.stream(`${work}/src/large.bin`))).map((bytes) => bytes.length),
          yield* fs.exists(`${work}/a`),
        ]
      }),
    ),
  "a watch that waits until it is ready": (root) =>
    Effect.gen(function* () {
      const ready = yield* Deferred.make()
      const onReady = () => Effect.runSync(Deferred.succeed(ready, undefined))
      const watcher = yield* Effect.fork(Stream.runHead(Files.watch(root, { onReady })))
      yield* Deferred.await(ready)
      yield* Files.makeDirectory(`${root}new`)
      return yield* Fiber.join(watcher)
    }),
}

describe.each(backEnds)("recorded on $name, and replayed from JSON with no disk", ({ withTree }) => {
  it.live.each(Object.keys(programs))("%s", (name) =>
    Effect.gen(function* () {
      const { exit, program, recording } = yield* withTree(project, (root) =>
        Effect.map(Replay.record(programs[name](root)), (recorded) => ({ ...recorded, program: programs[name](root) })),
      )
      const replay = Replay.layer(JSON.parse(JSON.stringify(recording)))
      expect(yield* Effect.provide(program, replay)).toEqual(yield* exit)
    }),
  )
})

it.effect("onReady is no part of a recording, and is not called for a watch that never began", () =>
  Effect.gen(function* () {
    const watch = (options) =>
      Effect.flatMap(Driver.Driver, (driver) => Effect.flip(Stream.runDrain(driver.watch("/no", options))))
    const onReady = () => expect.unreachable()
    const { recording } = yield* Effect.provide(Replay.record(watch({ onReady })), MemoryFs.layer())
    expect(recording.calls).toEqual([{ operation: "watch", path: "/no", error: expect.anything() }])
    for (const options of [undefined, { onReady }]) {
      expect((yield* Effect.provide(watch(options), Replay.layer(recording))).reason).toBe("NotFound")
    }
  }),
)
