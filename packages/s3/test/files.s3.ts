import * as FileSystem from "@effect/platform/FileSystem"
import { DeleteObjectCommand, HeadObjectCommand, PutObjectCommand } from "@aws-sdk/client-s3"
import { describe, expect } from "@effect/vitest"
import { Driver } from "@pathkit/driver/Driver"
import * as Files from "@pathkit/files/Files"
import { servers } from "@pathkit/harness/s3/servers"
import * as S3Fs from "@pathkit/s3/S3Fs"
import * as Walker from "@pathkit/walk/Walker"
import { Deferred, Effect, Fiber, Stream } from "effect"
import { digest, MiB, noise, reasonOf, requestsOf, testOn } from "./scene.js"

const all = (stream) => Effect.map(Stream.runCollect(stream), (items) => [...items])
const walked = (root, options?) => Effect.map(all(Walker.walk(root, options)), (found) => found.map((e) => e.relative))
const large = noise(20 * MiB)
const inPieces = (bytes) =>
  Stream.fromIterable(Array.from({ length: 20 }, (_, index) => bytes.subarray(index * MiB, (index + 1) * MiB)))

describe.each(servers)("on $name", (server) => {
  const test = testOn(server)
  const keys = (store) => Effect.promise(() => store.raw.keys())
  const stored = (store, key) => Effect.promise(async () => digest(await store.raw.get(key)))
  const head = ({ raw }, key) => Effect.promise(() => raw.client.send(new HeadObjectCommand(raw.at(key))))

  describe("names", () => {
    const objects = { "s/a-": "", "s/a.b/c": "", "s/a/x": "", "s/a/y/z": "", "s/a0/é+ %20&": "", "s/e/": "" }
    const markers = { "s/": "", "s/a/": "", "s/a/y/": "", "s/a0/": "" }
    const order = ["a/", "a/x", "a/y/", "a/y/z", "a-", "a.b/", "a.b/c", "a0/", "a0/é+ %20&", "e/"]

    for (const [how, more] of [["without", {}] as const, ["with", markers] as const]) {
      test(`another tool's objects, ${how} markers, are walked in order`, { ...objects, ...more }, function* () {
        expect(yield* walked("/s")).toEqual(order)
        expect((yield* walked("/s", { order: "any" })).sort()).toEqual(order.toSorted())
        expect(yield* reasonOf(Files.readText("/s/e"))).toBe("IsADirectory")
      })

      test(`a tree ${how} markers is copied, moved and removed`, { ...objects, ...more }, function* (store) {
        yield* Files.makeDirectory("/p")
        yield* Files.copy("/s", "/p/copy")
        yield* Files.move("/s", "/p/moved")
        expect([yield* walked("/p/copy"), yield* walked("/p/moved")]).toEqual([order, order])
        yield* Files.emptyDirectory("/p/copy")
        yield* Files.remove("/p/moved", { recursive: true })
        expect(yield* keys(store)).toEqual(["p/", "p/copy/"])
        expect(yield* walked("/")).toEqual(["p/", "p/copy/"])
      })
    }

    test("a directory with no marker outlives what it held", { "a/f": "", "b/f": "", "c/d/f": "" }, function* () {
      yield* Files.remove("/a/f")
      yield* Files.rename("/b/f", "/f")
      yield* Files.remove("/c/d", { recursive: true })
      expect(yield* walked("/")).toEqual(["a/", "b/", "c/", "f"])
      for (const path of ["/a", "/b", "/c"]) expect(yield* Files.isDirectory(path)).toBe(true)
    })

    const crowded = Object.fromEntries(Array.from({ length: 80 }, (_, index) => [`a/${index}`, ""]))
    for (const [where, more] of [["", {}] as const, [" beside a large one", crowded] as const]) {
      test(
        `a directory that another tool empties${where} is gone`,
        { ...more, "b/c/f": "", "d/f": "" },
        function* ({ raw }) {
          yield* Effect.promise(() => raw.client.send(new DeleteObjectCommand(raw.at("b/c/f"))))
          expect(yield* walked("/", { ignore: "a/" })).toEqual(["d/", "d/f"])
        },
      )
    }

    const five = { "d/1/f": "", "d/2/f": "", "d/3/f": "", "d/4/f": "", "d/5/f": "" }
    test("directories that were emptied hide nothing after them", { ...five, "d/z": "" }, function* ({ raw }) {
      for (const key of Object.keys(five))
        yield* Effect.promise(() => raw.client.send(new DeleteObjectCommand(raw.at(key))))
      expect(yield* reasonOf(Files.remove("/d"))).toBe("NotEmpty")
      expect(yield* walked("/")).toEqual(["d/", "d/z"])
    })

    test("a file can take the name of a directory that was renamed", { "d/e/f": "" }, function* () {
      yield* Files.rename("/d", "/g")
      yield* Files.writeText("/d", "")
      expect(yield* walked("/")).toEqual(["d", "g/", "g/e/", "g/e/f"])
    })

    test("a write needs a directory to be in, and none in its place", { f: "", "d/g": "" }, function* (store) {
      for (const write of [Files.writeText, Files.writeAtomic]) {
        const reasons = yield* Effect.forEach(["/no/x", "/f/x", "/f/x/y", "/d"], (path) => reasonOf(write(path, "")))
        expect(reasons).toEqual(["NotFound", "NotADirectory", "NotADirectory", "IsADirectory"])
      }
      expect(yield* keys(store)).toEqual(["d/g", "f"])
    })

    test("nothing leads outside the prefix", { "app/in": "in", "app-old/x": "out", x: "out" }, function* (store) {
      const program = Effect.gen(function* () {
        expect(yield* walked("/")).toEqual(["in"])
        expect(yield* reasonOf(Files.readText("/../x"))).toBe("NotFound")
        yield* Effect.flip(Files.readText("/..\\x"))
        yield* Files.writeText("/../../y", "")
      })
      yield* Effect.provide(program, S3Fs.layer({ ...store.options, prefix: `${store.options.prefix}/app` }))
      expect(yield* keys(store)).toEqual(["app-old/x", "app/in", "app/y", "x"])
    })

    test("a directory of the longest name is made, or is refused for that name", {}, function* () {
      const made = Files.makeDirectory(`/${"n".repeat(255)}`)
      if (server.name === "MinIO") expect(yield* reasonOf(made)).toBe("InvalidName")
      else yield* made
    })

    test("odd names are copied and removed", {}, function* (store) {
      const names = [" a ", "b\r", "c\u0001", "d+%2F?#", "<e&>"]
      for (const name of names) yield* Files.writeText(`/d/${name}`, name, { parents: true })
      yield* Files.copy("/d", "/e")
      for (const name of names) expect(yield* Files.readText(`/e/${name}`)).toBe(name)
      for (const path of ["/d", "/e"]) yield* Files.remove(path, { recursive: true })
      expect((yield* keys(store)).filter(Boolean)).toEqual([])
    })

    test("what a store cannot hold is refused with no request", { f: "" }, function* (store) {
      const refused = Effect.gen(function* () {
        expect(yield* reasonOf(Files.writeText(`/${"é/".repeat(340)}f`, ""))).toBe("InvalidName")
        expect(yield* reasonOf(Files.chmod("/f", 0o600))).toBe("Unsupported")
      })
      expect(yield* requestsOf(store, refused)).toEqual([])
      expect((yield* Driver).lacks).toHaveLength(7)
    })
  })

  describe("contents", () => {
    test("appends from several machines are all kept", { log: "" }, function* (store) {
      const append = (line) =>
        Effect.provide(Files.writeText("/log", `${line}\n`, { append: true }), S3Fs.layer(store.options))
      yield* Effect.forEach([1, 2, 3, 4], append, { concurrency: "unbounded" })
      expect((yield* all(Files.lines("/log"))).sort()).toEqual(["1", "2", "3", "4"])
    })

    test("of several exclusive writes and copies, one wins", { a: "a", b: "b" }, function* () {
      const rivals = [
        Files.writeText("/f", "c", { exclusive: true }),
        Files.writeAtomic("/f", "d", { exclusive: true }),
        Files.copy("/a", "/f"),
        Files.copy("/b", "/f"),
      ].map((call) => Effect.match(call, { onFailure: (error) => error.reason, onSuccess: () => "won" }))
      const results = yield* Effect.all(rivals, { concurrency: "unbounded" })
      expect(results.toSorted()).toEqual(["AlreadyExists", "AlreadyExists", "AlreadyExists", "won"])
      expect(yield* Files.readText("/f")).toBe("cdab"[results.indexOf("won")])
    })

    test("a large file goes up in parts, and is changed and copied on the server", {}, function* (store) {
      const sent = yield* requestsOf(store, Stream.run(inPieces(large), Files.sink("/f")))
      expect(sent.filter((name) => name === "UploadPart")).toHaveLength(3)
      expect(digest(...(yield* all(Files.stream("/f"))))).toBe(digest(large))
      const range = { start: 9 * MiB + 1, end: 10 * MiB }
      expect(digest(...(yield* all(Files.stream("/f", range))))).toBe(digest(large.subarray(range.start, range.end)))

      const onServer = Effect.all([
        Files.writeText("/f", "end", { append: true }),
        Files.copy("/f", "/g"),
        Files.move("/f", "/g", { overwrite: true }),
      ])
      expect(yield* requestsOf(store, onServer)).not.toContain("GetObject")
      expect(yield* stored(store, "g")).toBe(digest(large, Buffer.from("end")))
      expect(yield* keys(store)).toEqual(["g"])
    })

    test("a handle writes anywhere in a large file", { f: large }, function* (store) {
      const expected = Buffer.from(large.subarray(0, 19 * MiB))
      const file = yield* Files.open("/f", { read: true, write: true })
      for (const position of [8 * MiB - 1, 17 * MiB, 5]) {
        yield* file.write("mark", position)
        expected.write("mark", position)
      }
      expect(digest(yield* file.read(100, 17 * MiB - 9))).toBe(digest(expected.subarray(17 * MiB - 9, 17 * MiB + 91)))
      yield* file.truncate(19 * MiB)
      yield* file.close
      expect(yield* stored(store, "f")).toBe(digest(expected))
    })

    test("an upload that fails or is interrupted leaves the old object, and no parts", { f: "old" }, function* (store) {
      const failing = Stream.concat(inPieces(large), Stream.fail("broken"))
      expect(yield* Effect.flip(Files.writeAtomic("/f", failing))).toBe("broken")
      const sent = yield* Deferred.make()
      const stuck = Stream.fromEffect(Effect.andThen(Deferred.succeed(sent, 0), Effect.never))
      const fiber = yield* Effect.fork(Files.writeAtomic("/f", Stream.concat(inPieces(large), stuck)))
      yield* Deferred.await(sent)
      yield* Fiber.interrupt(fiber)
      expect(store.requests.filter(({ name }) => name === "CreateMultipartUpload")).toHaveLength(2)
      expect(yield* Effect.promise(() => store.raw.unfinished("f"))).toBe(0)
      expect(yield* Files.readText("/f")).toBe("old")
    })

    test("a reader never gets bytes of two versions", { f: noise(2 * MiB) }, function* () {
      const file = yield* Files.open("/f")
      yield* Files.writeBytes("/f", noise(2 * MiB, "b"))
      expect(digest(yield* file.read(MiB))).toBe(digest(noise(MiB)))
      expect((yield* Effect.flip(file.read(MiB))).code).toBe("ESTALE")
    })

    test("readers that stand still hold no socket", { f: noise(MiB + 1) }, function* () {
      for (let count = 0; count < 55; count++) yield* Files.open("/f")
      expect(yield* Files.size("/f")).toBe(MiB + 1)
    })

    test("a new object gets its content type, and a changed or copied one keeps its headers", {}, function* (store) {
      const typed = S3Fs.layer({
        ...store.options,
        contentType: (path) => (path === "/a.html" ? "text/html" : undefined),
      })
      yield* Effect.provide(Files.writeAtomic("/a.html", "<p>"), typed)
      expect((yield* head(store, "a.html")).ContentType).toMatch(/^text\/html/)
      const headers = { ContentType: "text/csv", CacheControl: "no-cache", Metadata: { by: "me" } }
      yield* Effect.promise(() =>
        store.raw.client.send(new PutObjectCommand({ ...store.raw.at("b"), Body: "1", ...headers })),
      )
      yield* Files.modify("/b", (text) => `${text}2`)
      yield* Files.writeText("/b", "3", { append: true })
      yield* Files.copy("/b", "/c")
      expect(yield* head(store, "c")).toMatchObject({ ...headers, ContentLength: 3 })
    })

    test("the standard FileSystem works", {}, function* () {
      const fs = yield* FileSystem.FileSystem
      const directory = yield* fs.makeTempDirectoryScoped()
      yield* fs.makeDirectory(`${directory}/a/b`, { recursive: true })
      yield* fs.writeFileString(`${directory}/a/b/f`, "text")
      yield* fs.copy(`${directory}/a`, `${directory}/c`)
      yield* fs.copyFile(`${directory}/c/b/f`, `${directory}/g`)
      yield* fs.truncate(`${directory}/g`, 2)
      yield* fs.remove(`${directory}/a`, { recursive: true })
      expect((yield* fs.readDirectory(directory, { recursive: true })).sort()).toEqual(["c", "c/b", "c/b/f", "g"])
      expect(yield* fs.readFileString(`${directory}/g`)).toBe("te")
    })
  })

  describe("a signed URL", () => {
    const status = (url, init?) => Effect.promise(async () => (await fetch(url, init)).status)

    test("uploads and downloads one file, and allows nothing else", { "d/": "" }, function* () {
      const path = "/d/a b+é&(1).txt"
      const up = yield* S3Fs.signedUrl(path, { method: "PUT" })
      expect(yield* status(up, { method: "PUT", body: "sent" })).toBe(200)
      expect(yield* Files.readText(path)).toBe("sent")
      const down = yield* S3Fs.signedUrl(path, { expiresIn: "1 hour" })
      expect(yield* Effect.promise(async () => (await fetch(down)).text())).toBe("sent")
      expect(new URL(down).searchParams.get("X-Amz-Expires")).toBe("3600")
      expect(yield* status(down, { method: "PUT", body: "no" })).toBe(403)
      expect(yield* status(up.replace("/d/", "/e/"), { method: "PUT", body: "no" })).toBe(403)
    })

    test("is refused where reading or writing would be", { "d/f": "" }, function* () {
      expect(yield* reasonOf(S3Fs.signedUrl("/no"))).toBe("NotFound")
      expect(yield* reasonOf(S3Fs.signedUrl("/d"))).toBe("IsADirectory")
      expect(yield* reasonOf(S3Fs.signedUrl("/d/f/g", { method: "PUT" }))).toBe("NotADirectory")
      expect(yield* reasonOf(S3Fs.signedUrl("/d/f", { expiresIn: "8 days" }))).toBe("InvalidArgument")
    })
  })
})
