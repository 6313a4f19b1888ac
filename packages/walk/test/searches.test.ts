import { describe, expect, it } from "@effect/vitest"
import { Confine, FileError, Files, Filter, Walker } from "@pathkit/entries/index"
import { backEnds } from "@pathkit/harness/backEnds"
import { withEnvironment } from "@pathkit/harness/version/pathTools"
import { file, symlink } from "@pathkit/memory/Fixture"
import * as MemoryFs from "@pathkit/memory/MemoryFs"
import { Effect, Option } from "effect"
import { changed, collect, empties, spy, under } from "./observe.js"

const from = <E, R>(root: string, search: Effect.Effect<Option.Option<string>, E, R>) =>
  Effect.map(search, (found) => Option.getOrUndefined(found)?.slice(root.length))

const program = file("", { mode: 0o755 })

describe.each(backEnds)("on $name", ({ withTree }) => {
  describe("findUp", () => {
    const tree = {
      ...empties("mark", "top", "a/mark/", "a/other", "a/b/c/f", "a/bin/tool"),
      "a/b/mark": symlink("gone"),
    }

    it.effect.each<[start: string, names: Array<string>, found: string | undefined, type?: "File" | "Directory"]>([
      ["a/b/c", ["mark"], "a/mark/"],
      ["a/b/c", ["mark"], "mark", "File"],
      ["a/b/c", ["top", "other", "mark"], "a/other"],
      ["a/b/c/f", ["f"], "a/b/c/f"],
      ["a/b/c", ["bin/tool"], "a/bin/tool"],
      ["a/b/c", ["mark/"], "a/mark/"],
      ["a/b/c", ["other/"], undefined],
      ["a/b/c", ["m*"], undefined],
      ["a/b/c/../../..", ["mark"], "mark"],
    ])("finds the nearest in row %#", ([start, names, expected, type]) =>
      withTree(tree, (root) =>
        Effect.map(from(root, Walker.findUp(root + start, names, { stopAt: root, type })), (found) =>
          expect(found).toBe(expected),
        ),
      ),
    )

    it.effect("searches stopAt itself, however it is spelled, and nothing above it", () =>
      withTree({ ...tree, link: symlink("a") }, (root) =>
        Effect.gen(function* () {
          const all = (stopAt: string) => under(root, Walker.findUpAll(`${root}a/b`, "mark", { stopAt: root + stopAt }))
          expect([yield* all("a/b"), yield* all("link"), yield* all("")]).toEqual([
            [],
            ["a/mark/"],
            ["a/mark/", "mark"],
          ])
        }),
      ),
    )

    it.effect("asks nothing once it has a match, and ends at the edge of a Confine", () =>
      withTree(tree, (root) =>
        Effect.gen(function* () {
          const { layer, statted } = spy(root)
          yield* Effect.provide(Walker.findUp(`${root}a`, ["other", "top"]), layer)
          expect(statted).toEqual(["a", "a/other"])
          expect(
            yield* Effect.provide(from(root, Walker.findUp("b", "top")), Confine.layer(`${root}a`)),
          ).toBeUndefined()
        }),
      ),
    )

    it.effect("takes a stopAt beyond the edge of a confinement", () =>
      withTree({ "jail/d/f": "", "jail/mark": "", mark: "" }, (root) =>
        under(root, Walker.findUpAll(`${root}jail/d`, "mark", { stopAt: root })).pipe(
          Effect.map((found) => expect(found).toEqual(["jail/mark"])),
          Effect.provide(Confine.layer(`${root}jail`)),
        ),
      ),
    )

    it.effect("refuses a missing start, a missing stopAt and a name that climbs", () =>
      withTree(tree, (root) =>
        Effect.gen(function* () {
          expect((yield* Effect.flip(Walker.findUp(`${root}no`, "top"))).reason).toBe("NotFound")
          expect((yield* Effect.flip(Walker.findUp(root, "top", { stopAt: `${root}no` }))).reason).toBe("NotFound")
          expect((yield* Effect.flip(Walker.findUp(root, "../top")))._tag).toBe("PathError")
        }),
      ),
    )
  })

  describe("which", () => {
    const tree = {
      "plain/tool": "",
      "dir/tool": {},
      "broken/tool": symlink("gone"),
      "one/tool": symlink("../two/tool"),
      two: { tool: program, another: program, data: "" },
      here: program,
    }
    const pathIn = (root: string) =>
      ["missing", "here", "plain", "dir", "broken", "one", "two", "one/"].map((name) => root + name)

    it.effect("passes over all that is no program, and names each program once", () =>
      withTree(tree, (root) =>
        Effect.gen(function* () {
          const path = pathIn(root)
          expect(yield* from(root, Walker.which("tool", { path }))).toBe("one/tool")
          expect(yield* under(root, Walker.whichAll("tool", { path }))).toEqual(["one/tool", "two/tool"])
          expect(yield* under(root, Walker.executables({ path }))).toEqual(["one/tool", "two/another", "two/tool"])
          for (const command of ["data", "", ".", "..", "t*", "a\0b", "x".repeat(300)]) {
            expect(yield* from(root, Walker.which(command, { path }))).toBeUndefined()
          }
        }),
      ),
    )

    it.effect("reads PATH through Config, where an empty element is the working directory", () =>
      withTree(tree, (root) =>
        Effect.gen(function* () {
          const which = (command: string, settings: Record<string, string>) =>
            Files.withCwd(root)(withEnvironment(settings)(from(root, Walker.which(command))))
          expect(yield* which("tool", { PATH: `${root}plain:two` })).toBe("two/tool")
          expect(yield* which("here", { PATH: "two:" })).toBe("here")
          expect(yield* which("here", { PATH: "two" })).toBeUndefined()
          expect(yield* which("here", {})).toBeUndefined()
          expect(yield* which("./here", {})).toBe("here")
          expect(yield* which(`${root}plain/tool`, { PATH: "two" })).toBeUndefined()
        }),
      ),
    )

    it.effect("does not take a failing disk for a missing program", () =>
      withTree(tree, (root) =>
        Effect.map(Effect.flip(Walker.which("tool", { path: pathIn(root) })), ({ code }) =>
          expect(code).toBe("EIO"),
        ).pipe(
          Effect.provide(
            changed(() => ({
              access: (path) => Effect.fail(FileError.fromCode("EIO", { operation: "access", path })),
            })),
          ),
        ),
      ),
    )
  })
})

