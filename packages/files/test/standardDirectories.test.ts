import { describe, expect, it } from "@effect/vitest"
import { failure, inMemory, modeOf, reason, scenes, tree } from "@pathkit/harness/scene"
import { withEnvironment } from "@pathkit/harness/version/pathTools"
import * as Fixture from "@pathkit/memory/Fixture"
import * as Confine from "@pathkit/wrappers/Confine"
import { Effect } from "effect"
import * as Files from "../src/Files.js"

describe.each(scenes)("places on $name", ({ inTree }) => {
  it.effect("sets the working directory for one effect alone", () =>
    inTree({ "a/f": "a", "a/b/f": "b" }, function* (root) {
      const read = Files.readText("f")
      expect(
        yield* Effect.all([Files.withCwd("a")(read), Files.withCwd("a")(Files.withCwd("b")(read))], { concurrency: 2 }),
      ).toEqual(["a", "b"])
      expect([yield* Files.withCwd("a/b/..")(Files.cwd), yield* Files.cwd]).toEqual([`${root}a/`, root])
    }),
  )

  it.effect("makes private temporaries, which go with their scope even when it fails", () =>
    inTree({}, function* (root) {
      const use = Effect.gen(function* () {
        const dir = yield* Files.temporaryDirectory({ prefix: "job-" })
        const file = yield* Files.temporaryFile({ suffix: ".json" })
        yield* Files.writeText(`${dir}a/b`, "x", { parents: true })
        expect(dir.slice(root.length)).toMatch(/^tmp\/job-\w+\/$/)
        expect(file.slice(root.length)).toMatch(/^tmp\/\w+\.json$/)
        expect([yield* modeOf(dir), yield* modeOf(file)]).toEqual([0o700, 0o600])
        yield* Files.rename(yield* Files.temporaryFile({ directory: "./" }), "kept")
        return yield* Effect.fail("failed")
      })
      expect(yield* failure(withEnvironment({ TMPDIR: `${root}tmp` })(Effect.scoped(use)))).toBe("failed")
      expect(Object.keys(yield* tree)).toEqual(["kept", "tmp"])
    }),
  )
})

describe("places", () => {
  it.effect.each([
    ["posix", "/opt/app/bin/../config", "/opt/app/config/app/"],
    ["posix", "/link/../config", "/real/config/app/"],
    ["posix", "bin/../config", "/h/.config/app/"],
    ["windows", "C:\\opt\\bin\\..\\config", "C:/opt/config/app/Config/"],
  ] as const)("under %s rules, the setting %s gives %s", ([rules, setting, expected]) =>
    inMemory({ "real/bin": {}, link: Fixture.symlink("real/bin") }, { rules }, function* () {
      const settings = { HOME: "/h", USERPROFILE: "C:/h", XDG_CONFIG_HOME: setting, APPDATA: setting }
      expect((yield* withEnvironment(settings)(Files.appDirectories("app"))).config).toBe(expected)
    }),
  )

  const all = Effect.all([Files.homeDirectory, Files.documentsDirectory, Files.appDirectories("app")])

  it.effect.each([
    {
      rules: "posix",
      settings: { HOME: "/h", XDG_CACHE_HOME: "/c", XDG_DATA_HOME: "relative" },
      expected: ["/h/", "/h/Documents/", { config: "/h/.config/app/", data: "/h/.local/share/app/", cache: "/c/app/" }],
    },
    {
      rules: "darwin",
      settings: { HOME: "/h/" },
      expected: [
        "/h/",
        "/h/Documents/",
        {
          config: "/h/Library/Preferences/app/",
          data: "/h/Library/Application Support/app/",
          cache: "/h/Library/Caches/app/",
        },
      ],
    },
    {
      rules: "windows",
      settings: { USERPROFILE: "c:\\h", APPDATA: "D:\\r" },
      expected: [
        "C:/h/",
        "C:/h/Documents/",
        { config: "D:/r/app/Config/", data: "C:/h/AppData/Local/app/Data/", cache: "C:/h/AppData/Local/app/Cache/" },
      ],
    },
  ] as const)("follow the customs of $rules", ({ expected, rules, settings }) =>
    inMemory({}, { rules }, function* () {
      expect(yield* withEnvironment(settings as Record<string, string>)(all)).toEqual(expected)
    }),
  )

  it.effect("find the documents under the name that the desktop gave them", () =>
    inMemory(
      { "/h/.config/user-dirs.dirs": '# XDG_DOCUMENTS_DIR="/no"\nXDG_DOCUMENTS_DIR="$HOME/Dokumente"\n' },
      {},
      function* () {
        expect(yield* withEnvironment({ HOME: "/h" })(Files.documentsDirectory)).toBe("/h/Dokumente/")
      },
    ),
  )

  it.effect("say what is missing, and refuse a name that is a path", () =>
    inMemory({}, {}, function* () {
      expect((yield* failure(withEnvironment({})(Files.homeDirectory))).message).toContain("set HOME")
      for (const name of ["", "..", "a/b"]) expect(yield* reason(Files.appDirectories(name))).toBe("InvalidName")
    }),
  )

  it.effect.each(["posix", "windows"] as const)("hold temporaries on an empty filesystem with %s rules", (rules) =>
    inMemory({}, { rules }, function* () {
      expect(yield* withEnvironment({})(Effect.scoped(Effect.flatMap(Files.temporaryFile(), Files.exists)))).toBe(true)
    }),
  )

  it.effect("keep temporaries inside Confine's root", () =>
    inMemory({ "/jail": {} }, {}, function* () {
      const confined = Effect.provide(Effect.scoped(Files.temporaryFile()), Confine.layer("/jail"))
      expect(yield* withEnvironment({ TMPDIR: "/tmp" })(confined)).toMatch(/^\/jail\/\w+$/)
      expect(yield* withEnvironment({ TMPDIR: "/jail/t" })(confined)).toMatch(/^\/jail\/t\/\w+$/)
    }),
  )
})
