import { describe, expect, it } from "@effect/vitest"
import { Crashes, Faults, Races } from "@pathkit/entries/testing"
import * as Files from "@pathkit/files/Files"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import { Effect } from "effect"
import { afterEach } from "vitest"

/** The rows at `quick`, or all of them with PATHKIT_RACES=all, which takes some twenty seconds. */
const some = <A>(rows: Array<A>, ...quick: Array<number>) =>
  process.env.PATHKIT_RACES === "all" ? rows : quick.map((index) => rows[index])

// Memory never waits, and the runner needs a turn now and then.
afterEach(() => new Promise((resolve) => setImmediate(resolve)))

const mounts = { "/usb": {} }
const overwrite = true

/** The files, without directories. */
const onDisk = (judge) => (outcome) =>
  Effect.map(MemoryFs.dump(), (disk) => {
    const texts = Object.entries(disk).map(([path, node]: [string, any]) => [path, node.contents ?? node]) // eslint-disable-line @typescript-eslint/no-explicit-any
    judge(Object.fromEntries(texts.filter(([, node]) => typeof node === "string")), outcome)
  })

const staged = (disk) => Object.keys(disk).filter((path) => path.includes("/.pathkit-"))

/** What a second process may do to a file, or to a free name. Each keeps the size, and in memory the time too. */
const writers = {
  "a write in place": (path) => Files.writeText(path, "new"),
  "an atomic write": (path) => Files.writeAtomic(path, "new"),
}

const moves = [
  { what: "a file", fixture: { "/a/from": "old" }, inside: [""] },
  { what: "a file over another", fixture: { "/a/from": "old", to: "was" }, inside: [""], overwrite },
  { what: "a tree", fixture: { "/a/from/d/f": "old" }, inside: ["/d/f", "/d/late"] },
  {
    what: "a tree into another",
    fixture: { "/a/from/d/f": "old", to: { "d/f": "was" } },
    inside: ["/d/f", "/d/late"],
    overwrite,
  },
].flatMap(({ fixture: { to: old, ...source }, ...row }) =>
  ["/a/to", "/usb/to"].map((to) => ({ ...row, to, fixture: { ...source, ...(old && { [to]: old }) } })),
)

describe.each(some(moves, 0, 1, 4))("a move of $what to $to", ({ fixture, inside, overwrite, to }) => {
  const from = "/a/from"
  const scenario = { fixture, mounts, run: Files.move(from, to, { overwrite }) }

  it.effect.each(Object.keys(writers))("keeps %s at either end", (writer) =>
    Effect.forEach(
      inside.flatMap((name) => [from, to].map((end) => ({ end, name }))),
      ({ end, name }) =>
        Races.explore({
          ...scenario,
          other: writers[writer](end + name),
          check: onDisk((disk, { otherSucceeded, succeeded }) => {
            expect(staged(disk)).toEqual([])
            const mayBeReplaced = overwrite && end === to && name === inside[0]
            if (otherSucceeded && !mayBeReplaced) expect([disk[from + name], disk[to + name]]).toContain("new")
            if (!otherSucceeded || name !== inside[0])
              expect([disk[from + inside[0]], disk[to + inside[0]]]).toContain("old")
            if (!succeeded) return
            expect(disk[from + inside[0]]).not.toBe("old")
            expect(["old", "new"]).toContain(disk[to + inside[0]])
          }),
        }),
    ),
  )

  it.effect.each([from, to])("leaves nothing hidden beside a remover of %s", (end) =>
    Races.explore({
      ...scenario,
      other: Files.remove(end, { recursive: true }),
      check: onDisk((disk, { otherSucceeded, succeeded }) => {
        expect(staged(disk)).toEqual([])
        if (succeeded) expect(disk[from + inside[0]]).toBeUndefined()
        if (succeeded && end === from) expect(disk[to + inside[0]] === "old" || otherSucceeded).toBe(true)
        if (!otherSucceeded && end === to && !overwrite) expect(Object.values(disk)).toContain("old")
      }),
    }),
  )

  it.effect("loses nothing to a second move of its source", () =>
    Races.explore({
      ...scenario,
      other: Files.move(from, "/a/other"),
      check: onDisk((disk, { otherSucceeded, succeeded }) => {
        expect([from, to, "/a/other"].map((end) => disk[end + inside[0]])).toContain("old")
        if (inside[0] === "" && !overwrite) expect([succeeded, otherSucceeded].filter(Boolean)).toHaveLength(1)
      }),
    }),
  )
})

it.effect("a move onto another hard link keeps a write of its source", () =>
  Races.explore({
    fixture: { "/to": "old" },
    run: Effect.flatMap(Files.hardLink("/to", "/from"), () => Files.move("/from", "/to", { overwrite })),
    other: Files.writeAtomic("/from", "new"),
    check: onDisk((disk) => expect(Object.values(disk)).toContain("new")),
  }),
)

describe("a copy that fails", () => {
  const fixture = { "/s": { a: "old", "d/b": "old", "d/z": "old" }, "/t": { a: "new", "d/c": "new" } }
  const failing = Files.copy("/s", "/out", {
    overwrite,
    onProgress: ({ files }) => (files === 3 ? Effect.fail("stop") : Effect.void),
  })

  it.effect.each([
    { name: "a second copy", other: Files.copy("/t", "/out", { overwrite }), theirs: ["/out/a", "/out/d/c"] },
    { name: "an atomic write", other: Files.writeAtomic("/out/d/b", "new"), theirs: ["/out/d/b"] },
    { name: "a creator", other: Files.writeText("/out/d/c", "new"), theirs: ["/out/d/c"] },
  ])("removes what it made, and nothing of $name", ({ other, theirs }) =>
    Races.explore({
      fixture,
      run: Effect.flip(failing),
      other,
      check: onDisk((disk, { otherSucceeded }) => {
        const left = Object.keys(disk).filter((path) => path.startsWith("/out/"))
        expect(left).toEqual(otherSucceeded ? expect.arrayContaining(theirs) : [])
        if (theirs.length === 1) expect(left).toHaveLength(Number(otherSucceeded))
      }),
    }),
  )
})

