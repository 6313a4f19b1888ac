import { FileSystem, HttpServer, HttpServerResponse } from "@effect/platform"
import * as NodeHttpServer from "@effect/platform-node/NodeHttpServer"
import { describe, expect, it } from "@effect/vitest"
import { ConfigProvider, Context, Effect, Layer, Stream } from "effect"
import { Driver, Files, Fs, Path } from "effect-pathkit"
import { Fixture, MemoryFs } from "effect-pathkit/memory"
import { NodeFs } from "effect-pathkit/node"
import { Crashes, Faults } from "effect-pathkit/testing"
import { itOnMemoryAndDisk } from "effect-pathkit/vitest"
import { createServer, request } from "node:http"
import { makeDocuments } from "../src/store/documents.js"
import * as Server from "../src/store/server.js"

const http = NodeHttpServer.layer(createServer, { host: "127.0.0.1", port: 0 })

/** Serves `store/` on the loopback address until the test ends. No answer may show where that directory is. */
const start = (root, wrapper = Layer.empty) =>
  Effect.gen(function* () {
    const settings = ConfigProvider.fromJson({ STORE_DIR: `${root}store`, STORE_MAX_BYTES: "100000" })
    const server = Server.layer.pipe(Layer.provide(wrapper), Layer.provideMerge(http))
    const context = yield* Effect.withConfigProvider(Layer.build(server), settings)
    const origin = `http://127.0.0.1:${Context.get(context, HttpServer.HttpServer).address.port}`
    const send = (method, target, body) =>
      Effect.promise(async () => {
        const headers = { connection: "close", "content-type": "application/json" }
        const response = await fetch(origin + target, { method, body, headers })
        const text = await response.text()
        expect(text).not.toContain(root)
        return { status: response.status, text }
      })
    const at = (path) => `/document?${new URLSearchParams({ path })}`
    return {
      url: (path) => origin + at(path),
      put: (path, body) => send("PUT", at(path), body),
      get: (path) => send("GET", at(path)),
      remove: (path) => send("DELETE", at(path)),
      list: (glob) => send("GET", `/documents?${new URLSearchParams({ glob })}`),
      move: (from, to) => send("POST", "/move", JSON.stringify({ from, to })),
    }
  })

const status = (call) => Effect.map(call, (response) => response.status)
const stored = Fixture.read("store")

/** Waits in real time, since the server is not on the test's clock. */
const until = (condition) =>
  Effect.repeat(
    Effect.andThen(
      Effect.promise(() => new Promise((done) => setTimeout(done, 5))),
      condition,
    ),
    { until: (holds) => holds },
  )

/** A wrapper that knows which handles are open. */
const tracking = (open) =>
  Fs.layer(
    Effect.map(Driver.Driver, (driver) =>
      Driver.make({
        ...Driver.steps(driver),
        open: (path, options) => Effect.tap(driver.open(path, options), (handle) => open.add(handle.id)),
        close: (handle) => Effect.tap(driver.close(handle), () => open.delete(handle.id)),
      }),
    ),
  )

