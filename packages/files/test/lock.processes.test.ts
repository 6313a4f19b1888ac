import { bundle } from "@pathkit/harness/asUser"
import { spawn, spawnSync } from "node:child_process"
import * as fs from "node:fs"
import { tmpdir } from "node:os"
import { fileURLToPath } from "node:url"
import { afterAll, beforeAll, expect, it } from "vitest"

const directory = fs.mkdtempSync(`${tmpdir()}/pathkit-`)
const program = `${directory}/child.mjs`

beforeAll(
  () => bundle(`import ${JSON.stringify(fileURLToPath(new URL("./lock.child.ts", import.meta.url)))}`, program),
  60_000,
)
afterAll(() => fs.rmSync(directory, { recursive: true }))

it("8 processes make 100 updates each while holders are killed, and none that was acknowledged is lost", async () => {
  fs.mkdirSync(`${directory}/data`)
  const file = `${directory}/data/list.json`
  const acknowledged: Array<string> = []
  const start = (name: string, count: number, ending: "exits" | "dies holding" | "is killed") =>
    new Promise((resolve) => {
      const args = [program, "update", file, name, `${count}`, ...(ending === "dies holding" ? ["die"] : [])]
      const child = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "inherit"], timeout: 170_000 })
      let output = ""
      child.stdout.on("data", (data) => (output += data))
      // A process that has just released the lock is the likeliest to take it again.
      if (ending === "is killed") child.stdout.once("data", () => setTimeout(() => child.kill("SIGKILL"), 10))
      child.on("close", (code, signal) => {
        acknowledged.push(...output.split("\n").slice(0, -1))
        resolve(signal ?? code)
      })
    })
  const workers = Array.from({ length: 8 }, (_, index) => start(`worker${index}`, 100, "exits"))
  const victims = [0, 1].flatMap((index) => [
    start(`a${index}`, index, "dies holding"),
    start(`b${index}`, Infinity, "is killed"),
  ])
  expect(await Promise.all([...workers, ...victims])).toEqual([...Array(8).fill(0), ...Array(4).fill("SIGKILL")])
  expect(await start("last", 1, "exits")).toBe(0)

  const stored: Array<string> = JSON.parse(fs.readFileSync(file, "utf8"))
  const distinct = new Set(stored)
  expect(acknowledged.filter((name) => !distinct.has(name))).toEqual([])
  expect([distinct.size, stored.filter((name) => name.startsWith("worker")).length]).toEqual([stored.length, 800])
  expect(fs.readdirSync(`${directory}/data`)).toEqual(["list.json"])
}, 180_000)

it.runIf(process.platform === "linux")(
  "an atomic write to standard output adds to the log that it goes to (Linux)",
  () => {
    const log = `${directory}/log`
    fs.symlinkSync("/proc/self/fd/1", `${directory}/link`)
    for (const path of [`${directory}/link`, "/dev/fd/1"]) {
      fs.writeFileSync(log, "old\n")
      const output = fs.openSync(log, "a")
      spawnSync(process.execPath, [program, "print", path], { stdio: ["ignore", output, "inherit"] })
      fs.closeSync(output)
      expect(fs.readFileSync(log, "utf8")).toBe("old\nbefore\n1\nafter\n")
    }
  },
  60_000,
)
