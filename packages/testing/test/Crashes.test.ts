import { describe, expect, it } from "@effect/vitest"
import * as Driver from "@pathkit/driver/Driver"
import { Crashes } from "@pathkit/entries/testing"
import * as Files from "@pathkit/files/Files"
import { FileSystem } from "@pathkit/harness/version/standard"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import { Effect } from "effect"
import fc from "fast-check"

const bytes = (text) => new TextEncoder().encode(text)

/** A program from lines such as `write /f text`. A handle is known by the path that opened it. */
const script = (lines, attempt = (step) => step) =>
  Effect.flatMap(Driver.Driver, (driver) => {
    const handles = new Map()
    const open = (path, flags) => Effect.map(driver.open(path, flags), (handle) => handles.set(path, handle))
    const on = (path, flags, use) =>
      Effect.flatMap(handles.has(path) ? Effect.void : open(path, flags), () => use(handles.get(path)))
    const verbs = {
      create: (path) => open(path, { write: true, create: true, truncate: true }),
      append: (path, text) => on(path, { append: true }, (handle) => driver.write(handle, bytes(text))),
      write: (path, text) => on(path, { write: true }, (handle) => driver.write(handle, bytes(text))),
      truncate: (path, size) => on(path, { write: true }, (handle) => driver.truncate(handle, Number(size))),
      sync: (path) => on(path, {}, driver.sync),
      chmod: (path, mode) => driver.chmod(path, parseInt(mode, 8)),
    }
    return Effect.forEach(lines, (line) => {
      const [verb, ...args] = line.split(" ")
      return attempt(Effect.suspend(() => (verbs[verb] ?? driver[verb])(...args)))
    })
  })

const show = (node) => {
  if (typeof node === "string") return node
  if (node instanceof Uint8Array) return new TextDecoder().decode(node).replaceAll("\0", "_")
  return node.type === "File" ? `${show(node.contents)}(${node.mode.toString(8)})` : (node.target ?? "{}")
}
const picture = Effect.map(MemoryFs.dump(), (disk) =>
  Object.entries(disk)
    .map(([path, node]) => `${path}=${show(node)}`)
    .join(" "),
)

const statesOf = (fixture, run, options = {}) =>
  Effect.gen(function* () {
    const [during, after] = [new Set(), new Set()]
    const check = ({ finished }) => Effect.map(picture, (state) => (finished ? after : during).add(state))
    const result = yield* Crashes.explore({ fixture, run, check, ...options })
    return { ...result, during: [...during].sort(), after: [...after].sort() }
  })