it.effect("which tries the extensions of PATHEXT under Windows rules, and gives the name as it is spelled", () =>
  Effect.gen(function* () {
    const path = 'c:\\bin;"C:\\a;b"'
    const all = (command: string, pathExt?: string) => collect(Walker.whichAll(command, { path, pathExt }))
    expect(yield* all("NODE")).toEqual(["C:/bin/Node.exe", "C:/bin/node.cmd", "C:/a;b/node.bat"])
    expect(yield* all("node", ".cmd;.EXE")).toEqual(["C:/bin/node.cmd", "C:/bin/Node.exe"])
    expect(yield* all("node.exe")).toEqual(["C:/bin/Node.exe"])
    expect(yield* all("notes.txt")).toEqual([])
    expect(yield* all("bin\\node", ".exe")).toEqual(["C:/bin/Node.exe"])
    expect(yield* withEnvironment({ Path: "C:\\bin", PATHEXT: ".TXT" })(collect(Walker.executables()))).toEqual([
      "C:/bin/notes.txt",
    ])
    const executable = yield* collect(Walker.files("C:/bin", { filter: Filter.executable }))
    expect(executable).toEqual(["C:/bin/Node.exe", "C:/bin/node.cmd"])
  }).pipe(
    withEnvironment({}),
    Effect.provide(
      MemoryFs.layer(empties("bin/node", "bin/Node.exe", "bin/node.cmd", "bin/notes.txt", "a;b/node.bat", "node.exe"), {
        rules: "windows",
      }),
    ),
  ),
)
