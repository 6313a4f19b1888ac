import { describe, expect, it } from "@effect/vitest"
import { servers, type Store, storeOn } from "@pathkit/harness/s3/servers"
import { failure, reason } from "@pathkit/harness/scene"
import * as Fixture from "@pathkit/memory/Fixture"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Mount from "@pathkit/wrappers/Mount"
import { Effect, Layer } from "effect"
import * as Files from "../src/Files.js"

const { file, symlink } = Fixture
const mtime = new Date("2001-02-03T04:05:06Z")
const site = { a: "1", "d/b": "22", "d/empty": "", e: {} }
const local = { "/local": { ...site, a: file("1", { mode: 0o600, mtime }) } }

describe.each(servers)("trees on $name", (server) => {
  /** Memory, with a store at `/s3` that holds `objects`. */
  const onStore = (objects: Record<string, string>, body: (store: Store) => Generator<never, void>) =>
    Effect.gen(function* () {
      const store = storeOn(server)
      yield* Effect.promise(() => store.raw.put(objects))
      const layer = Layer.provide(Mount.layer({ "/s3": store.layer }), MemoryFs.layer(local))
      yield* Effect.provide(
        Effect.gen(() => body(store)),
        layer,
      )
      expect(JSON.stringify(store.requests.map(({ input }) => input.Key))).not.toContain(".pathkit-")
    })
  const names = ({ requests }: Store) => requests.map(({ name }) => name)

  it.live("copies and moves to a store and back, without modes or times", () =>
    onStore({}, function* () {
      yield* Files.copy("/local", "/s3/copy", { preserveTimes: true })
      expect(yield* reason(Files.copy("/local/a", "/s3/copy/a"))).toBe("AlreadyExists")
      yield* Files.move("/local", "/s3/copy", { overwrite: true })
      yield* Files.move("/s3/copy", "/back")
      expect(yield* Fixture.read("/back")).toEqual(site)
      expect([yield* Files.exists("/local"), yield* Files.list("/s3")]).toEqual([false, []])
    }),
  )

  it.live("sends no bytes to copy, move or mirror inside a bucket", () =>
    onStore({ "s/a": "new", "s/d/b": "new", "o/a": "older", f: "f" }, function* (store) {
      yield* Files.mirror("/s3/s", "/s3/m")
      yield* Files.copy("/s3/s", "/s3/o", { overwrite: true })
      yield* Files.move("/s3/s", "/s3/t")
      yield* Files.move("/s3/f", "/s3/g")
      yield* Files.move("/s3/g", "/s3/g", { overwrite: true })
      expect(names(store)).not.toContain("GetObject")
      const both = { a: "new", "d/b": "new" }
      for (const name of "mot") expect(yield* Fixture.read(`/s3/${name}`)).toEqual(both)
      expect((yield* Files.list("/s3")).map(({ name }) => name)).toEqual(["g", "m", "o", "t"])
    }),
  )

  it.live("keeps every file whole at one end when a move fails halfway", () =>
    onStore({ "s/a": "1", "s/d/b": "2" }, function* (store) {
      store.intercept(({ input, name }, send) =>
        name.includes("Copy") && input.Key.endsWith("/b") ? Promise.reject(new Error("cut")) : send(),
      )
      yield* failure(Files.move("/s3/s", "/s3/o"))
      expect(yield* Fixture.read("/s3")).toEqual({ "s/a": "1", "s/d/b": "2" })
    }),
  )

  it.live("keeps an object that is rewritten while it moves", () =>
    onStore({ f: "old" }, function* (store) {
      store.intercept(async ({ name }, send) => {
        const output = await send()
        if (name.includes("Copy")) await store.raw.put({ f: "new" })
        return output
      })
      expect(yield* reason(Files.move("/s3/f", "/s3/g"))).toBe("Busy")
      expect(yield* Fixture.read("/s3")).toEqual({ f: "new" })
    }),
  )

  it.live("mirrors to, within and from a store, copies nothing twice, and misses no edit that keeps the size", () =>
    onStore({ "site/stray/x": "x", "site/a/x": "x" }, function* (store) {
      const up = Files.mirror("/local", "/s3/site", { delete: true })
      const across = Files.mirror("/s3/site", "/s3/twin", { delete: true })
      const down = Files.mirror("/s3/twin", "/down", { delete: true })
      expect(yield* up).toMatchObject({ added: ["a", "d/b", "d/empty"], removed: ["a/x", "stray/x"] })
      yield* across
      yield* down
      expect(yield* Fixture.read("/down")).toEqual(site)
      store.requests.length = 0
      for (const again of [up, across, down]) expect(yield* again).toMatchObject({ unchanged: 3, bytes: 0 })
      expect(names(store).filter((name) => !/^(List|Get|Head)/.test(name))).toEqual([])
      yield* Files.writeText("/local/d/b", "33")
      for (const again of [up, across, down]) expect((yield* again).changed).toEqual(["d/b"])
    }),
  )

  it.live("refuses a link before it uploads anything, unless it is followed", () =>
    onStore({}, function* () {
      yield* Fixture.write("/local/", { l: symlink("a") })
      expect(yield* reason(Files.mirror("/local", "/s3/site"))).toBe("Unsupported")
      expect(yield* Files.exists("/s3/site")).toBe(false)
      yield* Files.mirror("/local", "/s3/site", { followLinks: true })
      expect(yield* Files.readText("/s3/site/l")).toBe("1")
    }),
  )

  it.live("adds up, empties and removes a tree in a few requests", () => {
    const objects = Object.fromEntries(
      Array.from({ length: 40 }, (_, index) => [`${"tu"[index % 2]}/${index}/f`, "xx"]),
    )
    return onStore(objects, function* (store) {
      expect(yield* Files.totalSize("/s3/t")).toBe(40)
      yield* Files.remove("/s3/t", { recursive: true })
      yield* Files.emptyDirectory("/s3/u")
      // SeaweedFS lists emptied directories, so asking for one takes two.
      expect(store.requests.length).toBeLessThan(server.name === "SeaweedFS" ? 40 : 30)
      expect(yield* Fixture.read("/s3")).toEqual({ u: {} })
    })
  })
})
