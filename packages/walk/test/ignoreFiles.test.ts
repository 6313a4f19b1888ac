import { describe, expect, it } from "@effect/vitest"
import { Confine, FileError, Walker } from "@pathkit/entries/index"
import { backEnds, disk } from "@pathkit/harness/backEnds"
import { git, gitInit, gitKeeps } from "@pathkit/harness/judges"
import { type Fixture, symlink } from "@pathkit/memory/Fixture"
import { Effect } from "effect"
import { writeFileSync } from "node:fs"
import { changed, empties, errorLog, spy, under, untyped } from "./observe.js"

/** What `git ls-files` would show: all but directories. */
const kept = (root: string, options?: Walker.Options) =>
  Effect.map(under(root, Walker.walk(root, { gitignore: true, ...options })), (paths) =>
    paths.filter((path) => !path.endsWith("/")).sort(),
  )

const besidesIgnoreFiles = (paths: Array<string>) => paths.filter((path) => !/\.(git)?ignore$/.test(path))

interface Row {
  readonly rule: string
  readonly tree: Fixture
  readonly start?: string
  readonly keeps: Array<string>
}

const gitsRules: Array<Row> = [
  {
    rule: "a file rules only its own directory",
    tree: { "pkg/.gitignore": "*.log", ...empties("top.log", "pkg/a.log", "pkg/sub/b.log") },
    keeps: ["top.log"],
  },
  {
    rule: "nothing comes back from an ignored directory",
    tree: { ".gitignore": "out/**\n!out/sub/keep", "out/sub/keep": "" },
    keeps: [],
  },
  {
    rule: "a deeper file overrules",
    tree: { ".gitignore": "vendor/", "a/.gitignore": "!vendor", ...empties("vendor/f", "a/vendor/f") },
    keeps: ["a/vendor/f"],
  },
  {
    rule: "a parent's rules keep their anchor",
    tree: { ".gitignore": "/pkg/*.txt", ...empties("pkg/a.txt", "pkg/sub/b.txt") },
    start: "pkg/",
    keeps: ["sub/b.txt"],
  },
  {
    rule: "a byte-order mark and CRLF are no part of a rule",
    tree: { ".gitignore": "\ufeffa.log\r\n", ...empties("a.log", "c.txt") },
    keeps: ["c.txt"],
  },
  {
    rule: "only an escaped final space counts",
    tree: { ".gitignore": "foo\\   \nbar  \n", ...empties("foo", "foo ", "bar", "bar ") },
    keeps: ["bar ", "foo"],
  },
  {
    rule: "case counts and braces are text",
    tree: { ".gitignore": "*.LOG\n{a,b}", ...empties("x.log", "a", "{a,b}") },
    keeps: ["a", "x.log"],
  },
  {
    rule: "a link is no directory",
    tree: { ".gitignore": "logs/", elsewhere: {}, logs: symlink("elsewhere") },
    keeps: ["logs"],
  },
  {
    rule: "info/exclude is the weakest",
    tree: { ".git/info/exclude": "*.tmp", ".gitignore": "!b.tmp", ...empties("d/a.tmp", "d/b.tmp") },
    start: "d/",
    keeps: ["b.tmp"],
  },
  {
    rule: "every parent up to the top counts",
    tree: { ".gitignore": "x\ny", "a/.gitignore": "!y\nb/z", ...empties("a/b/x", "a/b/y", "a/b/z") },
    start: "a/b/",
    keeps: ["y"],
  },
  {
    rule: "a root in an ignored directory holds nothing",
    tree: { ".gitignore": "out", "out/sub/f": "" },
    start: "out/sub/",
    keeps: [],
  },
  {
    rule: "a root behind a link has the rules of where it is",
    tree: { ".gitignore": "/real/d/x", link: symlink("real/d"), ...empties("real/d/x", "real/d/y") },
    start: "link/",
    keeps: ["y"],
  },
  {
    rule: "an ignore file that is a link is not read",
    tree: { ".gitignore": symlink("rules"), rules: "f", f: "" },
    keeps: ["f", "rules"],
  },
  {
    rule: "an ignore file that is a directory is a directory",
    tree: { ".gitignore/f": "f", f: "" },
    keeps: [".gitignore/f", "f"],
  },
  { rule: "an ignore file can ignore itself", tree: { "d/.gitignore": "*", "d/f": "", g: "" }, keeps: ["g"] },
]

