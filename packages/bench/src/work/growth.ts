/** How each main operation grows: ten times the size may take fifteen times the time. */
import { Deferred, Effect, type Layer, Schema, Stream } from "effect"
import { Confine, Files, Filter, type Fs, Walker } from "effect-pathkit"
import { MemoryFs, Overlay } from "effect-pathkit/memory"
import { NodeFs } from "effect-pathkit/node"
import { join } from "node:path"
import { GCProfiler, getHeapStatistics } from "node:v8"
import { type Finding, type Groups, scratch } from "../group.js"
import { timed } from "../race.js"
import { contentsOf, filePaths } from "../trees.js"

type Work<A = unknown> = Effect.Effect<A, unknown, Fs.Services>

/** Fills the empty directory `root`, which is not timed, and gives the work. */
type Job = (root: string, size: number) => Work<Work>

const upTo = (size: number): Array<number> => Array.from({ length: size }, (_, index) => index)

const atOnce = (size: number, each: (index: number) => Work): Work =>
  Effect.forEach(upTo(size), each, { concurrency: "unbounded", discard: true })

const write = (root: string, paths: ReadonlyArray<string>): Work =>
  Effect.forEach(paths, (path) => Files.writeText(`${root}/${path}`, contentsOf(path), { parents: true }), {
    concurrency: 16,
  })

const onTree =
  (work: (tree: string, beside: string) => Work, before?: typeof work): Job =>
  (root, size) =>
    Effect.gen(function* () {
      yield* write(`${root}/a`, filePaths(size))
      if (before) yield* before(`${root}/a`, `${root}/b`)
      return work(`${root}/a`, `${root}/b`)
    })

const onFile =
  (text: (size: number) => string, work: (file: string, size: number, root: string) => Work): Job =>
  (root, size) =>
    Effect.as(Files.writeText(`${root}/f`, text(size)), work(`${root}/f`, size, root))

const zero = (): string => "0"
const lines = (size: number): string => "a line of some forty characters, or so.\n".repeat(size)
const json = (size: number): string => JSON.stringify(Object.fromEntries(upTo(size).map((n) => [`k${n}`, n])), null, 2)
const Numbers = Schema.Record({ key: Schema.String, value: Schema.Number })
const doubled = (all: typeof Numbers.Type): typeof Numbers.Type =>
  Object.fromEntries(Object.entries(all).map(([key, value]) => [key, 2 * value]))
const addOne = (text: string): string => String(Number(text) + 1)
const inOverlay = Effect.provide(Overlay.layer)

const manyRules: Job = (root, size) =>
  Effect.gen(function* () {
    const rules = upTo(1.5 * size).map((n) => `*/gen${n}.ts\n`)
    yield* Files.writeText(`${root}/.gitignore`, rules.join(""))
    const paths = upTo(size).map((n) => `dir${n}/gen${n}.ts`)
    return yield* Effect.as(write(root, paths), Stream.runDrain(Walker.files(root, { gitignore: true })))
  })

const removedWhileWatched: Job = (root, size) =>
  Effect.gen(function* () {
    const paths = upTo(size).map((n) => `${root}/${n}`)
    yield* Effect.forEach(paths, (path) => Files.makeDirectory(path))
    const ready = yield* Deferred.make<void>()
    const onReady = (): void => Deferred.unsafeDone(ready, Effect.void)
    const events = Stream.filter(Files.watch(root, { recursive: true, onReady }), ({ type }) => type === "Remove")
    const removing = Effect.forEach(paths, (path) => Files.remove(path))
    const works = [Stream.runDrain(Stream.take(events, size)), Effect.andThen(Deferred.await(ready), removing)]
    return Effect.all(works, { concurrency: 2 })
  })

