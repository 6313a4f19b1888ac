import * as FileSystem from "@effect/platform/FileSystem"
import * as StandardPath from "@effect/platform/Path"
import { describe, expect, it } from "@effect/vitest"
import * as Files from "@pathkit/files/Files"
import { backEnd, backEnds } from "@pathkit/harness/backEnds"
import * as Fixture from "@pathkit/memory/Fixture"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Path from "@pathkit/path/Path"
import * as PlatformFs from "@pathkit/services/PlatformFs"
import * as Faults from "@pathkit/testing/Faults"
import * as Replay from "@pathkit/testing/Replay"
import * as Walker from "@pathkit/walk/Walker"
import { Effect, Layer, Stream } from "effect"
import * as Confine from "../src/Confine.js"
import * as Mount from "../src/Mount.js"
import * as Overlay from "../src/Overlay.js"

const wrappers = {
  Confine: (root: string) => Confine.layer(root),
  Mount: (root: string) => Mount.layer({ [`${root.slice(0, -1)}-cache`]: MemoryFs.layer() }),
  Overlay: () => Overlay.layer,
  Faults: () => Faults.layer([{ operation: "write", path: "**/never", code: "EIO" }]),
  Replay: () => Replay.recorder,
  PlatformFs: () => PlatformFs.layer,
}

const names = Object.keys(wrappers)
const orders = names.flatMap((top) => names.map((bottom) => [top, bottom]))

const stack = (order: Array<string>, root: string) =>
  order.map((name) => wrappers[name](root)).reduce((top, bottom) => Layer.provide(top, bottom))

const systems = [
  ...backEnds,
  backEnd("darwin", Effect.succeed(Path.absDir("/Users/Me/")), MemoryFs.layer({}, { rules: "darwin" })),
  backEnd("windows", Effect.succeed(Path.absDir("D:/Work/")), MemoryFs.layer({ "D:/": {} }, { rules: "windows" })),
  backEnd(
    "a share",
    Effect.succeed("//host/share/" as Path.AbsDir),
    MemoryFs.layer({ "//host/share/": {} }, { rules: "windows" }),
  ),
]

const before = { ".gitignore": "*.log", "Src/a.ts": "a", "Src/b.log": "b", "Src/link": Fixture.symlink("a.ts") }
const after = { ".gitignore": "*.log", "Out/New.txt": "new", "Out/a.ts": "A", "Out/link": Fixture.symlink("a.ts") }

const build = Effect.gen(function* () {
  const [fs, path] = [yield* FileSystem.FileSystem, yield* StandardPath.Path]
  yield* Files.copy("Src", "Staging")
  yield* Files.writeAtomic("Staging/a.ts", (yield* Files.readText("Src/link")).toUpperCase())
  yield* fs.writeFileString(path.resolve("Staging", "New.txt"), "new")
  yield* Files.move("Staging", "Out")
  yield* Files.remove("Src", { recursive: true })
  yield* Effect.scoped(Effect.flatMap(Files.temporaryDirectory(), (made) => Files.writeText(`${made}t`, "")))
  const found = yield* Stream.runCollect(Walker.glob(".", "**/*.*", { ignoreFiles: [".gitignore"] }))
  yield* fs.remove(path.join("Out", "b.log"))
  return [...found].map(({ relative }) => relative)
})

describe.each(systems)("on $name", ({ withTree }) => {
  it.effect.each(orders.map((order) => ({ order, name: order.join(" on ") })))(
    "a program runs under $name",
    ({ order }) =>
      withTree(before, (root) =>
        Effect.gen(function* () {
          const program = Effect.all([Files.withCwd(root)(build), Fixture.read(root)])
          expect(yield* Effect.provide(program, stack(order, root))).toEqual([["Out/New.txt", "Out/a.ts"], after])
          expect(yield* Fixture.read(root)).toEqual(order.includes("Overlay") ? before : after)
        }),
      ),
  )
})

const disk = () => MemoryFs.layer({ "/app": {}, "/secret": "key" })

it.effect.each(["Overlay", "PlatformFs", "Replay"])("%s on both sides of Confine does not go past it", (name) =>
  Effect.flip(Files.readText("/secret")).pipe(
    Effect.provide(Layer.provide(stack([name, "Confine", name], "/app"), disk())),
    Effect.map((error) => expect(error.message).toContain("confined")),
  ),
)

it.effect("a dry run inside a dry run has changes of its own", () =>
  Effect.gen(function* () {
    yield* Effect.provide(Files.remove("/secret"), Overlay.layer)
    expect(yield* Overlay.changes).toEqual([])
  }).pipe(Effect.provide(Layer.provide(Overlay.layer, disk()))),
)

it.effect("one overlay that two layers ask for is built once", () => {
  const dryRun = Layer.provide(Overlay.layer, disk())
  const removal = Layer.provide(Layer.effectDiscard(Files.remove("/secret")), dryRun)
  return Effect.map(Effect.provide(Overlay.changes, Layer.merge(removal, dryRun)), (changes) =>
    expect(changes).toEqual([{ type: "Removed", path: "/secret" }]),
  )
})
