import { Effect, Stream } from "effect"
import { Confine, Driver, Files, Walker } from "effect-pathkit"
import { Overlay } from "effect-pathkit/memory"
import { deepStrictEqual as equal, ok } from "node:assert"
import * as fs from "node:fs"
import { join, resolve } from "node:path"
import { type Cases, put, reasonOf, run, text } from "./suite.js"

/** libuv's `UV_FS_O_EXLOCK`: the file is shared with nobody, as most programs open one. */
const exclusively = 0x10000000

const hold = (path: string, milliseconds: number, flags = exclusively): void => {
  const fd = fs.openSync(path, flags)
  setTimeout(() => fs.closeSync(fd), milliseconds)
}

export const files: Cases = {
  "takes paths as Node writes them": async () => {
    put({ "a/b.txt": "here" })
    for (const path of [
      join("a", "b.txt"),
      ".\\a\\b.txt",
      "a\\..\\a\\b.txt",
      resolve("a/b.txt"),
      `\\\\?\\${resolve("a/b.txt")}`,
    ]) {
      equal(await run(Files.readText(path)), "here")
    }
    equal(await run(Files.withCwd("a")(Files.readText("..\\a\\b.txt"))), "here")
  },
  "leads out of no directory, by a join or under Confine": async () => {
    put({ "inside/f": "", secret: "" })
    const inside = await run(Files.resolveDir("inside\\"))
    equal(await reasonOf(Files.readText(`${inside}..\\secret`)), "InvalidName")
    equal(await reasonOf(Effect.provide(Files.readText("..\\secret"), Confine.layer(inside))), "Escape")
  },
  "reads a reserved name that a walk gives, and makes none": async () => {
    put({ "aux.ts": "x", "nul/dot.": "x" })
    const read = Effect.gen(function* () {
      const paths = [...(yield* Stream.runCollect(Walker.files(".")))]
      return yield* Effect.forEach(paths, (path) => Files.readText(path))
    })
    equal(await run(read), ["x", "x"])
    equal(await run(Effect.provide(read, Confine.layer("."))), ["x", "x"])
    equal(await run(Effect.provide(read, Overlay.layer)), ["x", "x"])
    equal(await reasonOf(Files.writeText("con.txt", "")), "InvalidName")
  },
  "reads and writes past 260 characters": async () => {
    const path = join(...Array<string>(4).fill("long".repeat(25)), "f")
    await run(Files.writeText(path, "deep", { parents: true }))
    equal([text(path), await run(Files.readText(path))], ["deep", "deep"])
  },
  "renames a directory by way of its own ..": async () => {
    put({ "d/f": "" })
    await run(Files.rename("d", "d\\..\\e"))
    const here = await run(Files.realPath("."))
    await run(Effect.flatMap(Driver.Driver, (driver) => driver.rename(`${here}e`, `${here}e/../new`)))
    equal(fs.readdirSync("."), ["new"])
  },
  "syncs through a handle that reads, and truncates through one that appends": async () => {
    put({ f: "text" })
    const sync = Effect.flatMap(Files.open("f"), (file) => file.sync)
    const truncate = Effect.flatMap(Files.open("f", { append: true }), (file) => file.truncate(1))
    await run(Effect.scoped(Effect.all([sync, truncate])))
    equal(text("f"), "t")
  },
  "makes a directory with its parents, from the root of the drive": async () => {
    equal(await reasonOf(Files.makeDirectory("C:\\")), "a success")
    await run(Files.makeDirectory(resolve("a/b")))
    equal(fs.readdirSync("a"), ["b"])
  },
  "writes atomically beside its own readers": async () => {
    put({ f: "old" })
    let writing = true
    const readers = [{}, {}, {}, { maxBytes: 99 }].map(async (options) => {
      while (writing) await run(Files.readText("f", options))
    })
    try {
      for (let round = 0; round < 10; round++) await run(Files.writeAtomic("f", `${round}`))
    } finally {
      writing = false
      await Promise.all(readers)
    }
    equal([text("f"), fs.readdirSync(".")], ["9", ["f"]])
  },
  "replaces a file that is held for a moment, and keeps one that stays held": async () => {
    put({ f: "old" })
    hold("f", 200, 0)
    await run(Files.writeAtomic("f", "new"))
    fs.openSync("f", "r")
    equal(await reasonOf(Files.writeAtomic("f", "lost")), "PermissionDenied")
    equal([text("f"), fs.readdirSync(".")], ["new", ["f"]])
  },
  "moves a file that is held for a moment, and leaves one that stays held": async () => {
    put({ a: "" })
    hold("a", 300)
    await run(Files.move("a", "b"))
    fs.openSync("b", exclusively)
    equal(await reasonOf(Files.move("b", "c")), "Busy")
    equal(fs.readdirSync("."), ["b"])
  },
  "removes a temporary directory in which files are held for a moment": async () => {
    const use = Effect.map(Files.temporaryDirectory(), (directory) => {
      put({ [`${directory}locked`]: "", [`${directory}d/shared`]: "" })
      hold(`${directory}locked`, 200)
      hold(`${directory}d/shared`, 400, 0)
      return directory
    })
    equal(fs.existsSync(await run(Effect.scoped(use))), false)
  },
  "gives a copy a new mtime, unless it is to keep the old": async () => {
    put({ f: "x" })
    fs.utimesSync("f", 1e9, 1e9)
    await run(Effect.all([Files.copy("f", "new"), Files.copy("f", "kept", { preserveTimes: true })]))
    ok(fs.statSync("new").mtimeMs > 1e12)
    equal(fs.statSync("kept").mtimeMs, 1e12)
  },
}
