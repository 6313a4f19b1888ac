import { describe, expect, it } from "@effect/vitest"
import * as Files from "@pathkit/files/Files"
import { backEnds, disk, memory } from "@pathkit/harness/backEnds"
import { git, gitInit, gitKeepsWith } from "@pathkit/harness/judges"
import { withEnvironment } from "@pathkit/harness/version/pathTools"
import { seeded } from "@pathkit/harness/random"
import { failure } from "@pathkit/harness/scene"
import { watching } from "@pathkit/harness/watching"
import * as Fixture from "@pathkit/memory/Fixture"
import * as Batches from "@pathkit/seam/Batches"
import { Effect } from "effect"
import { spawnSync } from "node:child_process"
import { parseConfig } from "../src/git/configSyntax.js"
import * as Walker from "../src/Walker.js"

const files = ["A.LOG", "a.log", "b.tmp", "sub/b.tmp", "sub/c.bak"]
const repository = { "r/.git/HEAD": "ref: refs/heads/work/x\n", "r/.git/objects": {}, "r/.git/refs": {} }
const common = {
  ...repository,
  ...Object.fromEntries(files.map((file) => [`r/${file}`, ""])),
  "home/logs": "*.log",
  "home/temps": "/b.tmp",
  "home/use-logs": "[core]\nexcludesFile = ~/logs",
}
const temps = "[core]\n\texcludesfile = ~/temps\n"
const includeIf = (condition: string) => ({ "home/.gitconfig": `[includeIf "${condition}"]\npath = use-logs\n` })

/** What each set-up hides. `$` stands for the directory that holds it. */
const rows: Array<[string, Record<string, string>, Array<string>, Record<string, string>?]> = [
  ["nothing", {}, []],
  ["the default file", { "home/.config/git/ignore": "*.bak" }, ["sub/c.bak"]],
  [
    "XDG_CONFIG_HOME",
    { "x/git/ignore": "*.log", "home/.config/git/ignore": "*" },
    ["a.log"],
    { XDG_CONFIG_HOME: "$x" },
  ],
  ["a named file, in place of the default", { "home/.gitconfig": temps, "home/.config/git/ignore": "*" }, ["b.tmp"]],
  ["an empty name", { "home/.gitconfig": "[core]excludesFile=", "home/.config/git/ignore": "*" }, []],
  [
    "~/.gitconfig over XDG",
    { "home/.gitconfig": temps, "home/.config/git/config": common["home/use-logs"] },
    ["b.tmp"],
  ],
  ["the repository over the user", { "home/.gitconfig": temps, "r/.git/config": common["home/use-logs"] }, ["a.log"]],
  ["a name from the top", { "r/.git/config": '[CORE]\nExcludesFile = "../a #"b ; c', "a #b": "*.log" }, ["a.log"]],
  ["info/exclude over it", { "home/.gitconfig": temps, "r/.git/info/exclude": "!b.tmp" }, []],
  [".gitignore over it", { "home/.config/git/ignore": "*.tmp", "r/sub/.gitignore": "!b.tmp" }, ["b.tmp"]],
  [
    "ignoreCase",
    { "r/.git/config": "[core]\nignoreCase", "r/.gitignore": "*.log\nSUB/c.*" },
    ["A.LOG", "a.log", "sub/c.bak"],
  ],
  ["ignoreCase for .git", { "r/.git/config": "[core]\nignoreCase", "r/sub/.GIT/x": "" }, []],
  ["ignoreCase for it too", { "home/.gitconfig": "[include]path=~/use-logs\n[core]ignorecase=1k" }, ["A.LOG", "a.log"]],
  ["a setting after an include", { "home/.gitconfig": `[include]\npath = use-logs\npath = none\n${temps}` }, ["b.tmp"]],
  ["a subsection", { "home/.gitconfig": '[core "x"]\nexcludesFile = ~/logs' }, []],
  ["gitdir", includeIf("gitdir:$r/"), ["a.log"]],
  ["gitdir, at any depth", includeIf("gitdir:r/.git"), ["a.log"]],
  ["gitdir, of another", includeIf("gitdir:R/"), []],
  ["gitdir, without its slash", includeIf("gitdir:$r"), []],
  ["gitdir/i", includeIf("gitdir/i:R/"), ["a.log"]],
  ["gitdir, from the file", { g: '[includeIf "gitdir:./r/"]path=~/use-logs' }, ["a.log"], { GIT_CONFIG_GLOBAL: "$g" }],
  ["onbranch", includeIf("onbranch:work/"), ["a.log"]],
  ["onbranch, of another", includeIf("onbranch:*"), []],
  [
    "hasconfig",
    { ...includeIf("hasconfig:remote.*.url:a://b/**"), "r/.git/config": '[remote "o"]url=a://b/c/d' },
    ["a.log"],
  ],
  ["hasconfig, of another", includeIf("hasconfig:remote.*.url:**"), []],
  ["the system's", { s: temps }, ["b.tmp"], { GIT_CONFIG_SYSTEM: "$s", GIT_CONFIG_NOSYSTEM: "0" }],
  ["not the system's", { s: temps }, [], { GIT_CONFIG_SYSTEM: "$s" }],
  [
    "GIT_CONFIG_COUNT",
    { "r/.git/config": temps },
    ["a.log"],
    { GIT_CONFIG_COUNT: "1", GIT_CONFIG_KEY_0: "Core.excludesFile", GIT_CONFIG_VALUE_0: "~/logs" },
  ],
  ["git -c", {}, ["A.LOG", "a.log"], { GIT_CONFIG_PARAMETERS: "'core.excludesFile'='~/logs' 'core.ignorecase=yes'" }],
]

