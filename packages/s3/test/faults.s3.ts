import { describe, expect, it } from "@effect/vitest"
import * as Files from "@pathkit/files/Files"
import { proxyTo } from "@pathkit/harness/s3/proxy"
import { clientOf, servers, storeOn } from "@pathkit/harness/s3/servers"
import * as S3Fs from "@pathkit/s3/S3Fs"
import { Config, Effect, Stream } from "effect"
import { inspect } from "node:util"
import { digest, MiB, noise, reasonOf, testOn } from "./scene.js"

/** The fault for the first `count` requests that `picks`. */
const first = (count, picks, fault) => (request) => picks(request) && count-- > 0 && fault
const isDownload = ({ method, url }) => method === "GET" && !url.includes("list-type")
const isConditional = ({ headers, method }) => method !== "GET" && (headers["if-match"] || headers["if-none-match"])
const add = Files.modify("/n", (text) => `${Number(text) + 1}`)

describe.each(servers)("on $name", (server) => {
  /** `body` runs through the proxy. `elsewhere` runs a program on another machine, which has no faults. */
  const test = (name, objects, body) =>
    testOn(server)(name, objects, function* (store) {
      const proxy = yield* proxyTo(server)
      const layer = S3Fs.layer({ ...store.options, client: clientOf(proxy.server) })
      const elsewhere = (program) => () => Effect.runPromise(Effect.provide(program, store.layer))
      yield* Effect.provide(
        Effect.gen(() => body(proxy, elsewhere, store)),
        layer,
      )
      expect(proxy.spoilt).toBeGreaterThan(0)
    })
  const bytes = noise(2 * MiB)
  const streamed = Effect.map(Stream.runCollect(Files.stream("/f")), (chunks) => Buffer.concat([...chunks]))

  test("a download goes on where its connection broke", { f: bytes }, function* (proxy) {
    for (const read of [Files.readBytes("/f"), streamed]) {
      proxy.spoil = first(4, isDownload, { cutAfter: 300_000 })
      expect(digest(yield* read)).toBe(digest(bytes))
    }
  })

  test(
    "a broken download fails if the file was replaced, or no byte comes",
    { f: bytes },
    function* (proxy, elsewhere) {
      const meanwhile = elsewhere(Files.writeBytes("/f", noise(2 * MiB, "b")))
      proxy.spoil = first(1, isDownload, { cutAfter: 1000, meanwhile })
      expect((yield* Effect.flip(Files.readBytes("/f"))).code).toBe("ESTALE")
      proxy.spoil = first(Infinity, isDownload, { cutAfter: 0 })
      expect((yield* Effect.flip(streamed)).code).toBe("ENOTCONN")
    },
  )

  test("a change whose answer is lost is applied once", { n: "0" }, function* (proxy, elsewhere) {
    proxy.spoil = first(1, isConditional, {})
    yield* add
    proxy.spoil = first(1, isConditional, { meanwhile: elsewhere(add) })
    yield* add
    proxy.spoil = first(Infinity, isConditional, {})
    yield* Files.writeText("/n", "!", { append: true })
    expect(yield* Files.readText("/n")).toBe("3!")
  })

  test("a lost answer that another tool has covered up is said to be unknown", { n: "0" }, function* (proxy, _, store) {
    proxy.spoil = first(1, isConditional, { meanwhile: () => store.raw.put({ n: "7" }) })
    expect((yield* Effect.flip(add)).message).toContain("it is not known whether it was written")
    expect(yield* Files.readText("/n")).toBe("7")
  })

  test("what was made exclusively is not taken for another's when the answer is lost", { f: "x" }, function* (proxy) {
    for (const make of [
      Files.writeText("/a", "", { exclusive: true }),
      Files.copy("/f", "/b"),
      Files.makeDirectory("/c"),
    ]) {
      proxy.spoil = first(1, isConditional, {})
      yield* make
    }
    expect((yield* Files.list("/")).map(({ name }) => name)).toEqual(["a", "b", "c", "f"])
  })

  test("a 503 is tried again, and is Busy if it lasts", { n: "0" }, function* (proxy) {
    proxy.spoil = first(2, isConditional, "503")
    yield* add
    proxy.spoil = first(Infinity, isDownload, "503")
    expect(yield* reasonOf(Files.readText("/n"))).toBe("Busy")
    proxy.spoil = () => false
    expect(yield* Files.readText("/n")).toBe("1")
  })

  test("a part that cannot be sent ends the upload", { f: "old" }, function* (proxy, _, store) {
    proxy.spoil = ({ url }) => url.includes("partNumber=2") && "503"
    expect(yield* reasonOf(Files.writeBytes("/f", new Uint8Array(8 * MiB + 1)))).toBe("Busy")
    expect(yield* Files.readText("/f")).toBe("old")
    expect(yield* Effect.promise(() => store.raw.unfinished("f"))).toBe(0)
  })

  test("a move that fails halfway leaves each file whole", { "d/a": "a", "d/b": "b", "d/c": "c" }, function* (proxy) {
    proxy.spoil = ({ method, url }) => method === "PUT" && url.includes("/e/b") && "503"
    expect(yield* reasonOf(Files.move("/d", "/e"))).toBe("Busy")
    for (const name of "abc") {
      expect(yield* Effect.catchAll(Files.readText(`/d/${name}`), () => Files.readText(`/e/${name}`))).toBe(name)
    }
  })

  it.live("a layer says which of its settings is wrong, and shows no secret", () =>
    Effect.scoped(
      Effect.gen(function* () {
        const { options } = storeOn(server)
        const failure = (more) => Effect.flip(Effect.provide(Effect.void, S3Fs.layer({ ...options, ...more })))
        const credentials = { ...server.credentials, secretAccessKey: "wrong-secret" }
        const denied = yield* failure({ client: clientOf({ ...server, credentials }) })
        expect([denied.reason, denied.message]).toEqual(["PermissionDenied", expect.stringContaining("credentials")])
        expect(inspect(denied, { depth: null })).not.toMatch(/wrong-secret|Signature=/)
        expect(yield* failure({ bucket: "missing" })).toMatchObject({
          reason: "NotFound",
          message: /no bucket "missing"/,
        })

        const closed = yield* Effect.scoped(proxyTo(server))
        expect((yield* failure({ client: clientOf(closed.server) })).message).toContain("cannot reach the server")
        const silent = Object.assign(yield* proxyTo(server), { spoil: () => "silence" })
        expect((yield* failure({ client: clientOf(silent.server), timeout: 50 })).code).toBe("ETIMEDOUT")
      }),
    ),
  )

  testOn(server)("layerConfig reads each option, or all at once", { f: "x" }, function* ({ options }) {
    for (const config of [{ ...options, bucket: Config.succeed(options.bucket) }, Config.succeed(options)]) {
      expect(yield* Effect.provide(Files.readText("/f"), S3Fs.layerConfig(config))).toBe("x")
    }
  })
})
