import { describe, expect, it } from "@effect/vitest"
import * as Driver from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { Conformance, Faults, Replay } from "@pathkit/entries/testing"
import { asUser } from "@pathkit/harness/asUser"
import { temporaryDirectory } from "@pathkit/harness/temporaryDirectory"
import { nodeFileSystem } from "@pathkit/harness/version/standard"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import * as NodeFs from "@pathkit/node/NodeFs"
import * as Fs from "@pathkit/services/Fs"
import * as PlatformFs from "@pathkit/services/PlatformFs"
import * as Confine from "@pathkit/wrappers/Confine"
import * as Overlay from "@pathkit/wrappers/Overlay"
import { Effect, Layer, Stream } from "effect"
import { readdirSync } from "node:fs"

const over = (wrapper, below) => Layer.provide(wrapper, below)
const memory = (options?) => MemoryFs.layer({ "/work": {} }, options)
const names = (results) => results.map((result) => result.name)

describe("passes", () => {
  it.effect.each([
    { name: "NodeFs", layer: () => NodeFs.layer },
    { name: "PlatformFs on Effect's Node back end", layer: () => over(PlatformFs.layer, nodeFileSystem) },
    { name: "Confine on disk", layer: (root) => over(Confine.layer(root), NodeFs.layer) },
    { name: "Overlay on disk", layer: () => over(Overlay.layer, NodeFs.layer) },
    { name: "Faults on disk", layer: () => over(Faults.layer([{ shortWrite: 4096 }]), NodeFs.layer) },
  ])("on $name, and leaves nothing behind", ({ layer }) =>
    Effect.scoped(
      Effect.gen(function* () {
        const directory = yield* temporaryDirectory
        const { passed } = yield* Effect.provide(Conformance.run({ directory }), layer(directory))
        expect(passed.length).toBeGreaterThan(50)
        expect(readdirSync(directory)).toEqual([])
      }),
    ),
  )

  it.effect.each([
    { name: "MemoryFs", layer: () => memory() },
    { name: "MemoryFs as root", layer: () => memory({ uid: 0 }) },
    { name: "MemoryFs under darwin rules", layer: () => memory({ rules: "darwin" }) },
    { name: "MemoryFs under Windows rules", layer: () => memory({ rules: "windows" }) },
    { name: "PlatformFs in memory", layer: () => over(PlatformFs.layer, memory()) },
    { name: "Confine in memory", layer: () => over(Confine.layer("/work"), memory()) },
    { name: "Overlay in memory", layer: () => over(Overlay.layer, memory()) },
    { name: "Faults in memory", layer: () => over(Faults.layer([]), memory()) },
    { name: "the recorder", layer: () => over(Replay.recorder, memory()) },
  ])("on $name, and leaves nothing behind", ({ layer }) =>
    Effect.gen(function* () {
      const driver = yield* Driver.Driver
      // PlatformFs learns this by asking for a temporary directory, which makes it.
      yield* driver.temporary
      const before = yield* driver.list(yield* driver.cwd)
      expect((yield* Conformance.run()).passed.length).toBeGreaterThan(50)
      expect(yield* driver.list(yield* driver.cwd)).toEqual(before)
    }).pipe(Effect.provide(layer())),
  )

  it.live("on NodeFs as a user who is not root, with the checks of permissions", () =>
    Effect.map(asUser(new URL("./conformance.child.ts", import.meta.url), "passedOnDisk"), (passed) =>
      expect(passed).toContain("chmod: a directory of mode 000 can be stat-ed, but not listed or searched"),
    ),
  )

  it.effect("the check that fills a small filesystem", () =>
    Effect.map(Effect.provide(Conformance.run({ capacity: 1 << 18 }), memory({ capacity: 1 << 18 })), ({ passed }) =>
      expect(names(passed)).toContain("close: frees the space of a file that has no name"),
    ),
  )
})

const altered = (alter) =>
  over(Fs.layer(Effect.map(Driver.Driver, (real) => Driver.make({ ...Driver.steps(real), ...alter(real) }))), memory())
const refusal = (code, operation) => (path) => Effect.fail(FileError.fromCode(code, { operation, path }))