describe.each([
  { name: "copy", run: Files.copy("/s", "/o", { overwrite }) },
  { name: "mirror", run: Files.mirror("/s", "/o", { delete: true, ignore: "kept" }) },
])("$name", ({ run }) => {
  const source = { "/s/a": "src", "/s/d/b": "src", "/s/e/c": "src" }
  const fixture = { ...source, "/o/a": "before", "/o/e/c": "before", "/o/gone/x": "before", "/o/kept": "before" }
  const paths = ["/s/a", "/s/d/b", "/s/d/late", "/o/a", "/o/d", "/o/d/b", "/o/gone/kept"]
  const others = [
    ...paths.map((path) => ({ what: `a writer of ${path}`, other: Files.writeAtomic(path, "new"), path })),
    ...["/s", "/s/e", "/s/a", "/o", "/o/a", "/o/gone"].map((path) => ({
      what: `a remover of ${path}`,
      other: Files.remove(path, { recursive: true }),
      path: "",
    })),
  ]

  it.effect.each(some(others, 3, 6, 8))(
    "leaves whole files, and what is not its own, beside $what",
    ({ other, path, what }) =>
      Races.explore({
        fixture,
        run,
        other,
        check: onDisk((disk, { otherSucceeded, succeeded }) => {
          expect(staged(disk)).toEqual([])
          for (const text of Object.values(disk)) expect(["src", "before", "new"]).toContain(text)
          if (otherSucceeded && /^\/s|kept/.test(path)) expect(disk[path]).toBe("new")
          if (!what.endsWith("remover of /o")) expect(disk["/o/kept"]).toBe("before")
          if (succeeded && path)
            for (const name of ["a", "d/b", "e/c"]) expect(["src", "new"]).toContain(disk[`/o/${name}`])
        }),
      }),
  )
})

describe("mirror", () => {
  const fixture = { "/s": { a: "src", "d/b": "src" }, "/o": { a: "before", d: "before", stray: "before" } }
  const run = Files.mirror("/s", "/o", { delete: true })
  const done = { "/s/a": "src", "/s/d/b": "src", "/o/a": "src", "/o/d/b": "src" }
  const thenFinishes = Effect.flatMap(run, () => onDisk((disk) => expect(disk).toEqual(done))({}))

  it.effect("leaves whole files whichever call fails, and the next run finishes", () =>
    Faults.explore({
      fixture,
      run,
      check: (outcome) =>
        Effect.flatMap(
          onDisk((disk) => {
            if (outcome.succeeded) expect(disk).toEqual(done)
            for (const text of Object.values(disk)) expect(["src", "before"]).toContain(text)
          })(outcome),
          () => thenFinishes,
        ),
    }),
  )

  it.effect("keeps a replaced file old or new in a power cut, and the next run finishes", () =>
    Crashes.explore({
      fixture,
      run,
      budget: 150,
      check: () =>
        Effect.flatMap(onDisk((disk) => expect(["src", "before"]).toContain(disk["/o/a"]))({}), () => thenFinishes),
    }),
  )

  it.effect("writes through no link that takes the name of a new directory", () =>
    Races.explore({
      fixture: { "/s/d/b": "src", "/o": {}, "/outside": {} },
      run,
      other: Files.symlink("/outside", "/o/d"),
      check: onDisk((disk) => expect(disk).not.toHaveProperty(["/outside/b"])),
    }),
  )

  it.effect("deletes nothing when its whole source is taken away", () =>
    Races.explore({
      fixture: { "/s": { a: "src", "d/b": "src" }, "/o": { a: "before", "d/b": "before" } },
      run,
      other: Files.rename("/s", "/away"),
      check: onDisk((disk) => expect(Object.keys(disk)).toEqual(expect.arrayContaining(["/o/a", "/o/d/b"]))),
    }),
  )
})

describe("remove", () => {
  const replace = (by) => Effect.flatMap(Files.remove("/d", { recursive: true }), () => by)

  it.effect.each(["/d/", "/d"])("never takes a file for the directory %s", (path) =>
    Races.explore({
      fixture: { "/d/f": "old" },
      run: Files.remove(path, { recursive: true, ...(path === "/d" && { type: "Directory" }) }),
      other: replace(Files.writeText("/d", "new")),
      check: onDisk((disk, { otherSucceeded }) => expect(disk).toEqual(otherSucceeded ? { "/d": "new" } : {})),
    }),
  )

  it.effect.each([
    { name: "remove", run: Files.remove("/d", { recursive: true }) },
    { name: "emptyDirectory", run: Files.emptyDirectory("/d") },
  ])("$name succeeds only if what was there has gone", ({ run }) =>
    Effect.forEach(
      [
        Files.writeAtomic("/d/s/f", "new"),
        Files.writeText("/d/s/late", "new"),
        Files.remove("/d/s", { recursive: true }),
      ],
      (other) =>
        Races.explore({
          fixture: { "/d": { "s/f": "old", g: "old" } },
          run,
          other,
          check: onDisk((disk, { succeeded }) => succeeded && expect(disk).toEqual({})),
        }),
    ),
  )
})

it.effect("of two exclusive makeDirectory calls, one succeeds", () => {
  const run = Files.makeDirectory("/a/b/c", { exclusive: true })
  return Races.explore({
    run,
    other: run,
    check: ({ otherSucceeded, succeeded }) => Effect.succeed(succeeded !== otherSucceeded),
  })
})