const jobs: ReadonlyArray<readonly [what: string, smallSize: number, job: Job]> = [
  ["modify calls at once", 100, onFile(zero, (file, size) => atOnce(size, () => Files.modify(file, addOne)))],
  ["withLock calls at once", 50, onFile(zero, (file, size) => atOnce(size, () => Files.withLock(file)(Effect.void)))],
  [
    "atomic writes at once under Confine",
    100,
    onFile(zero, (_, size, root) =>
      atOnce(size, (n) => Files.writeAtomic(`${root}/${n}`, "1")).pipe(Effect.provide(Confine.layer(root))),
    ),
  ],
  [
    "reads at once in an overlay",
    100,
    onFile(zero, (file, size) => inOverlay(atOnce(size, () => Files.readText(file)))),
  ],
  [
    "files written in an overlay, and committed",
    200,
    (root, size) => Effect.succeed(inOverlay(Effect.andThen(write(root, filePaths(size)), Overlay.commit))),
  ],
  ["directories, under half again as many rules like */gen7.ts", 200, manyRules],
  ["files walked", 500, onTree((tree) => Stream.runDrain(Walker.walk(tree, { stat: true })))],
  ["files globbed", 500, onTree((tree) => Stream.runDrain(Walker.glob(tree, "**/{src,lib}/**/*.ts")))],
  ["files searched", 500, onTree((tree) => Stream.runDrain(Walker.files(tree, { filter: Filter.contents("TODO") })))],
  ["files as a Tree", 500, onTree((tree) => Walker.tree(tree))],
  ["files watched", 500, onTree((tree) => Stream.runHead(Walker.watch(tree)))],
  ["directories removed under Files.watch", 500, removedWhileWatched],
  ["files in totalSize", 500, onTree((tree) => Files.totalSize(tree))],
  ["files copied", 200, onTree(Files.copy)],
  ["files mirrored", 200, onTree(Files.mirror)],
  ["files mirrored again", 200, onTree(Files.mirror, Files.mirror)],
  ["files removed", 200, onTree((tree) => Files.remove(tree, { recursive: true }))],
  ["lines read whole", 100_000, onFile(lines, (file) => Files.readText(file))],
  ["lines streamed", 100_000, onFile(lines, (file) => Stream.runDrain(Files.lines(file)))],
  ["lines hashed", 100_000, onFile(lines, (file) => Files.hash(file))],
  [
    "lines into a sink",
    10_000,
    onFile(zero, (file, size) => Stream.run(Stream.map(Stream.range(1, size), String), Files.sink(file))),
  ],
  ["values changed by modifyJson", 2000, onFile(json, (file) => Files.modifyJson(file, Numbers, doubled))],
]

/** The time of one run, and the most MiB that a collection during it left on the heap, over what was there before. */
const measure = (job: Job, size: number, backEnd: Layer.Layer<Fs.Services>): Promise<readonly [number, number]> =>
  Effect.gen(function* () {
    const root = join(scratch, "growth")
    yield* Files.emptyDirectory(root)
    const work = Effect.provide(yield* job(root, size), yield* Effect.context<Fs.Services>())
    globalThis.gc?.()
    const before = getHeapStatistics().used_heap_size
    const profiler = new GCProfiler()
    profiler.start()
    const time = yield* Effect.promise(() => timed(() => Effect.runPromise(work)))
    const heaps = profiler.stop().statistics.map(({ afterGC }) => afterGC.heapStatistics.usedHeapSize)
    return [time, (Math.max(before, ...heaps) - before) / 2 ** 20] as const
  }).pipe(Effect.provide(backEnd), Effect.runPromise)

async function* growth(where: string, backEnd: Layer.Layer<Fs.Services>): AsyncGenerator<Finding> {
  for (const [what, size, job] of jobs) {
    const best = async (size: number, rounds: number): Promise<readonly [number, number]> => {
      const runs = []
      while (runs.length < rounds) runs.push(await measure(job, size, backEnd))
      return runs.sort(([a], [b]) => a - b)[0]
    }
    const [[large, heap], [small]] = [await best(10 * size, 2), await best(size, 3)]
    yield [
      `${size}, then ${10 * size} ${what}, ${where} (at most 15)`,
      `${(large / small).toFixed(1)}: ${small.toFixed(1)} ms, then ${large.toFixed(1)} ms and ${heap.toFixed(0)} MiB`,
    ]
  }
}

export const groups: Groups = {
  growth: () => growth("on disk", NodeFs.layer),
  "growth-in-memory": () => growth("in memory", MemoryFs.layer()),
}