describe.each(backEnds)("on $name", ({ withTree }) => {
  it.effect.each(gitsRules)("$rule", ({ keeps, start = "", tree }) =>
    withTree({ ".git/HEAD": "", ...tree }, (root) =>
      Effect.gen(function* () {
        expect(besidesIgnoreFiles(yield* kept(root + start))).toEqual(keeps)
        expect(besidesIgnoreFiles(yield* Effect.provide(kept(root + start), untyped))).toEqual(keeps)
      }),
    ),
  )

  it.effect.each<Row & { options?: Walker.Options }>([
    {
      rule: "a nested repository has its own rules",
      tree: {
        ".gitignore": "*.log",
        "in/.git/info/exclude": "b",
        "in/.gitignore": "c",
        ...empties(".git/", "a.log", "b", "in/a.log", "in/b", "in/c"),
      },
      keeps: ["b", "in/a.log"],
    },
    {
      rule: "an ignored repository is not entered",
      tree: { ".gitignore": "in", ...empties(".git/", "in/.git/", "in/f") },
      keeps: [],
    },
    {
      rule: "nothing above the repository's top counts",
      tree: { ".gitignore": "in\nf", ...empties(".git/", "in/.git/", "in/d/f") },
      start: "in/d/",
      keeps: ["f"],
    },
    {
      rule: "outside a repository only the files from the root down count",
      tree: { ".gitignore": "a", "d/.gitignore": "b", ...empties("d/a", "d/b") },
      start: "d/",
      keeps: ["a"],
    },
    {
      rule: "a submodule's .git file leads to its exclude file",
      tree: { ".git/modules/m/info/exclude": "a", "m/.git": "gitdir: ../.git/modules/m\n", ...empties("m/a", "m/b") },
      keeps: ["m/b"],
    },
    {
      rule: "a .git file that leads nowhere is no error",
      tree: { ".git": "gitdir: gone", "d/.git": "nonsense", "d/f": "" },
      keeps: ["d/f"],
    },
    {
      rule: "a later ignore file overrules an earlier, and all overrule .gitignore",
      tree: { ".gitignore": "a\nb", ".ignore": "!a\nc\nd", "z.ignore": "!d", ...empties("a", "b", "c", "d") },
      options: { ignoreFiles: [".ignore", "z.ignore"] },
      keeps: ["a", "d"],
    },
    {
      rule: "ignoreFiles alone know nothing of git, and may be links",
      tree: { ".gitignore": "a", "d/.ignore": symlink("../.gitignore"), ...empties(".git/HEAD", "a", "d/a") },
      options: { gitignore: false, ignoreFiles: [".ignore"] },
      keeps: [".git/HEAD", "a"],
    },
    {
      rule: "ignoreFiles come from above, and hold inside a nested repository",
      tree: { ".ignore": "a", ...empties(".git/", "d/a", "d/in/.git/", "d/in/a", "d/in/b") },
      start: "d/",
      options: { ignoreFiles: [".ignore"] },
      keeps: ["in/b"],
    },
    {
      rule: "no file overrules the ignore option, and hidden ignore files are still read",
      tree: { ".gitignore": "!a\nb", ...empties("a", "b", "c") },
      options: { ignore: "a", hidden: false },
      keeps: ["c"],
    },
  ])("$rule", ({ keeps, options, start = "", tree }) =>
    withTree(tree, (root) =>
      Effect.map(kept(root + start, options), (paths) => expect(besidesIgnoreFiles(paths)).toEqual(keeps)),
    ),
  )

  it.effect("never opens an ignored directory or .git", () =>
    withTree({ ".gitignore": "data", ...empties(".git/objects/", "data/.gitignore", "a.js") }, (root) =>
      Effect.gen(function* () {
        const { layer, listed, opened } = spy(root)
        expect(yield* Effect.provide(kept(root), layer)).toEqual([".gitignore", "a.js"])
        expect({ listed, opened }).toEqual({ listed: [""], opened: [".gitignore"] })
      }),
    ),
  )

  it.effect("reports an ignore file that it cannot read, and may go on without it", () =>
    withTree({ ".gitignore": "f", ...empties(".git/", "d/f") }, (root) =>
      Effect.gen(function* () {
        const { errors, onError } = errorLog()
        expect(yield* Effect.flip(kept(root))).toMatchObject({ code: "EACCES", path: `${root}.gitignore` })
        expect(yield* kept(`${root}d/`, { onError })).toEqual(["f"])
        expect(errors).toHaveLength(1)
      }).pipe(
        Effect.provide(
          changed(() => ({ open: (path) => Effect.fail(FileError.fromCode("EACCES", { operation: "open", path })) })),
        ),
      ),
    ),
  )

  it.effect("refuses an ignore file over 8 MiB without reading it", () =>
    withTree({ ".gitignore": new Uint8Array(8 * 1024 * 1024 + 1), f: "" }, (root) =>
      Effect.gen(function* () {
        const error = yield* Effect.flip(kept(root))
        expect(error).toMatchObject({ reason: "TooLarge", path: `${root}.gitignore` })
        expect(error.message).toContain("at most 8 MiB")
        expect(yield* kept(root, { onError: "skip" })).toEqual([".gitignore", "f"])
      }).pipe(Effect.provide(changed(() => ({ read: () => Effect.die("it was read") })))),
    ),
  )

  it.effect("looks for the repository no higher than a confined program may", () =>
    withTree({ ".gitignore": "f", ...empties(".git/", "jail/d/f") }, (root) =>
      Effect.map(Effect.provide(kept(`${root}jail/d/`), Confine.layer(`${root}jail`)), (paths) =>
        expect(paths).toEqual(["f"]),
      ),
    ),
  )
})

describe("git agrees that", () => {
  it.effect.each(gitsRules)("$rule", ({ keeps, start = "", tree }) =>
    disk.withTree(tree, (root) =>
      Effect.sync(() => {
        gitInit(root)
        expect(besidesIgnoreFiles(gitKeeps(root + start))).toEqual(keeps)
      }),
    ),
  )

  it.effect("a worktree has the exclude file of the repository that it shares", () =>
    disk.withTree({ "main/.git/info/exclude": "a" }, (root) =>
      Effect.gen(function* () {
        gitInit(`${root}main`)
        git(`${root}main`, "-c", "user.name=t", "-c", "user.email=t@t", "commit", "--allow-empty", "-qm", "Start")
        git(`${root}main`, "worktree", "add", "-q", "../other")
        for (const name of ["a", "b"]) writeFileSync(`${root}other/${name}`, "")
        expect([yield* kept(`${root}other/`), gitKeeps(`${root}other`)]).toEqual([["b"], ["b"]])
      }),
    ),
  )
})
