import { Process } from "effect-pathkit"
import { deepStrictEqual as equal, match } from "node:assert"
import * as fs from "node:fs"
import { dirname, resolve } from "node:path"
import { type Cases, put, reasonOf, run, text } from "./suite.js"

const node = process.execPath

const putEcho = (): void =>
  put({
    "my bin/echo.cjs": "console.log(JSON.stringify(process.argv.slice(2)))",
    "my bin/show.cmd": `@"${node}" "%~dp0echo.cjs" %*\r\n`,
  })

export const programs: Cases = {
  "runs npm": async () => {
    const env = { PATH: `${dirname(node)};${process.env.PATH}` }
    // Wine's cmd.exe echoes the comment that npm.cmd starts with.
    match(await run(Process.run("npm", ["--version"], { env })), /^\d+\.\d+\.\d+\s*$/m)
  },
  "hands a batch file its arguments as text": async () => {
    putEcho()
    const args = ["a&echo no>made", "^1.0", "(x)|<y>", "", "é😀", "a b\\", "C:\\d\\", "k=v,w;z", "hi!", "*", "/?", "\t"]
    equal(JSON.parse(await run(Process.run("my bin\\show", args))), args)
    equal(JSON.parse(await run(Process.run("show", args, { env: { Path: resolve("my bin") } }))), args)
    equal(fs.readdirSync("."), ["my bin"])
  },
  "refuses what cmd.exe would run or expand": async () => {
    putEcho()
    for (const arg of ["%PATH%", '" & echo no>made', "a\r\necho no>made", "!PATH!"]) {
      equal(await reasonOf(Process.run("my bin/show.cmd", [arg])), "InvalidArgument")
    }
  },
  "gives the exit code of a batch file, and NotFound for a missing one": async () => {
    put({ "fail.bat": "@exit 3\r\n" })
    equal((await run(Process.output(".\\fail.bat"))).code, 3)
    equal(await reasonOf(Process.run(".\\missing.cmd")), "NotFound")
  },
  "runs no program of the working directory by a bare name": async () => {
    fs.mkdirSync("repo")
    for (const name of ["node", "planted"]) fs.copyFileSync("C:/windows/system32/hostname.exe", `repo/${name}.exe`)
    const options = { cwd: "repo", env: { PATH: dirname(node) } }
    equal((await run(Process.run("node", ["--version"], options))).trim(), process.version)
    equal(await reasonOf(Process.run("planted", [], options)), "NotFound")
  },
  "compares the names of variables without case": async () => {
    process.env.Doomed = "inherited"
    const show = ["-p", "[process.env.PATH, process.env.DOOMED].join()"]
    equal((await run(Process.run(node, show, { env: { Path: "C:\\x", DOOMED: undefined } }))).trim(), "C:\\x,")
    equal((await run(Process.run(node, show, { env: { path: "C:\\y" }, inheritEnv: false }))).trim(), "C:\\y,")
  },
  "keeps the order of two outputs that share a file": async () => {
    put({ "both.cjs": 'for (let n = 0; n < 200; n++) require("fs").writeSync(1 + (n % 2), `${n % 2}`)' })
    await run(Process.run(node, ["both.cjs"], { stdout: { file: "log" }, stderr: { file: "log" } }))
    equal(text("log"), "01".repeat(100))
  },
}
