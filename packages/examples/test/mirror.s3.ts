import { environmentOf, servers } from "@pathkit/harness/s3/servers"
import { execFile } from "node:child_process"
import { randomUUID } from "node:crypto"
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { promisify } from "node:util"
import { expect, it, onTestFinished } from "vitest"

it.each(servers)("npm run mirror goes to $name and back", async (server) => {
  const directory = mkdtempSync(join(tmpdir(), "pathkit-mirror-"))
  onTestFinished(() => rmSync(directory, { recursive: true }))
  const env = environmentOf(server)
  const mirror = async (...args) =>
    (await promisify(execFile)("npm", ["run", "--silent", "mirror", "--", ...args], { env })).stdout
  const [from, there, back] = [
    join(directory, "from"),
    `s3://${server.bucket}/${randomUUID()}/a b`,
    join(directory, "back"),
  ]
  mkdirSync(from)
  writeFileSync(join(from, "a.txt"), "hello")

  expect(await mirror(from, there)).toBe("+ a.txt\n1 added, 0 changed, 0 removed, 0 unchanged; 5 bytes\n")
  await mirror(there, back)
  expect(readFileSync(join(back, "a.txt"), "utf8")).toBe("hello")
})
