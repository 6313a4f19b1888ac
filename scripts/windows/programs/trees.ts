import { Stream } from "effect"
import { Files, Walker } from "effect-pathkit"
import { deepStrictEqual as equal } from "node:assert"
import * as fs from "node:fs"
import { join } from "node:path"
import { type Cases, put, reasonOf, run, text } from "./suite.js"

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
  "copies, moves and removes a tree": async () => {
    put({ "a/d/f": "x" })
    fs.chmodSync("a/d/f", 0o444)
    await run(Files.copy("a\\d", "a\\e"))
    await run(Files.move("a\\e", "b"))
    await run(Files.remove("a", { recursive: true }))
    equal([fs.readdirSync("."), text("b/f")], [["b"], "x"])
  },
}
