import { describe, expect, it } from "@effect/vitest"
import { Crashes, Faults } from "@pathkit/entries/testing"
import * as Files from "@pathkit/files/Files"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import { Effect, Stream } from "effect"

const mounts = { "/usb": {} }
const secret = (text) => MemoryFs.file(text, { mode: 0o600 })
const isStaged = (path) => path.includes("/.pathkit-")

/** A check on the dump, without the directories that every scenario here has. */
const onDisk = (judge) => (outcome) =>
  Effect.map(MemoryFs.dump(), ({ "/app": _app, "/usb": _usb, ...disk }) => judge(disk, outcome))

const under = (disk, root) =>
  Object.fromEntries(
    Object.entries(disk).flatMap(([path, node]) =>
      path === root || path.startsWith(`${root}/`) ? [[path.slice(root.length), node]] : [],
    ),
  )
const placed = (root, tree) => Object.fromEntries(Object.entries(tree).map(([path, node]) => [root + path, node]))
const same = (a, b) => JSON.stringify(a) === JSON.stringify(b)

describe.each([
  { name: "writeAtomic", run: Files.writeAtomic("/app/f", "old and new") },
  {
    name: "writeAtomic of a stream",
    run: Files.writeAtomic("/app/f", Stream.concat(Stream.make("old "), Stream.make("and new"))),
  },
  { name: "writeAtomic through a link", run: Files.writeAtomic("/link", "old and new") },
  { name: "modify", run: Files.modify("/app/f", (text) => `${text} and new`) },
])("$name", ({ run }) => {
  const file = (text) => MemoryFs.file(text, { mode: 0o640 })
  const fixture = { "/app/f": file("old"), "/link": MemoryFs.symlink("app/f") }
  const done = { ...fixture, "/app/f": file("old and new") }

  it.effect("leaves the old or the new file and nothing else, whichever call fails", () =>
    Faults.explore({
      fixture,
      run,
      code: ["EIO", "ENOSPC"],
      check: onDisk((disk, { succeeded }) => expect(succeeded ? [done] : [fixture, done]).toContainEqual(disk)),
    }),
  )

  it.effect("leaves the old or the new file after a power cut, and the new one once it has returned", () =>
    Effect.map(
      Crashes.explore({
        fixture,
        run,
        check: onDisk((disk, { finished }) => {
          if (finished) expect(disk).toEqual(done)
          else expect([fixture["/app/f"], done["/app/f"]]).toContainEqual(disk["/app/f"])
        }),
      }),
      ({ method }) => expect(method).toBe("enumerated"),
    ),
  )
})

it.effect("writeAtomic saves the parents that it makes", () =>
  Crashes.explore({
    run: Files.writeAtomic("/a/b/f", "new", { parents: true }),
    check: onDisk((disk, { finished }) => expect(finished ? ["new"] : ["new", undefined]).toContain(disk["/a/b/f"])),
  }),
)

it.effect("two fibers that modify one file lose no update, whichever call fails", () =>
  Faults.explore({
    fixture: { "/app/f": "" },
    run: Effect.forEach(["a", "b"], (letter) => Effect.isSuccess(Files.modify("/app/f", (text) => text + letter)), {
      concurrency: 2,
    }),
    check: onDisk((disk, { exit }) =>
      exit.value.forEach((succeeded, index) => succeeded && expect(disk["/app/f"]).toContain("ab"[index])),
    ),
  }),
)

const file = { "": secret("file") }
const tree = { "/a": "one", "/link": MemoryFs.symlink("a"), "/sub/b": secret("two") }

const transfers = [
  { what: "a file", source: file, old: {} },
  { what: "a file over another", source: file, old: { "": "old" } },
  { what: "a tree", source: tree, old: {} },
  { what: "a tree into another", source: tree, old: { "/a": "old", "/kept": "kept" } },
].flatMap((row) => [
  { ...row, where: "on one device", to: "/app/to" },
  { ...row, where: "across devices", to: "/usb/to" },
])

describe.each(transfers)("$what, $where", ({ old, source, to }) => {
  const from = "/app/from"
  const overwrite = Object.keys(old).length > 0
  const fixture = { ...placed(from, source), ...placed(to, old) }
  const merged = { ...old, ...source }

  const expectOldOrNew = (disk) => {
    for (const path of Object.keys(old)) expect([old[path], merged[path]], to + path).toContainEqual(disk[to + path])
  }
  const expectSomewhere = (disk) => {
    for (const [path, node] of Object.entries(source)) {
      expect([disk[from + path], disk[to + path]], `${from}${path}`).toContainEqual(node)
    }
  }

  it.effect("copy harms neither side, whichever call fails", () =>
    Faults.explore({
      fixture,
      mounts,
      run: Files.copy(from, to, { overwrite }),
      check: onDisk((disk, { succeeded }) => {
        expect(under(disk, from)).toEqual(source)
        expect(Object.keys(disk).filter(isStaged)).toEqual([])
        expectOldOrNew(disk)
        if (succeeded) expect(under(disk, to)).toEqual(merged)
        for (const [path, node] of Object.entries(source)) {
          expect([node, old[path]], "a file that is there is whole").toContainEqual(disk[to + path])
        }
      }),
    }),
  )

  it.effect("copy keeps the source, and a replaced file old or new, after a power cut", () =>
    Crashes.explore({
      fixture,
      mounts,
      budget: 300,
      run: Files.copy(from, to, { overwrite }),
      check: onDisk((disk) => {
        expect(under(disk, from)).toEqual(source)
        expectOldOrNew(disk)
      }),
    }),
  )

  it.effect("move loses nothing, whichever call fails", () =>
    Faults.explore({
      fixture,
      mounts,
      run: Files.move(from, to, { overwrite }),
      check: onDisk((disk, { succeeded }) => {
        expectSomewhere(disk)
        expectOldOrNew(disk)
        if (succeeded) expect([under(disk, from), under(disk, to)]).toEqual([{}, merged])
        else expect(Object.keys(disk).filter(isStaged)).toEqual([])
        if (!overwrite && !same(under(disk, to), source)) {
          expect([under(disk, from), under(disk, to)], "all or nothing").toEqual([source, {}])
        }
      }),
    }),
  )

  it.effect("move loses nothing in a power cut", () =>
    Crashes.explore({
      fixture,
      mounts,
      budget: 300,
      run: Files.move(from, to, { overwrite }),
      check: onDisk((disk) => {
        expectSomewhere(disk)
        expectOldOrNew(disk)
      }),
    }),
  )
})
