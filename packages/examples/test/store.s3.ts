import { environmentOf, servers, storeOn } from "@pathkit/harness/s3/servers"
import { spawn } from "node:child_process"
import { once } from "node:events"
import { describe, expect, it, onTestFinished } from "vitest"
import { freePorts } from "../../../scripts/s3/servers.js"

describe.each(servers)("the document store on $name", (server) => {
  /** A process that runs until the test ends. Rejects with what it printed if it does not come to listen. */
  const start = async (settings) => {
    const [port] = await freePorts(1)
    const env = { ...environmentOf(server), PORT: `${port}`, STORE_BUCKET: server.bucket, ...settings }
    const child = spawn(process.execPath, ["--import=tsx", "packages/examples/src/store/main.ts"], { env })
    const closed = once(child, "close")
    onTestFinished(async () => void (child.kill(), await closed))
    let printed = ""
    await new Promise((resolve, reject) => {
      child.stdout.on("data", (text) => `${text}`.includes("Listening") && resolve(undefined))
      child.stderr.on("data", (text) => (printed += text))
      void closed.then(() => reject(new Error(printed)))
    })
    return async (method: string, target: string, body?: string) => {
      const headers = { connection: "close", "content-type": "application/json" }
      const response = await fetch(`http://127.0.0.1:${port}${target}`, { method, body, headers })
      return response.status === 200 ? response.text() : response.status
    }
  }

  it("shares one bucket between two processes", async () => {
    const { options, raw } = storeOn(server)
    const settings = { STORE_DIR: `/${options.prefix}`, STORE_MAX_BYTES: "100000" }
    const [one, two] = await Promise.all([start(settings), start(settings)])
    const move = (from: string, to: string) => ["POST", "/move", JSON.stringify({ from, to })] as const

    expect(await one("PUT", "/document?path=notes/a.txt", "first")).toBe(204)
    expect(await two("GET", "/document?path=notes/a.txt")).toBe("first")
    expect(await two("PUT", "/document?path=notes/a.txt", "x".repeat(100_001))).toBe(413)
    expect(await two("PUT", "/document?path=notes", "x")).toBe(409)
    expect(await two(...move("notes/a.txt", "old/a.txt"))).toBe(204)
    expect(await one("GET", "/document?path=notes/a.txt")).toBe(404)
    expect(await one("GET", "/documents?glob=**/*.txt")).toBe('"old/a.txt"\n')
    expect(`${await raw.get("old/a.txt")}`).toBe("first")

    const texts = [..."abcdef"].map((letter) => letter.repeat(90_000))
    const uploads = texts.map((text, index) => [one, two][index % 2]("PUT", "/document?path=new/b", text))
    expect(new Set(await Promise.all(uploads))).toEqual(new Set([204]))
    expect(texts).toContain(await one("GET", "/document?path=new/b"))

    const moves = await Promise.all([one(...move("old/a.txt", "c")), two(...move("new/b", "c"))])
    expect(moves.toSorted()).toEqual([204, 409])
    expect(await two("DELETE", "/document?path=c")).toBe(204)
    expect(await one("GET", "/documents")).toBe(moves[0] === 204 ? '"new/b"\n' : '"old/a.txt"\n')
  })

  it("does not start on a bucket that is not there", () =>
    expect(start({ STORE_BUCKET: "missing" })).rejects.toThrow(/cannot start: .*no bucket "missing"/))
})