describe("once the program has finished", () => {
  it.effect.each(
    [
      [
        "an append is missing, torn or whole",
        { f: "ab" },
        ["append /f cd"],
        ["/f=ab", "/f=abc", "/f=ab_d", "/f=ab__", "/f=abc_", "/f=abcd"],
      ],
      [
        "a write in place is missing, torn or whole",
        { f: "ab" },
        ["write /f XY"],
        ["/f=ab", "/f=Xb", "/f=aY", "/f=XY"],
      ],
      [
        "a write in place is torn among the bytes that it changes",
        { f: "ab------" },
        ["write /f XY------"],
        ["/f=ab------", "/f=Xb------", "/f=aY------", "/f=XY------"],
      ],
      [
        "a directory does not go without the moves that emptied it",
        { "d/f": "x" },
        ["rename /d/f /f", "removeDirectory /d"],
        ["/d/f=x", "/d={} /f=x", "/f=x"],
      ],
      [
        "a later write may outlive an earlier one",
        { f: "ab" },
        ["write /f X", "write /f Y"],
        ["/f=ab", "/f=Xb", "/f=aY", "/f=XY"],
      ],
      ["a sync saves what came before it", { f: "ab" }, ["write /f X", "sync /f", "write /f Y"], ["/f=Xb", "/f=XY"]],
      ["a truncation may be lost", { f: "abc" }, ["truncate /f 1"], ["/f=abc", "/f=a"]],
      [
        "an overwrite may lie over the old contents",
        { f: "abc" },
        ["create /f", "write /f X"],
        ["/f=abc", "/f=Xbc", "/f=", "/f=_", "/f=X"],
      ],
      ["a mode may be lost", { f: "a" }, ["chmod /f 600"], ["/f=a", "/f=a(600)"]],
      ["a sync saves the mode", { f: "a" }, ["chmod /f 600", "sync /f"], ["/f=a(600)"]],
      ["syncing a file does not save its name", {}, ["create /f", "write /f a", "sync /f"], ["", "/f=a"]],
      [
        "syncing a directory does not save the data",
        {},
        ["create /f", "write /f a", "sync /"],
        ["/f=", "/f=_", "/f=a"],
      ],
      [
        "syncing a directory does not save its own name",
        {},
        ["makeDirectory /d", "create /d/f", "sync /d"],
        ["", "/d/f="],
      ],
      ["names are lost independently", { a: "" }, ["unlink /a", "symlink x /l"], ["", "/a=", "/l=x", "/a= /l=x"]],
      ["a rename is atomic", { a: "new", b: "old" }, ["rename /a /b"], ["/a=new /b=old", "/b=new"]],
      [
        "a rename across directories is atomic",
        { "a/f": "x", b: {} },
        ["rename /a/f /b/f"],
        ["/a/f=x /b={}", "/a={} /b/f=x"],
      ],
      ["either directory saves a rename", { "a/f": "x", b: {} }, ["rename /a/f /b/f", "sync /a"], ["/a={} /b/f=x"]],
      ["another directory does not", { "a/f": "x" }, ["rename /a/f /a/g", "sync /"], ["/a/f=x", "/a/g=x"]],
      [
        "two renames leave the file in one place",
        { a: "x" },
        ["rename /a /b", "rename /b /c"],
        ["/a=x", "/b=x", "/c=x"],
      ],
      [
        "a saved rename saves the create that it needs",
        { b: {} },
        ["create /t", "rename /t /b/f", "sync /b"],
        ["/b/f="],
      ],
      [
        "a link and an unlink are no rename",
        { a: "x" },
        ["link /a /b", "unlink /a"],
        ["", "/a=x", "/b=x", "/a=x /b=x"],
      ],
      [
        "data goes with the inode, not the path",
        { a: "x" },
        ["write /a X", "rename /a /b", "sync /b"],
        ["/a=X", "/b=X"],
      ],
      [
        "a sync of the new file leaves the old at risk",
        { a: "x" },
        ["write /a X", "rename /a /b", "create /a", "sync /a", "sync /"],
        ["/a= /b=x", "/a= /b=X"],
      ],
      ["hard links share their fate", { a: "x" }, ["link /a /b", "sync /", "write /b X"], ["/a=x /b=x", "/a=X /b=X"]],
      [
        "a directory is synced through a link to it",
        { d: {}, l: MemoryFs.symlink("d") },
        ["create /d/f", "sync /l"],
        ["/d/f= /l=d"],
      ],
      [
        "no directory ends up inside itself",
        { "a/b": {} },
        ["rename /a/b /b", "rename /a /b/a"],
        ["/a/b={}", "/a={} /b={}", "/b/a={}"],
      ],
    ].map(([name, fixture, lines, states]) => ({ name, fixture, lines, states })),
  )("$name", ({ fixture, lines, states }) =>
    Effect.map(statesOf(fixture, script(lines)), ({ after, method }) => {
      expect(after).toEqual([...states].sort())
      expect(method).toBe("enumerated")
    }),
  )
})

