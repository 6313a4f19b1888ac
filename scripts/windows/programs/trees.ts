import { Effect, Stream } from "effect"
import { Files, Mount, Walker } from "effect-pathkit"
import { MemoryFs } from "effect-pathkit/memory"
import { deepStrictEqual as equal } from "node:assert"
import * as fs from "node:fs"
import { join, resolve } from "node:path"
import { type Cases, put, reasonOf, run, text } from "./suite.js"

/** Makes each change in turn, and waits until what the watch has told adds up to the files that go with it. */
const follows = async (poll: number | undefined): Promise<void> => {
  put({ "src/a": "1", "src/old/b": "1" })
  let removal: Promise<void> | undefined
  const steps: Array<readonly [() => void, string]> = [
    [() => {}, "a=1 old/b=1"],
    [() => put({ "src/old/b": "2" }), "a=1 old/b=2"],
    [() => put({ "src/new/deep/c": "1" }), "a=1 new/deep/c=1 old/b=2"],
    [() => (put({ next: "22" }), fs.renameSync("next", "src/a")), "a=22 new/deep/c=1 old/b=2"],
    [() => fs.renameSync("src/old", "src/moved"), "a=22 moved/b=2 new/deep/c=1"],
    // A watched directory keeps its name until the watch lets go of it, which a blocking removal would prevent.
    [() => (removal = run(Files.remove("src/new", { recursive: true }))), "a=22 moved/b=2"],
  ]
  const known = new Map<string, string>()
  const state = () =>
    [...known]
      .map((file) => file.join("="))
      .sort()
      .join(" ")
  const isDone = (changes: ReadonlyArray<Walker.Change>): boolean => {
    for (const { entry, type } of changes) {
      if (type === "Removed") known.delete(entry.relative)
      else if (entry.type === "File" && fs.existsSync(entry.path)) known.set(entry.relative, text(entry.path))
    }
    if (state() !== steps[0][1]) return false
    steps.shift()
    steps[0]?.[0]()
    return steps.length === 0
  }
  const watching = Stream.runDrain(Stream.takeUntil(Walker.watch(".\\src", { poll }), isDone))
  await run(Effect.raceFirst(watching, Effect.sleep("30 seconds")))
  await removal
  equal([state(), fs.readdirSync("src")], ["a=22 moved/b=2", ["a", "moved"]])
}

export const trees: Cases = {
  "globs, and honours .gitignore": async () => {
    put({ "app/.gitignore": "dist\r\n", "app/src/a.ts": "", "app/src/b.js": "", "app/dist/c.ts": "" })
    const found = await run(Stream.runCollect(Walker.glob(".\\app", "**/*.ts", { gitignore: true })))
    equal(
      [...found].map(({ relative }) => relative),
      ["src/a.ts"],
    )
  },
  "refuses a pattern that is written with backslashes": async () => {
    equal(await reasonOf(Stream.runCollect(Walker.glob(".", join("src", "*.ts")))), "InvalidPattern")
  },
  "watches by the system's events": () => follows(undefined),
  "watches by polling": () => follows(100),
  "mirrors only what differs": async () => {
    put({ "from/same": "1", "from/d/edited": "1", "from/gone": "1" })
    await run(Files.mirror("from", "out\\to"))
    put({ "from/d/edited": "22", "from/new": "" })
    fs.unlinkSync("from/gone")
    const { added, changed, removed, unchanged } = await run(Files.mirror("from", "out\\to", { delete: true }))
    equal([added, changed, removed, unchanged], [["new"], ["d/edited"], ["gone"], 1])
    equal([fs.readdirSync("out/to"), text("out/to/d/edited")], [["d", "new", "same"], "22"])
  },
  "mirrors into a mount": async () => {
    put({ "from/d/f": "x" })
    const program = Effect.flatMap(Files.mirror("from", "mnt\\to"), () => Files.readText("mnt\\to\\d\\f"))
    equal(await run(Effect.provide(program, Mount.layer({ [resolve("mnt")]: MemoryFs.layer() }))), "x")
    equal(fs.readdirSync("."), ["from"])
  },
  "copies, moves and removes a tree": async () => {
    put({ "a/d/f": "x" })
    fs.chmodSync("a/d/f", 0o444)
    await run(Files.copy("a\\d", "a\\e"))
    await run(Files.move("a\\e", "b"))
    await run(Files.remove("a", { recursive: true }))
    equal([fs.readdirSync("."), text("b/f")], [["b"], "x"])
  },
}