describe("catches a driver", () => {
  it.effect.each(
    [
      [
        "that ignores exclusive",
        "open: exclusive",
        (d) => ({ open: (path, flags) => d.open(path, { ...flags, exclusive: false }) }),
      ],
      ["that never closes", "close: a closed handle", () => ({ close: () => Effect.void })],
      [
        "that reads past a position",
        "read: moves the cursor",
        (d) => ({ read: (handle, length) => d.read(handle, length) }),
      ],
      [
        "that writes past a position",
        "write: a position",
        (d) => ({ write: (handle, bytes) => d.write(handle, bytes) }),
      ],
      [
        "that writes nothing for ever",
        "open: a file that was written",
        () => ({ write: () => Effect.succeed(0), watch: undefined }),
      ],
      ["that does not truncate", "truncate:", () => ({ truncate: () => Effect.void })],
      ["that cannot sync", "sync:", () => ({ sync: (handle) => refusal("EINVAL", "sync")(handle.path) })],
      [
        "whose stat does not follow",
        "lstat: sees a link",
        (d) => ({ stat: (target) => (target.id ? d.stat(target) : d.lstat(target)) }),
      ],
      ["whose lstat follows", "lstat: sees a link", (d) => ({ lstat: d.stat })],
      [
        "that hides dot-names",
        "list: gives each name",
        (d) => ({ list: (path) => Effect.map(d.list(path), (all) => all.filter(({ name }) => name[0] !== ".")) }),
      ],
      [
        "that makes what is there",
        "makeDirectory:",
        (d) => ({ makeDirectory: (path, mode) => Effect.ignore(d.makeDirectory(path, mode)) }),
      ],
      [
        "that swallows ENOTEMPTY",
        "removeDirectory: refuses",
        (d) => ({ removeDirectory: (path) => Effect.ignore(d.removeDirectory(path)) }),
      ],
      [
        "with the errno of a Mac",
        "unlink: removes",
        (d) => ({ unlink: (path) => Effect.catchAll(d.unlink(path), () => refusal("EPERM", "unlink")(path)) }),
      ],
      [
        "that renames in two steps",
        "rename: onto itself",
        (d) => ({ rename: (from, to) => Effect.flatMap(Effect.ignore(d.unlink(to)), () => d.rename(from, to)) }),
      ],
      ["whose hard links are soft", "link: two names", (d) => ({ link: d.symlink })],
      [
        "that rewrites a target",
        "symlink: a relative target",
        (d) => ({ symlink: (target, path) => d.symlink(`./${target}`, path) }),
      ],
      ["that resolves in readLink", "readLink:", (d) => ({ readLink: d.realPath })],
      ["whose realPath does nothing", "realPath: resolves", () => ({ realPath: Effect.succeed })],
      ["that grants all access", "access: says", () => ({ access: () => Effect.void })],
      ["that ignores chmod", "chmod: sets", () => ({ chmod: () => Effect.void })],
      ["that ignores chown", "chown: only root", () => ({ chown: () => Effect.void })],
      ["that ignores utimes", "utimes:", () => ({ utimes: () => Effect.void })],
      [
        "that calls onReady twice",
        "watch: reports",
        (d) => ({ watch: (path, { onReady }) => d.watch(path, { onReady: () => [onReady(), onReady()] }) }),
      ],
      ["whose watch ends", "watch: reports", () => ({ watch: () => Stream.empty })],
      ["that reorders listings", "listMany:", (d) => ({ listMany: (paths) => d.listMany([...paths].reverse()) })],
      [
        "whose readFile is short",
        "readFile:",
        (d) => ({ readFile: (path) => Effect.map(d.readFile(path), (bytes) => bytes.subarray(0, 65536)) }),
      ],
      [
        "whose writeFile always truncates",
        "writeFile:",
        (d) => ({ writeFile: (path, bytes, flags) => d.writeFile(path, bytes, { ...flags, truncate: true }) }),
      ],
      ["whose copyFile links", "copyFile: makes", (d) => ({ copyFile: d.link })],
      ["that claims other rules", "names: case is ignored", () => ({ rules: "darwin" })],
      ["that has what it says it lacks", "traits: a call", () => ({ lacks: ["HardLinks"] })],
      ["that throws", "truncate:", () => ({ truncate: () => JSON.parse("{") })],
    ].map(([name, check, alter]) => ({ name, check, alter })),
  )("$name", ({ alter, check }) =>
    Effect.gen(function* () {
      const { run } = Conformance.checks().find(({ name }) => name.startsWith(check))
      const violation = yield* Effect.flip(Effect.provide(run, altered(alter)))
      expect(violation._tag).toBe("Violation")
      expect(violation.message).toContain(check)
    }),
  )
})

it.effect("one violation names every failed check, its last call and what differed", () =>
  Effect.gen(function* () {
    const lazy = altered(() => ({ truncate: () => Effect.void, utimes: () => Effect.void }))
    const { failed, message } = yield* Effect.flip(Effect.provide(Conformance.run(), lazy))
    expect(failed).toHaveLength(2)
    expect(message).toContain(
      'the driver fails 2 checks:\n  truncate: cuts, and extends with zeros\n    after read f: the result is "abcdef", not "ab"',
    )
  }),
)

it.effect("skips, with the reason, what a driver lacks", () =>
  Effect.gen(function* () {
    const bare = altered(() => ({ symlink: undefined, link: undefined, watch: undefined }))
    const { skipped } = yield* Effect.provide(Conformance.run(), bare)
    expect(skipped).toContainEqual({
      name: "symlink: a loop is ELOOP",
      status: "skipped",
      detail: "the driver lacks SymbolicLinks",
    })
  }),
)

it.effect("calls every primitive, and changes nothing outside its own directories", () =>
  Effect.gen(function* () {
    const { recording } = yield* Effect.provide(Replay.record(Conformance.run({ directory: "/work" })), memory())
    expect(new Set(recording.calls.map((call) => call.operation))).toEqual(new Set(Driver.operations))
    const outside = recording.calls.filter((call) => !call.path.startsWith("/work/conformance-"))
    expect(new Set(outside.map(({ operation, path }) => `${operation} ${path}`))).toEqual(
      new Set(["stat /work", "realPath /work"]),
    )
  }),
)

it("register gives a runner one test for each check, which rejects if the check fails", async () => {
  const tests = new Map()
  Conformance.register(
    (name, body) => tests.set(name, body),
    altered(() => ({ truncate: () => Effect.void })),
  )
  expect([...tests.keys()]).toEqual(names(Conformance.checks()))
  await expect(tests.get("symlink: a loop is ELOOP")()).resolves.toBeUndefined()
  await expect(tests.get("truncate: cuts, and extends with zeros")()).rejects.toThrow('not "ab"')
})