describe("replacing a file through the standard FileSystem", () => {
  const replace = ({ syncDirectory, syncFile }) =>
    Effect.gen(function* () {
      const fs = yield* FileSystem.FileSystem
      const sync = (path) => Effect.scoped(Effect.flatMap(fs.open(path), (file) => file.sync))
      yield* fs.writeFileString("/app/f.tmp", "new")
      if (syncFile) yield* sync("/app/f.tmp")
      yield* fs.rename("/app/f.tmp", "/app/f")
      if (syncDirectory) yield* sync("/app")
    })
  const explore = (run, durable = true) =>
    Crashes.explore({
      fixture: { "/app/f": "old" },
      run,
      check: ({ finished }) =>
        Effect.flatMap(Files.readText("/app/f"), (text) =>
          text === "new" || (text === "old" && !(durable && finished))
            ? Effect.void
            : Effect.fail(`it holds "${text}"`),
        ),
    })

  it.effect("a plain overwrite is caught", () =>
    Effect.map(Effect.flip(explore(Files.writeText("/app/f", "new"), false)), (error) =>
      expect(error).toMatchObject({ _tag: "Counterexample", reason: "Check", state: { "/app/f": "" }, seed: 1 }),
    ),
  )

  it.effect("a rename with no sync of the file is caught, and told as a story", () =>
    Effect.map(Effect.flip(explore(replace({ syncDirectory: true }), false)), ({ message }) =>
      expect(message.split("\n")).toEqual([
        'when the power is cut after call 4, the check fails: it holds ""',
        "The calls:",
        expect.stringContaining("  1. open /app/f.tmp (write, create, truncate"),
        '  2. write /app/f.tmp "new"  <- lost, as the file was not synced',
        "  3. close /app/f.tmp",
        "  4. rename /app/f.tmp to /app/f",
        "  the power is cut",
        "The disk then held:",
        '  /app/f: ""',
        "This was state 10 (enumerated, seed 1).",
      ]),
    ),
  )

  it.effect("no sync of the directory is caught, but only if the check asks for new once it has returned", () =>
    Effect.gen(function* () {
      yield* explore(replace({ syncFile: true }), false)
      const { message } = yield* Effect.flip(explore(replace({ syncFile: true })))
      expect(message).toContain('when the power is cut after the program has finished, the check fails: it holds "old"')
      expect(message).toContain("rename /app/f.tmp to /app/f  <- lost, as its directory was not synced")
    }),
  )

  it.effect("the whole sequence passes", () =>
    Effect.map(explore(replace({ syncFile: true, syncDirectory: true })), (result) =>
      expect(result).toEqual({ explored: 11, method: "enumerated", seed: 1 }),
    ),
  )
})

describe("a log whose records are a length, a body and an end mark", () => {
  const record = (body) => `${String(body.length).padStart(2, "0")}${body};`
  const [first, second] = ["an-old-record", "a-new-record"]
  const explore = (recover) =>
    Crashes.explore({
      fixture: { log: record(first) },
      run: script([`append /log ${record(second)}`, "sync /log"]),
      check: ({ finished }) =>
        Effect.map(Files.readText("/log"), (log) => {
          const tail = log.slice(record(first).length)
          if (tail !== "" || finished) expect(finished ? [second] : [second, undefined]).toContain(recover(tail))
        }),
    })
  const body = (tail) => tail.slice(2, 2 + Number(tail.slice(0, 2)))
  const isWhole = (tail) => /^\d\d[^\0]*;$/.test(tail)

  it.effect.each(
    [
      [
        "a cut header",
        (tail) => (tail.length < 2 || isWhole(tail) ? body(tail) : undefined),
        "cut off after 1 of 15 bytes",
      ],
      [
        "a missing end mark",
        (tail) => (isWhole(tail) ? second : body(tail) === second ? "" : undefined),
        "after 14 of 15",
      ],
      [
        "zeros behind a good header",
        (tail) => (/^12.{13}$/.test(tail) && !/\0[^\0]/.test(tail) ? body(tail) : undefined),
        "only the new size is kept, and 7 of 15",
      ],
      ["a hole before the end mark", (tail) => (/^12.*;$/.test(tail) ? body(tail) : undefined), "all but byte 8 of 15"],
    ].map(([name, recover, words]) => ({ name, recover, words })),
  )("is caught if its recovery overlooks $name", ({ recover, words }) =>
    Effect.map(Effect.flip(explore(recover)), ({ message }) => expect(message).toContain(words)),
  )

  it.effect("passes if its recovery drops a damaged record", () =>
    Effect.map(
      explore((tail) => (isWhole(tail) ? body(tail) : undefined)),
      ({ method }) => expect(method).toBe("enumerated"),
    ),
  )
})

