import { describe, expect, it } from "@effect/vitest"
import * as Files from "@pathkit/files/Files"
import { servers, storeOn } from "@pathkit/harness/s3/servers"
import { reason } from "@pathkit/harness/scene"
import * as Fixture from "@pathkit/memory/Fixture"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as S3Fs from "@pathkit/s3/S3Fs"
import * as Faults from "@pathkit/testing/Faults"
import * as Replay from "@pathkit/testing/Replay"
import * as Walker from "@pathkit/walk/Walker"
import { Effect, Layer, Stream } from "effect"
import * as Confine from "../src/Confine.js"
import * as Mount from "../src/Mount.js"
import * as Overlay from "../src/Overlay.js"

const stack = (...layers) => Effect.provide(layers.reduce((top, bottom) => Layer.provide(top, bottom)))
const bump = (path) => Files.modify(path, (text) => `${Number(text) + 1}`, { initial: "0" })
const names = (root) =>
  Effect.map(Stream.runCollect(Walker.walk(root)), (all) => [...all].map(({ relative }) => relative))

describe.each(servers)("on $name", (server) => {
  const holding = (objects) => {
    const store = storeOn(server)
    return Effect.as(
      Effect.promise(() => store.raw.put(objects)),
      store,
    )
  }

  it.live("trees are mirrored, copied, moved and removed through a mount, at a store's cost", () =>
    Effect.gen(function* () {
      const { layer, requests } = yield* holding({ "old/x": "x" })
      const dist = Object.fromEntries(Array.from({ length: 8 }, (_, index) => [`d${index}/f`, `${index}`]))
      yield* Effect.gen(function* () {
        expect((yield* Files.mirror("/dist", "/www/site", { delete: true })).removed).toEqual(["old/x"])
        expect(yield* Files.mirror("/dist", "/www/site", { delete: true })).toMatchObject({ unchanged: 8, bytes: 0 })
        requests.length = 0
        expect(yield* names("/www/site")).toHaveLength(16)
        // On SeaweedFS one more tells which of the directories that it lists still hold a key.
        expect(requests.length).toBeLessThanOrEqual(server.name === "SeaweedFS" ? 4 : 3)
        expect(yield* names("/www")).toHaveLength(17)
        requests.length = 0
        yield* Files.copy("/www/site/d0", "/www/site/twin")
        expect(requests.map(({ name }) => name)).not.toContain("GetObject")
        yield* Files.move("/www/site/twin", "/back")
        yield* Files.move("/back", "/www/site/again")
        yield* Files.remove("/www/site/d1", { recursive: true })
        const { "d1/f": _, ...rest } = dist
        expect(yield* Fixture.read("/www/site")).toEqual({ ...rest, "again/f": "0" })
        expect(yield* S3Fs.signedUrl("/www/site/d0/f")).toContain("/d0/f?")
        expect(yield* reason(S3Fs.signedUrl("/dist/d0/f"))).toBe("Unsupported")
        yield* Files.emptyDirectory("/www/site")
        expect(yield* names("/www")).toEqual(["site/"])
      }).pipe(stack(Mount.layer({ "/www/site": layer }), MemoryFs.layer({ "/dist": dist })))
    }),
  )

  it.live("machines lose no update, whatever wrappers each has", () =>
    Effect.gen(function* () {
      const { layer, options } = yield* holding({ "app/other": "" })
      const own = () => S3Fs.layer(options)
      const disk = MemoryFs.layer({ "/app": Fixture.symlink("/bucket/app") })
      const machines = [
        stack(Confine.layer("/app"), own()),
        stack(Faults.layer([{ operation: "rename", delay: 5 }]), own()),
        stack(Confine.layer("/app"), Replay.recorder, Mount.layer({ "/bucket": own() }), disk),
      ]
      const { recording } = yield* machines[2](Replay.record(bump("/app/n")))
      expect(recording.calls.map(({ extension }) => extension)).toContain("finishUpload")
      const twice = (machine) => machine(Effect.all([bump("/app/n"), bump("/app/n")]))
      yield* Effect.forEach(machines, twice, { concurrency: "unbounded" })
      expect(yield* stack(layer)(Files.readText("/app/n"))).toBe("7")
    }),
  )

  it.live("a write that another machine has got in before is made again, and that replays", () =>
    Effect.gen(function* () {
      const { layer, raw } = yield* holding({ n: "1" })
      const program = (interfere) =>
        Files.modify("/n", (text) => Effect.as(text === "1" ? interfere : Effect.void, `${text}!`))
      const other = Effect.promise(() => raw.put({ n: "2" }))
      const { exit, recording } = yield* stack(layer)(Replay.record(program(other)))
      expect(yield* exit).toBe("2!")
      expect(yield* stack(Replay.layer(JSON.stringify(recording)))(program(Effect.void))).toBe("2!")
    }),
  )

  it.live("an overlay commits, and goes on after a failure", () =>
    Effect.gen(function* () {
      const { layer, raw } = yield* holding({ n: "1", log: "a", gone: "", "dir/a": "a", "dir/b": "b" })
      const before = yield* Effect.promise(raw.keys)
      const failing = Faults.layer([{ operation: "unlink", path: "/gone", code: "EIO", times: 1 }])
      yield* Effect.gen(function* () {
        yield* Effect.all([bump("/n"), bump("/n"), Files.rename("/dir", "/folder"), Files.remove("/gone")])
        yield* Files.writeText("/log", "b", { append: true })
        yield* Files.writeText("/folder/a", "changed")
        yield* Files.copy("/folder", "/copy")
        expect(yield* Effect.promise(raw.keys)).toEqual(before)
        expect(yield* reason(Overlay.commit)).toBe("Unknown")
        yield* Overlay.commit
        expect(yield* Overlay.changes).toEqual([])
        yield* bump("/n")
        yield* Effect.promise(() => raw.put({ n: "9" }))
        expect(yield* reason(Overlay.commit)).toBe("Busy")
      }).pipe(stack(Overlay.layer, failing, layer))
      const twins = { a: "changed", b: "b" }
      expect(yield* stack(layer)(Effect.forEach(["/folder", "/copy"], (root) => Fixture.read(root)))).toEqual([
        twins,
        twins,
      ])
      expect(yield* stack(layer)(Files.readText("/log"))).toBe("ab")
      expect((yield* stack(layer)(names("/"))).join(" ")).toBe("copy/ copy/a copy/b folder/ folder/a folder/b log n")
    }),
  )
})
