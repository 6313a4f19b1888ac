import * as Files from "@pathkit/files/Files"
import * as Fixture from "@pathkit/memory/Fixture"
import { Clock, Effect, Fiber, TestClock } from "effect"
import { existsSync } from "node:fs"
import { describe, expect, it } from "vitest"
import { itOnMemoryAndDisk } from "../src/vitest.js"

const thrown = (assertion) => {
  try {
    assertion()
  } catch (error) {
    return error
  }
  throw new Error("the assertion passed")
}

const tree = {
  bin: Uint8Array.of(0, 255),
  empty: {},
  key: Fixture.file("secret", { mode: 0o600 }),
  link: Fixture.symlink("src"),
  "src/a.ts": "one\ntwo\n",
}

describe("toHaveFile", () => {
  it("takes text, bytes, a pattern or nothing", () => {
    expect(tree).toHaveFile("src/a.ts", "one\ntwo\n")
    expect(tree).toHaveFile("./key", new TextEncoder().encode("secret"))
    expect(tree).toHaveFile("src/a.ts", /^two$/m)
    expect({ "/app/a": "" }).toHaveFile("/app/a")
    expect(tree).not.toHaveFile("src/a.ts", "one\ntwo")
    expect(tree).not.toHaveFile("bin", Uint8Array.of(0, 254))
    expect(tree).not.toHaveFile("key", /public/)
    expect(tree).not.toHaveFile("empty")
    expect(tree).not.toHaveFile("link")
  })

  it("gives both contents for a diff, and lists the files if there is none", () => {
    expect(thrown(() => expect(tree).toHaveFile("src/a.ts", "one\n"))).toMatchObject({
      actual: "one\ntwo\n",
      expected: "one\n",
    })
    expect(thrown(() => expect(tree).toHaveFile("a.ts")).message).toBe(
      "expected a file at a.ts, but the tree holds bin, key, src/a.ts",
    )
  })
})

describe("toEqualTree and toContainTree", () => {
  it("see through the spelling of a fixture, and mind only the attributes that are given", () => {
    expect(tree).toEqualTree({
      src: { "a.ts": "one\ntwo\n" },
      key: "secret",
      link: tree.link,
      empty: {},
      bin: tree.bin,
    })
    expect(tree).toContainTree({ key: tree.key, "src/a.ts": Fixture.file("one\ntwo\n", { mode: 0o644 }) })
    expect(tree).toContainTree({ src: {} })
  })

  it.each([
    { key: "other" },
    { key: Fixture.file("secret", { mode: 0o644 }) },
    { key: Fixture.file("secret", { mtime: new Date(0) }) },
    { link: Fixture.symlink("src/") },
    { link: "src" },
    { empty: "" },
    { bin: Uint8Array.of(0, 254) },
    { "src/a.ts": "one\r\ntwo\n" },
    { "src/a.ts": "one\ntwo" },
    { more: {} },
  ])("notice %o", (difference) => {
    expect(tree).not.toEqualTree({ ...tree, ...difference })
    expect(tree).not.toContainTree(difference)
  })

  it("name what differs, and give a line for each name and each line of text", () => {
    const error = thrown(() => expect({ a: "1\n2", "d/extra": "" }).toEqualTree({ a: "1\n3", d: {}, gone: tree.link }))
    expect(error.message).toBe(
      "expected the tree to equal the one given, but a differs, d/extra is extra, gone is missing",
    )
    expect(error.actual).toBe("a\n  | 1\\n\n  | 2\nd/\nd/extra\n  | ")
    expect(error.expected).toBe("a\n  | 1\\n\n  | 3\nd/\ngone -> src")
  })

  it("refuse a path or an effect, also under not", () => {
    for (const received of ["/app", Fixture.read("/app")]) {
      expect(() => expect(received).not.toEqualTree({})).toThrow("this matcher takes a fixture")
    }
  })
})

describe("itOnMemoryAndDisk", () => {
  const runs = []

  itOnMemoryAndDisk("gives a body its files, a working directory, a TestClock and a Scope", { "a.txt": "a" }, (root) =>
    Effect.gen(function* () {
      const run = { root, onDisk: existsSync(`${root}a.txt`), released: false }
      runs.push(run)
      yield* Effect.addFinalizer(() =>
        Effect.map(Effect.orDie(Files.exists("a.txt")), (there) => (run.released = there)),
      )
      const fiber = yield* Effect.fork(Effect.delay(Files.copy("a.txt", "b.txt"), "1 hour"))
      yield* TestClock.adjust("1 hour")
      yield* Fiber.join(fiber)
      expect(yield* Clock.currentTimeMillis).toBe(3_600_000)
      expect(yield* Fixture.read(root)).toEqualTree({ "a.txt": "a", "b.txt": "a" })
    }),
  )

  it("has run it in memory and then on disk, and removed the directory", () => {
    expect(runs).toMatchObject([
      { onDisk: false, released: true },
      { onDisk: true, released: true },
    ])
    expect(existsSync(runs[1].root)).toBe(false)
  })
})