const options = { gitignore: true, gitConfig: true }
const environment = (root: string, more: Record<string, string> = {}) => ({
  HOME: `${root}home`,
  GIT_CONFIG_NOSYSTEM: "1",
  ...Object.fromEntries(Object.entries(more).map(([name, value]) => [name, value.replace("$", root)])),
})

const kept = (root: string, settings: Record<string, string>) =>
  Effect.map(withEnvironment(settings)(Batches.collect(Walker.files(root, options))), (paths) =>
    paths.map((path) => path.slice(root.length)).sort(),
  )

describe.each(backEnds)("gitConfig on $name", (backEnd) => {
  it.effect.each(rows.map(([name, tree, hidden, more]) => ({ name, tree, hidden, more })))(
    "reads as git does: $name",
    ({ hidden, more, tree }) =>
      backEnd.withTree(common, (root) =>
        Effect.gen(function* () {
          const texts = Object.entries(tree).map(([path, text]) => [path, text.replace("$", root)])
          yield* Fixture.write(root, Object.fromEntries(texts))
          for (const start of ["", "sub/"]) {
            const ours = yield* kept(`${root}r/${start}`, environment(root, more))
            const below = (paths: Array<string>) => paths.filter((path) => path.startsWith(start))
            expect(below(files).filter((file) => !ours.includes(file.slice(start.length)))).toEqual(below(hidden))
            if (backEnd === disk) expect(ours).toEqual(gitKeepsWith(`${root}r/${start}`, environment(root, more)))
          }
        }),
      ),
  )
})

describe("gitConfig", () => {
  it.effect("gives a worktree the settings that it shares, and its own", () =>
    disk.withTree({ "home/logs": "*.log", r: {} }, (root) =>
      Effect.gen(function* () {
        const inMain = (...args: Array<string>) => git(`${root}r`, "-c", "user.name=a", "-c", "user.email=a@b", ...args)
        gitInit(`${root}r`)
        inMain("commit", "--allow-empty", "-m", "a")
        inMain("worktree", "add", "../w")
        inMain("config", "core.excludesFile", "~/logs")
        inMain("config", "extensions.worktreeConfig", "true")
        git(`${root}w`, "config", "--worktree", "core.ignoreCase", "true")
        yield* Fixture.write(root, { "w/A.LOG": "", "w/b": "", "r/A.LOG": "" })
        for (const [top, keeps] of Object.entries({ "w/": ["b"], "r/": ["A.LOG"] })) {
          expect(gitKeepsWith(root + top, environment(root))).toEqual(keeps)
          expect(yield* kept(root + top, environment(root))).toEqual(keeps)
        }
      }),
    ),
  )

  it.effect("holds outside a repository, and anew in each that the walk meets", () =>
    memory.withTree({ ...common, "home/.gitconfig": temps, "b.tmp": "" }, (root) =>
      Effect.map(kept(root, environment(root)), (paths) =>
        expect(paths.filter((path) => path.endsWith(".tmp"))).toEqual(["r/sub/b.tmp"]),
      ),
    ),
  )

  it.effect.each([
    { text: "[core]\n\nignoreCase = maybe", says: "neither true nor false" },
    { text: '[core]\n\nexcludesFile = "a', says: "line 3" },
    { text: "[include]\npath = .gitconfig", says: "loop" },
  ])("fails where git would: $says", ({ says, text }) =>
    memory.withTree({ ...common, "home/.gitconfig": text }, (root) =>
      Effect.map(failure(kept(`${root}r/`, environment(root))), (error) => {
        expect(error).toMatchObject({ reason: "InvalidData", path: `${root}home/.gitconfig` })
        expect(error.message).toContain(says)
      }),
    ),
  )

  it.live("is followed by a watch", () =>
    memory.withTree(common, (root) =>
      Effect.gen(function* () {
        const { next } = yield* watching(`${root}r`, options)
        yield* Files.writeText(`${root}home/.gitconfig`, temps)
        expect(yield* next).toEqual(["Removed b.tmp"])
        yield* Files.writeText(`${root}home/temps`, "/a.log")
        expect(yield* next).toEqual(["Removed a.log", "Added b.tmp"])
      }).pipe(Effect.scoped, withEnvironment(environment(root))),
    ),
  )

  it("parses seeded text as git does", () => {
    const random = seeded(1)
    const some = (pieces: Array<string>) => Array.from({ length: random.int(5) }, () => random.pick(pieces)).join("")
    const line = () =>
      random.chance(0.3)
        ? random.pick(["[a]", "[A.b]", '[a "B\\"\\c"]', '[a  ""] ', "[a ]", "# [", "[a] k=v", "1=2"])
        : random.pick(["k", " K-1 ", "k =", "k=", "k="]) + some([...'ab ";#=é', '" #"', "\\\n", "\\n", '\\"', "\\\\"])
    for (let round = 0; round < 150; round++) {
      const input = ["[s]", line(), line()].join(random.pick(["\n", "\r\n"]))
      const { status, stdout } = spawnSync("git", ["config", "-f", "-", "-lz"], { input, encoding: "utf8" })
      const parsed = parseConfig(input)
      const listed = ({ key, value }) => (value === undefined ? `${key}\0` : `${key}\n${value}\0`)
      expect(typeof parsed !== "number" && parsed.map(listed).join(""), JSON.stringify(input)).toBe(!status && stdout)
    }
  })
})
