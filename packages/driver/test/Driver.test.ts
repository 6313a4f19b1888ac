import { describe, expect, it } from "@effect/vitest"
import * as Files from "@pathkit/files/Files"
import { backEnds } from "@pathkit/harness/backEnds"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Fs from "@pathkit/services/Fs"
import { Effect } from "effect"
import * as Driver from "../src/Driver.js"

const essential = [
  "open",
  "close",
  "read",
  "write",
  "truncate",
  "stat",
  "list",
  "makeDirectory",
  "removeDirectory",
  "unlink",
  "rename",
]
const from = (driver, names) =>
  Driver.make(Object.fromEntries([...essential, ...names].map((name) => [name, driver[name]])))
const outcome = (call) => Effect.catchAll(call, (error) => Effect.succeed(error.code))

describe.each(backEnds)("Driver.make on $name", ({ withTree }) => {
  it.effect("serves Files from the essential primitives alone, and says what it lacks", () =>
    withTree({ "a/f": "old" }, (root) =>
      Effect.gen(function* () {
        const driver = from(yield* Driver.Driver, [])
        expect(driver.lacks).toEqual(["SymbolicLinks", "HardLinks", "Modes", "Owners", "Times", "Watch"])
        yield* Effect.gen(function* () {
          yield* Files.writeAtomic(`${root}a/f`, "new")
          yield* Files.copy(`${root}a`, `${root}b`)
          yield* Files.move(`${root}b/f`, `${root}g`)
          yield* Files.remove(`${root}a`, { recursive: true })
          expect((yield* Files.list(root)).map((entry) => entry.relative)).toEqual(["b/", "g"])
          expect(yield* Files.readText(`${root}g`)).toBe("new")
          expect((yield* Effect.flip(Files.symlink("g", `${root}l`))).reason).toBe("Unsupported")
        }).pipe(Effect.provide(Fs.layer(driver)))
      }),
    ),
  )

  it.effect("derives the realPath and the access that the system gives", () => {
    const { file, symlink } = MemoryFs
    const tree = {
      "a/b/f": "",
      run: file("", { mode: 0o755 }),
      toB: symlink("a/b"),
      "a/up": symlink("../toB/f"),
      loop: symlink("loop"),
      gone: symlink("nothing"),
    }
    return withTree(tree, (root) =>
      Effect.gen(function* () {
        const real = yield* Driver.Driver
        const derived = from(real, ["lstat", "readLink", "user"])
        for (const name of ["toB/..", "toB/./f", "a/up", "a/up/x", "a//b/", "loop", "gone", "run"]) {
          const ask = (driver) =>
            Effect.all(
              [driver.realPath(root + name), driver.access(root + name, { read: true, execute: true })].map(outcome),
            )
          expect(yield* ask(derived), name).toEqual(yield* ask(real))
        }
      }),
    )
  })
})
