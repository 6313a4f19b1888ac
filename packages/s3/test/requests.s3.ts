import { PutObjectCommand } from "@aws-sdk/client-s3"
import { describe, expect, it } from "@effect/vitest"
import * as Files from "@pathkit/files/Files"
import { clientOf, minio, storeOn } from "@pathkit/harness/s3/servers"
import * as Filter from "@pathkit/walk/Filter"
import * as Walker from "@pathkit/walk/Walker"
import { Effect, Stream } from "effect"
import { requestsOf, testOn } from "./scene.js"

describe("a small file", () => {
  const test = testOn(minio)

  test("is read, or examined, in one request", { "a/b/f": "text" }, function* (store) {
    for (const read of [
      Files.readText("/a/b/f"),
      Files.readBytes("/a/b/f", { maxBytes: 9 }),
      Stream.runDrain(Files.lines("/a/b/f")),
    ]) {
      expect(yield* requestsOf(store, read)).toEqual(["GetObject"])
    }
    expect(yield* requestsOf(store, Files.stat("/a/b/f"))).toEqual(["HeadObject"])
  })

  test("is written in two, in a directory that has been seen", { "a/f": "" }, function* (store) {
    yield* Files.list("/a")
    for (const write of [Files.writeText, Files.writeAtomic]) {
      for (const options of [{ exclusive: true }, { parents: true }]) {
        const path = `/a/${store.requests.length}`
        expect(yield* requestsOf(store, write(path, "text", options))).toEqual(["ListObjectsV2", "PutObject"])
      }
    }
  })

  test("that is read or examined shows its directory", { "a/f": "", "b/f": "", "c/f": "" }, function* (store) {
    yield* Effect.all([Files.readText("/a/f"), Files.stat("/b/f"), Stream.runDrain(Files.stream("/c/f"))])
    for (const name of "abc") expect(yield* requestsOf(store, Files.writeText(`/${name}/g`, ""))).toHaveLength(2)
  })
})

const digits = (count: number): Array<string> => Array.from({ length: count }, (_, index) => `${index}`)
const filesIn = (directories) => directories.flatMap((directory) => digits(10).map((name) => directory + name))

/** MinIO unpacks a tar file by itself, in a fraction of the time that a request for each key takes. */
const seeded = (keys: ReadonlyArray<string>) =>
  Effect.promise(async () => {
    const store = storeOn(minio)
    const blocks = keys.flatMap((key) => {
      const header = Buffer.alloc(512)
      const size = key.endsWith("7") ? 7 : 0
      header.write(store.raw.at(key).Key)
      header.write(`0000644\0${"0000000\0".repeat(2)}0000000000${size}\x0014000000000\0        0`, 100)
      header.write(
        `${header
          .reduce((sum, byte) => sum + byte)
          .toString(8)
          .padStart(6, "0")}\0`,
        148,
      )
      return size > 0 ? [header, Buffer.alloc(512)] : [header]
    })
    const archive = {
      Body: Buffer.concat([...blocks, Buffer.alloc(1024)]),
      Metadata: { "snowball-auto-extract": "true" },
    }
    await clientOf(minio).send(new PutObjectCommand({ ...store.raw.at("all.tar"), ...archive }))
    return store
  })

/** The same listings, played from an array, for the shapes that it would take a server minutes to store. */
const played = (all: ReadonlyArray<string>) =>
  Effect.sync(() => {
    const store = storeOn(minio)
    const keys = all.map((key) => store.raw.at(key).Key).sort()
    store.intercept(async ({ input, name }, send) => {
      if (name !== "ListObjectsV2") return send()
      const { ContinuationToken, Delimiter, MaxKeys = 1000, Prefix, StartAfter } = input
      const shown = (key) => key.slice(0, (Delimiter && key.indexOf("/", Prefix.length) + 1) || undefined)
      const names = [...new Set(keys.filter((key) => key.startsWith(Prefix)).map(shown))]
      const rest = names.filter((key) => key > (ContinuationToken ?? StartAfter ?? ""))
      const page = rest.slice(0, MaxKeys)
      const isPrefix = (key) => Delimiter && key.endsWith("/") && key !== Prefix
      return {
        Contents: page.filter((key) => !isPrefix(key)).map((Key) => ({ Key, Size: Key.endsWith("7") ? 7 : 0 })),
        CommonPrefixes: page.filter(isPrefix).map((Prefix) => ({ Prefix })),
        IsTruncated: rest.length > page.length,
        NextContinuationToken: page.at(-1),
      }
    })
    return store
  })

