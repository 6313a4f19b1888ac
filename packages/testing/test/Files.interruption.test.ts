import { expect, it } from "@effect/vitest"
import * as Files from "@pathkit/files/Files"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as Fs from "@pathkit/services/Fs"
import { Deferred, Effect, Exit, Fiber } from "effect"
import { makeDisk } from "../src/explore/disk.js"
import { intercept, perform } from "../src/intercept/intercept.js"

const mounts = { "/usb": {} }
const overwrite = true

/** What is on the disk after `run` has been interrupted in its call number `at`, if it makes so many. */
const interruptedAt = (at: number, fixture, run) =>
  Effect.gen(function* () {
    const { driver, volume } = yield* makeDisk(fixture, { mounts })
    const [reached, released] = [yield* Deferred.make<void>(), yield* Deferred.make<void>()]
    const reach = Deferred.succeed(reached, undefined)
    let calls = 0
    // The call has had its effect, and its answer is on the way.
    const pause = Effect.suspend(() =>
      calls++ === at ? Effect.flatMap(reach, () => Deferred.await(released)) : Effect.void,
    )
    const pausing = intercept(driver, (call) => Effect.tap(perform(driver)(call), () => pause))
    const fiber = yield* Effect.fork(Effect.ensuring(Effect.provide(run, Fs.layer(pausing)), reach))
    yield* Deferred.await(reached)
    const release = Effect.flatMap(Effect.sleep(1), () => Deferred.succeed(released, undefined))
    if (calls > at) yield* Effect.all([Fiber.interrupt(fiber), release], { concurrency: 2 })
    else expect(Exit.isSuccess(yield* Fiber.await(fiber))).toBe(true)
    expect(volume.handles.size).toBe(0)
    const { "/usb": _, ...disk } = yield* Effect.provide(MemoryFs.dump(), Fs.layer(driver))
    return { disk, isLast: calls <= at }
  })

const tree = (root: string) => ({ [`${root}/a`]: "a", [`${root}/d/l`]: MemoryFs.symlink("a") })
const [file, pair] = [{ "/f": "new" }, { "/f": "new", "/g": "old" }]

it.live.each([
  { name: "a move of a file", before: file, run: Files.move("/f", "/g") },
  { name: "a move of a tree", before: tree("/s"), run: Files.move("/s", "/o") },
  { name: "a move of a file across devices", before: file, run: Files.move("/f", "/usb/f") },
  { name: "a move of a tree across devices", before: tree("/s"), run: Files.move("/s", "/usb/s") },
  {
    name: "a move onto another hard link",
    before: file,
    between: { "/f": "new", "/g": "new" },
    run: Effect.flatMap(Files.hardLink("/f", "/g"), () => Files.move("/f", "/g", { overwrite })),
  },
  { name: "a copy of a tree", before: tree("/s"), run: Files.copy("/s", "/o") },
  { name: "a copy over a file", before: pair, run: Files.copy("/f", "/g", { overwrite }) },
  { name: "a mirror", before: { "/s/f": "new!", "/o/f": "old" }, run: Files.mirror("/s", "/o") },
  { name: "an atomic write", before: pair, run: Files.writeAtomic("/g", "new") },
  { name: "an exclusive write", before: file, run: Files.writeAtomic("/g", "new", { exclusive: true }) },
  { name: "a modify with a lock", before: pair, run: Files.modify("/g", () => "new", { lock: true }) },
])("$name is done or undone, in whichever call it is interrupted", ({ before, between, run }) =>
  Effect.gen(function* () {
    const { disk: after } = yield* interruptedAt(Infinity, before, run)
    expect(after).not.toEqual(before)
    for (let at = 0; ; at++) {
      const { disk, isLast } = yield* interruptedAt(at, before, run)
      expect([before, between, after], `in call ${at}`).toContainEqual(disk)
      if (isLast) return
    }
  }),
)
