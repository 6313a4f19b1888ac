import { describe, expect, it } from "@effect/vitest"
import { Effect } from "effect"
import { MemoryFs } from "effect-pathkit/memory"
import { Faults } from "effect-pathkit/testing"
import { itOnMemoryAndDisk } from "effect-pathkit/vitest"
import { command } from "../src/report/command.js"

const run = (...args) =>
  Effect.gen(function* () {
    const [printed, warned, progress] = [[], [], []]
    const into = (list) => (item) => Effect.sync(() => list.push(item))
    const code = yield* command(args, ".", { print: into(printed), warn: into(warned), progress: into(progress) })
    return { code, lines: printed.flatMap((text) => text.split("\n")), warned, progress }
  })

const project = {
  ".gitignore": "dist\n",
  "src/a.ts": "one\ntwo\n",
  "src/b.ts": "no last line end",
  "logo.png": Uint8Array.of(137, 0, 10, 10),
  "dist/a.js": "built\n",
}

describe("the report", () => {
  itOnMemoryAndDisk("counts by extension, without what git ignores", project, (root) =>
    Effect.map(run(), ({ code, lines, progress }) => {
      expect(lines).toEqual([
        `${root}, without what git ignores`,
        "",
        "Extension   Files   Lines   Bytes",
        ".ts             2       3      24",
        "(none)          1       1       5",
        ".png            1       0       4",
        "Total           4       4      33",
        "",
        "Largest files   Bytes",
        "src/b.ts           16",
        "src/a.ts            8",
        ".gitignore          5",
        "logo.png            4",
      ])
      expect([code, progress.at(-1)]).toEqual([0, { files: 4, lines: 4, bytes: 33 }])
    }),
  )

  itOnMemoryAndDisk("counts everything with --all", project, () =>
    Effect.map(run("--all"), ({ lines }) => expect(lines).toContain("Total           5       5      39")),
  )

  itOnMemoryAndDisk(
    "counts the lines of a file that is too large to read whole",
    { "a.log": "line\n".repeat(100_000) },
    () => Effect.map(run(), ({ lines }) => expect(lines).toContain("Total           1   100,000   500,000")),
  )

  it.effect("counts everything outside a project", () =>
    Effect.map(run("/usr"), ({ lines }) => expect(lines).toContain("Total           5       5      39")).pipe(
      Effect.provide(MemoryFs.layer({ "/usr/lib/vendored": project })),
    ),
  )

  itOnMemoryAndDisk("answers a bad argument with one line", project, () =>
    Effect.gen(function* () {
      for (const [args, code, line] of [
        [["missing"], 1, /missing: there is no such file or directory/],
        [[""], 1, /it is empty/],
        [["logo.png"], 1, /logo.png is not a directory$/],
        [["src", "dist"], 2, /^Usage/],
      ]) {
        expect(yield* run(...args)).toMatchObject({ code, lines: [], warned: [expect.stringMatching(line)] })
      }
    }),
  )

  it.effect("names a directory that it cannot read, and counts the rest", () =>
    Effect.map(run("/app"), ({ code, lines, warned }) => {
      expect([code, warned]).toEqual([1, [expect.stringMatching(/^cannot list \/app\/src.*EACCES/)]])
      expect(lines).toContain("Total           2       1       9")
    }).pipe(
      Effect.provide(Faults.layer([{ operation: "list", path: "/app/src", code: "EACCES" }])),
      Effect.provide(MemoryFs.layer({ "/app": project })),
    ),
  )
})