describe("past the budget", () => {
  const writes = Array.from({ length: 30 }, () => "write /t ab")
  const lines = ["create /t", ...writes, "rename /t /f"]

  it.effect("samples, says so, and repeats itself for one seed", () =>
    Effect.gen(function* () {
      const draw = (seed) => statesOf({ f: "old" }, script(lines), { budget: 40, seed })
      const [first, again, other] = yield* Effect.forEach([5, 5, 6], draw)
      expect(first).toMatchObject({ method: "sampled", seed: 5 })
      expect(first.explored).toBeGreaterThan(10)
      expect(first.explored).toBeLessThanOrEqual(40)
      expect(again).toEqual(first)
      expect(other.during).not.toEqual(first.during)
    }),
  )

  it.effect("still finds the one sync that is missing among many", () =>
    Effect.gen(function* () {
      const run = script(["create /t", ...writes, "sync /t", "write /t !", "rename /t /f", "sync /"])
      const check = Effect.map(Files.readText("/f"), (text) => expect(text).toMatch(/^old$|!$/))
      const error = yield* Effect.flip(Crashes.explore({ fixture: { f: "old" }, run, check, budget: 100, seed: 9 }))
      expect(error.message).toContain("(sampled, seed 9)")
    }),
  )
})

it("law: a crash can leave what any prefix leaves, samples are among the states, and syncing all leaves one", () => {
  const path = fc.constantFrom("/a", "/b", "/d", "/d/a", "/d/e")
  const line = fc.oneof(
    fc.tuple(fc.constantFrom("create", "unlink", "makeDirectory", "removeDirectory", "sync"), path),
    fc.tuple(fc.constantFrom("rename", "link"), path, path),
    fc.tuple(fc.constant("write"), path, fc.constant("X")),
  )
  const fixture = { a: "1", "d/a": "2" }
  const runOf = (lines) => script(lines, Effect.ignore)
  const plainly = (lines) =>
    Effect.provide(
      Effect.flatMap(runOf(lines), () => picture),
      MemoryFs.layer(fixture),
    )
  const syncAll = (directory) =>
    Effect.gen(function* () {
      yield* script([`sync ${directory}`])
      for (const { path, type } of yield* Files.list(directory)) {
        yield* type === "Directory" ? syncAll(path) : script([`sync ${path}`])
      }
    })
  const law = (lines) =>
    Effect.gen(function* () {
      const { after, during } = yield* statesOf(fixture, runOf(lines))
      for (let count = 0; count <= lines.length; count++)
        expect(during).toContain(yield* plainly(lines.slice(0, count)))
      expect(during).toEqual(expect.arrayContaining(after))
      const sampled = yield* statesOf(fixture, runOf(lines), { budget: 5 })
      expect(during).toEqual(expect.arrayContaining(sampled.during))
      expect(after).toEqual(expect.arrayContaining(sampled.after))
      const synced = yield* statesOf(
        fixture,
        Effect.flatMap(runOf(lines), () => syncAll("/")),
      )
      expect(synced.after).toEqual([yield* plainly(lines)])
    })
  return fc.assert(
    fc.asyncProperty(
      fc.array(
        line.map((words) => words.join(" ")),
        { minLength: 4, maxLength: 8 },
      ),
      (lines) => Effect.runPromise(law(lines)),
    ),
    { seed: 7, numRuns: 25 },
  )
})

it.effect("keeps the calls of concurrent fibers apart", () =>
  Crashes.explore({
    fixture: { a: "old", b: "old" },
    run: Effect.forEach(["/a", "/b"], (file) => Files.writeAtomic(file, file), { concurrency: 2 }),
    check: ({ finished }) =>
      Effect.forEach(["/a", "/b"], (file) =>
        Effect.map(Files.readText(file), (text) => expect(finished ? [file] : [file, "old"]).toContain(text)),
      ),
  }),
)

it.effect("gives the check a working filesystem, with its options, link counts and free space", () =>
  Crashes.explore({
    fixture: { "/usb/a": "12" },
    mounts: { "/usb": { capacity: 4 } },
    cwd: "/usb",
    run: script(["link /usb/a /usb/b"]),
    check: Effect.gen(function* () {
      expect((yield* Files.stat("a")).nlink).toBe((yield* Files.exists("b")) ? 2 : 1)
      yield* Files.writeText("c", "34")
      expect((yield* Effect.flip(Files.writeText("d", "5"))).reason).toBe("NoSpace")
    }),
  }),
)

it.effect("a program that fails by itself is a counterexample, and a bad budget an error", () =>
  Effect.gen(function* () {
    const check = Effect.void
    expect((yield* Effect.flip(Crashes.explore({ run: Files.readText("/no"), check }))).reason).toBe("Run")
    const error = yield* Effect.flip(Crashes.explore({ run: Effect.void, check, budget: 0 }))
    expect(error.message).toContain("budget is 0, but must be a whole number, 1 or more")
  }),
)
