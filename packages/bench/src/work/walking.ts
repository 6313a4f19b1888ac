import { Chunk, Effect, Stream } from "effect"
import { Walker } from "effect-pathkit"
import fastGlob from "fast-glob"
import { fdir } from "fdir"
import { glob } from "glob"
import { globby } from "globby"
import { execFile, execFileSync } from "node:child_process"
import { writeFileSync } from "node:fs"
import { dirname, join } from "node:path"
import { promisify } from "node:util"
import { glob as tinyglobby } from "tinyglobby"
import { type Groups, modules, names, scratch, tree } from "../group.js"
import { onDisk } from "../onDisk.js"
import { type Contender, race, type Result } from "../race.js"
import { writeTree } from "../trees.js"

type Paths = ReadonlyArray<string>

const ours = (stream: Stream.Stream<string, unknown, Walker.Walker>): Contender<Paths> => ({
  name: "effect-pathkit",
  run: () => onDisk(Effect.map(Stream.runCollect(stream), Chunk.toReadonlyArray)),
})

/** The contenders differ in order, in a directory's final `/`, and in whether they start at the root. */
const relativeTo =
  (root: string) =>
  (paths: Paths): Paths =>
    paths.map((path) => path.replace(`${root}/`, "").replace(/\/$/, "")).sort()

async function* walks(tree: string, root: string): AsyncGenerator<Result> {
  const peers = [
    { name: "fdir", run: () => new fdir({ excludeSymlinks: true }).withFullPaths().crawl(root).withPromise() },
  ]
  const outcome = relativeTo(root)
  yield race({
    work: `files, sorted (${tree})`,
    target: 1.2,
    ours: ours(Walker.files(root)),
    peers,
    outcome,
    rounds: 31,
  })
  const unsorted = ours(Walker.files(root, { order: "any" }))
  yield race({ work: `files, any order (${tree})`, target: 1.1, ours: unsorted, peers, outcome, rounds: 31 })
}

async function* globs(tree: string, root: string, selective: Array<string>): AsyncGenerator<Result> {
  for (const patterns of [["**/*.js"], selective]) {
    const wanted = patterns.filter((pattern) => !pattern.startsWith("!"))
    const ignore = patterns.filter((pattern) => pattern.startsWith("!")).map((pattern) => pattern.slice(1))
    const options = { cwd: root, ignore, onlyFiles: false, followSymbolicLinks: false, expandDirectories: false }
    yield race({
      work: `glob, ${patterns === selective ? "a selective list" : patterns[0]} (${tree})`,
      target: 1,
      ours: ours(Stream.map(Walker.glob(root, patterns), (entry) => entry.relative)),
      peers: [
        { name: "tinyglobby", run: () => tinyglobby(wanted, options) },
        { name: "fast-glob", run: () => fastGlob(wanted, options) },
        { name: "glob", run: () => glob(wanted, { cwd: root, ignore }) },
      ],
      outcome: relativeTo(root),
    })
  }
}

/** Makes `root` a repository, with an ignore file at its top and in one directory of every fifty. */
async function* ignores(root: string, paths: Paths): AsyncGenerator<Result> {
  execFileSync("git", ["init", "--quiet"], { cwd: root })
  const directories = [...new Set(paths.map(dirname))].filter(
    (directory, index) => directory !== "." && index % 50 === 0,
  )
  for (const directory of directories)
    writeFileSync(join(root, directory, ".gitignore"), "*.map\n/docs\n!file-1*.log\n")
  writeFileSync(join(root, ".gitignore"), "*.log\n/dist/\n**/test/dist/\n.env\ncoverage/\n")

  const git = async (): Promise<Paths> => {
    const command = ["-c", "core.excludesFile=", "ls-files", "-z", "-co", "--exclude-standard"]
    const { stdout } = await promisify(execFile)("git", command, { cwd: root, maxBuffer: 2 ** 28 })
    return stdout.split("\0").slice(0, -1)
  }
  const same = { ours: ours(Walker.files(root, { gitignore: true })), outcome: relativeTo(root) }
  yield race({ ...same, work: "gitignore, against git", target: 1.5, peers: [{ name: "git ls-files", run: git }] })
  const peer = {
    name: "globby",
    run: () => globby("**", { cwd: root, dot: true, gitignore: true, ignore: [".git/**"] }),
  }
  yield race({ ...same, work: "gitignore, against globby", target: 0.1, peers: [peer], rounds: 3 })
}

export const groups: Groups = {
  async *walk() {
    yield* walks("generated", tree())
    yield* walks("node_modules", modules)
  },
  async *glob() {
    yield* globs("generated", tree(), ["src/**/*.ts", "{lib,util}/*/test/**/*.json", "docs/*.md", "!src/dist/**"])
    yield* globs("node_modules", modules, [
      "{es,ts,v}*/package.json",
      "@effect/*/src/**/*.ts",
      "effect/dist/{esm,dts}/**/S*",
      "!**/internal/**",
    ])
  },
  gitignore: () => ignores(writeTree(join(scratch, "repository"), names), names),
}