describe("the document store", () => {
  itOnMemoryAndDisk("uploads, downloads, lists, moves and deletes", {}, (root) =>
    Effect.gen(function* () {
      const store = yield* start(root)
      expect(yield* status(store.put("notes/a b.txt", "first"))).toBe(204)
      yield* store.put("notes/b.md", "second")
      expect(yield* store.get("notes/a b.txt")).toEqual({ status: 200, text: "first" })
      expect(yield* status(store.move("notes/a b.txt", "old/a.txt"))).toBe(204)
      expect((yield* store.list("**/*.{txt,md}")).text).toBe('"notes/b.md"\n"old/a.txt"\n')
      expect(yield* status(store.remove("notes/b.md"))).toBe(204)
      expect(yield* stored).toEqualTree({ notes: {}, "old/a.txt": "first" })
    }),
  )

  const guarded = { "secret.txt": "key", store: { "d/a": "a", b: "b", out: MemoryFs.symlink("..") } }
  itOnMemoryAndDisk("refuses with the right status, says why, and changes nothing", guarded, (root) =>
    Effect.gen(function* () {
      const store = yield* start(root)
      for (const [call, status, why] of [
        [store.get("../secret.txt"), 400, "it holds"],
        [store.put("/etc/x", "x"), 400, "not a relative file"],
        [store.move("b", ""), 400, "it is empty"],
        [store.list("../*"), 400, "InvalidPattern"],
        [store.put("n".repeat(300), "x"), 400, "too long"],
        [store.get("out/secret.txt"), 403, "leads out"],
        [store.put("out/new.txt", "x"), 403, "leads out"],
        [store.get("missing"), 404, "no such document"],
        [store.remove("d"), 404, "no such document"],
        [store.move("b", "d/a"), 409, "taken"],
        [store.put("d", "x"), 409, "folder"],
        [store.put("b/x", "x"), 409, "is a document"],
        [store.put("b", "x".repeat(100_001)), 413, "size limit"],
      ]) {
        expect(yield* call).toEqual({ status, text: expect.stringContaining(why) })
      }
      expect(yield* Fixture.read(root)).toEqualTree(guarded)
    }),
  )

  itOnMemoryAndDisk("answers a full disk with 507, and keeps the old document", { "store/a": "old" }, (root) =>
    Effect.gen(function* () {
      const store = yield* start(root, Faults.layer([{ operation: "write", code: "ENOSPC" }]))
      expect(yield* status(store.put("a", "new"))).toBe(507)
      expect(yield* stored).toEqualTree({ a: "old" })
    }),
  )

  it.effect("keeps an upload whole through a power cut at any moment", () =>
    Crashes.explore({
      fixture: { "/a": "old" },
      run: Effect.flatMap(makeDocuments(100), ({ put }) =>
        Effect.forEach([Path.relFile("a"), Path.relFile("new/folder/b")], (file) =>
          put(file, Stream.encodeText(Stream.make("ne", "w"))),
        ),
      ),
      check: ({ finished }) =>
        Effect.map(MemoryFs.dump(), (left) => {
          expect(finished ? ["new"] : ["old", "new"]).toContain(left["/a"])
          expect(finished ? ["new"] : [undefined, "new"]).toContain(left["/new/folder/b"])
        }),
    }),
  )

  itOnMemoryAndDisk("leaves no trace of a client that hangs up halfway", { "store/a": "old" }, (root) =>
    Effect.gen(function* () {
      const open = new Set()
      const store = yield* start(root, tracking(open))
      const names = Effect.map(Files.list("store"), (entries) => entries.length)
      const upload = request(store.url("a"), { method: "PUT", headers: { "content-length": 1000 } }).on(
        "error",
        () => {},
      )
      upload.write("half")
      yield* until(Effect.map(names, (count) => count === 2))
      upload.destroy()
      yield* until(Effect.map(names, (count) => count === 1))
      expect(yield* stored).toEqualTree({ a: "old" })
      expect(open.size).toBe(0)
    }),
  )

  itOnMemoryAndDisk("takes 200 uploads at once, and leaves nothing open", {}, (root) =>
    Effect.gen(function* () {
      const open = new Set()
      const store = yield* start(root, tracking(open))
      const documents = Array.from({ length: 200 }, (_, index) => [
        `${index % 7}/${index}.txt`,
        `${index} `.repeat(5000),
      ])
      const answers = yield* Effect.forEach(documents, ([path, text]) => status(store.put(path, text)), {
        concurrency: "unbounded",
      })
      expect(new Set(answers)).toEqual(new Set([204]))
      expect(yield* stored).toEqualTree(Object.fromEntries(documents))
      expect(open.size).toBe(0)
    }),
  )
})

describe("NodeHttpServer.layer", () => {
  it.scoped("brings the real FileSystem, and HttpServerResponse.file goes past the one in memory", () =>
    Effect.gen(function* () {
      const file = yield* Files.temporaryFile()
      yield* Files.writeText(file, "on disk")
      const memory = MemoryFs.layer({ [file]: "in memory" })

      const read = Effect.flatMap(FileSystem.FileSystem, (fs) => fs.readFileString(file))
      expect(yield* read.pipe(Effect.provide(http), Effect.provide(memory))).toBe("on disk")

      const response = yield* HttpServerResponse.file(file).pipe(Effect.provide(memory), Effect.provide(http))
      expect(String(Buffer.concat(yield* Effect.promise(() => response.body.body.toArray())))).toBe("on disk")
    }).pipe(Effect.provide(NodeFs.layer)),
  )
})