/** On a layer that has seen nothing yet. */
const count = (store, call) => Effect.map(Effect.provide(requestsOf(store, call), store.layer), (all) => all.length)

const isWalkedWithinBudget = (store, files: ReadonlyArray<string>) =>
  Effect.gen(function* () {
    const sevens = Effect.map(Stream.runCollect(Walker.files("/t", { filter: Filter.size({ min: 1 }) })), (found) =>
      expect([...found].sort()).toEqual(files.flatMap((file) => (file.endsWith("7") ? `/${file}` : [])).sort()),
    )
    expect(yield* count(store, sevens)).toBeLessThanOrEqual(30)
    expect(yield* count(store, Stream.runHead(Walker.walk("/t")))).toBeLessThanOrEqual(3)
  })

describe("1,000 directories of 10 files", () => {
  const flat = digits(1000).map((one) => `t/d${one}/`)

  it.live(
    "are walked in 30 requests with their sizes, give the first entry after 3, and are removed in 60",
    () =>
      Effect.gen(function* () {
        const store = yield* seeded(filesIn(flat))
        yield* isWalkedWithinBudget(store, filesIn(flat))
        expect(yield* count(store, Files.remove("/t", { recursive: true }))).toBeLessThanOrEqual(60)
        expect(yield* Effect.promise(() => store.raw.keys())).toEqual([])
      }),
    180_000,
  )

  const shapes = {
    "one level with markers": flat,
    "two levels": digits(25).flatMap((one) => digits(40).map((two) => `t/d${one}/e${two}/`)),
    "three levels": digits(1000).map((one) => `t/${[...one.padStart(3, "0")].join("/")}/`),
  }
  for (const [shape, directories] of Object.entries(shapes)) {
    it.live(`are walked in as few in ${shape}, in any order`, () =>
      Effect.gen(function* () {
        const store = yield* played([...(directories === flat ? flat : []), ...filesIn(directories)])
        yield* isWalkedWithinBudget(store, filesIn(directories))
        const walks = ["breadth", "any"].map((order) => Stream.runDrain(Walker.walk("/t", { order })))
        for (const call of [...walks, Files.totalSize("/t")]) expect(yield* count(store, call)).toBeLessThanOrEqual(30)
      }),
    )
  }
})

describe.each(["big/", "m/big/", "m/m/big/", "m-n/big/"])("of the large directory %s", (big) => {
  const wanted = ["a/f.ts", "m/a/f.ts", "m/m/a/f.ts", "m/m/z/f.ts", "m/z/f.ts", "m-n/f.ts", "z/f.ts"]
  const keys = [...wanted, ...digits(5000).map((name) => `${big}${name.at(-1)}/${name}.ts`)]
  const walks = {
    "an ignore": Walker.glob("/", "**/*.ts", { ignore: "big/" }),
    "a glob": Walker.glob("/", "{a,z,m-n,{m,m/m}/{a,z}}/*.ts"),
  }

  for (const [what, walk] of Object.entries(walks)) {
    it.live(`${what} that rules it out lists no more than a page`, () =>
      Effect.gen(function* () {
        const store = yield* played(keys)
        const found = yield* Effect.provide(Stream.runCollect(walk), store.layer)
        expect([...found].map((entry) => entry.relative)).toEqual(wanted)
        const listed = store.requests.flatMap(({ output }) => output?.Contents ?? [])
        expect(listed.length).toBeGreaterThan(wanted.length)
        expect(listed.filter(({ Key }) => Key.includes("big/")).length).toBeLessThanOrEqual(1000)
      }),
    )
  }
})
