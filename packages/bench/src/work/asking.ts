/** Walks that go on to ask about each file. */
import { Chunk, Effect, Stream } from "effect"
import { Files, Filter, Walker } from "effect-pathkit"
import fastGlob from "fast-glob"
import { fdir } from "fdir"
import type { Stats } from "node:fs"
import { readFile } from "node:fs/promises"
import { type Groups, modules } from "../group.js"
import { blocking, onDisk } from "../onDisk.js"
import { race, type Result } from "../race.js"

type Paths = ReadonlyArray<string>

const name = "effect-pathkit"

const collect = <A, E>(stream: Stream.Stream<A, E, Walker.Walker>): Promise<ReadonlyArray<A>> =>
  onDisk(Effect.map(Stream.runCollect(stream), Chunk.toReadonlyArray))

const sorted = (paths: Paths): Paths => paths.toSorted()

const withStats = (): Promise<Array<{ path: string; stats: Stats }>> =>
  fastGlob("**", { cwd: modules, absolute: true, dot: true, followSymbolicLinks: false, stats: true }) as never

const crawl = (): Promise<Paths> => new fdir({ excludeSymlinks: true }).withFullPaths().crawl(modules).withPromise()

/** What `use` makes of the text of each file, 16 at a time. */
export const readEach = async <A>(files: Paths, use: (text: string) => A): Promise<Array<A>> => {
  const results: Array<A> = []
  let next = 0
  const worker = async (): Promise<void> => {
    for (let index = next++; index < files.length; index = next++) {
      results[index] = use(await readFile(files[index], "utf8"))
    }
  }
  await Promise.all(Array.from({ length: 16 }, worker))
  return results
}

async function* stat(): AsyncGenerator<Result> {
  const peer = "fast-glob with stats"
  const filtered = (work: string, filter: Filter.Filter, passes: (stats: Stats) => boolean): Promise<Result> =>
    race<Paths>({
      work,
      target: 1,
      ours: { name, run: () => collect(Walker.files(modules, { filter })) },
      peers: [
        { name: peer, run: async () => (await withStats()).filter((it) => passes(it.stats)).map((it) => it.path) },
      ],
      outcome: sorted,
      rounds: 9,
    })
  yield filtered("a walk with Filter.size", Filter.size({ min: 10_000 }), ({ size }) => size >= 10_000)
  yield filtered(
    "a walk with Filter.age",
    Filter.age({ max: "9999 days" }),
    ({ mtimeMs }) => Date.now() - mtimeMs <= 9999 * 864e5,
  )
  const isProgram = ({ mode }: { readonly mode: number }): boolean => (mode & 0o100) !== 0
  yield filtered("a walk with Filter.stat", Filter.stat(isProgram), isProgram)

  const entries = Walker.walk(modules, { filter: Filter.type("File"), stat: true })
  yield race<ReadonlyArray<number>>({
    work: "a walk with stat: true",
    target: 1,
    ours: { name, run: async () => (await collect(entries)).map((entry) => entry.stat.size) },
    peers: [{ name: peer, run: async () => (await withStats()).map(({ stats }) => stats.size) }],
    outcome: (sizes) => sizes.toSorted(),
    rounds: 9,
  })

  const total = async (): Promise<number> => {
    const seen = new Set<number>()
    const isNew = ({ ino, nlink }: Stats): boolean => nlink === 1 || seen.size < seen.add(ino).size
    return (await withStats()).reduce((sum, { stats }) => sum + (isNew(stats) ? stats.size : 0), 0)
  }
  yield race({
    work: "Files.totalSize",
    target: 1,
    ours: { name, run: () => onDisk(Files.totalSize(modules)) },
    peers: [{ name: peer, run: total }],
    outcome: (bytes) => bytes,
    rounds: 9,
  })
}

async function* contents(): AsyncGenerator<Result> {
  const holding = async (files: Paths): Promise<Paths> => {
    const holds = await readEach(files, (text) => text.includes("TODO"))
    return files.filter((_, index) => holds[index])
  }
  const peer = "fdir, readFile 16 at a time"
  yield race<Paths>({
    work: "a walk with Filter.contents",
    target: 0.8,
    ours: { name, run: () => collect(Walker.files(modules, { filter: Filter.contents("TODO") })) },
    peers: [{ name: peer, run: async () => holding(await crawl()) }],
    outcome: sorted,
    rounds: 5,
  })

  const sources = Walker.files(modules, { filter: Filter.extension(".ts") }).pipe(
    Stream.filterEffect((file) => Effect.map(Files.readText(file), (text) => text.includes("TODO"))),
  )
  yield race<Paths>({
    work: "walk, then readText of each (blocking)",
    target: 0.6,
    ours: { name, run: () => blocking(Effect.map(Stream.runCollect(sources), Chunk.toReadonlyArray)) },
    peers: [{ name: peer, run: async () => holding((await crawl()).filter((file) => file.endsWith(".ts"))) }],
    outcome: sorted,
    rounds: 5,
  })
}

async function* read(): AsyncGenerator<Result> {
  const filter = Filter.and(Filter.extension(".js"), Filter.size({ max: 16_384 }))
  const files = await collect(Stream.take(Walker.files(modules, { filter }), 3400))
  yield race<ReadonlyArray<string>>({
    work: "readText of 3,400 in turn (blocking)",
    target: 0.35,
    ours: { name, run: () => blocking(Effect.forEach(files, (file) => Files.readText(file))) },
    peers: [{ name: "readFile, 16 at a time", run: () => readEach(files, (text) => text.replace(/^\ufeff/, "")) }],
    outcome: (texts) => texts,
    rounds: 9,
  })
}

export const groups: Groups = { stat, contents, read }
