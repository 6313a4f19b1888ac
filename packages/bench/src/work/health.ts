/** What a walk costs the rest of a server, and how that changes with the size of the tree. */
import { Effect, Stream } from "effect"
import { Files, Filter, Walker } from "effect-pathkit"
import { build } from "esbuild"
import { join } from "node:path"
import { PerformanceObserver } from "node:perf_hooks"
import { setTimeout } from "node:timers/promises"
import { fileURLToPath } from "node:url"
import { gzipSync } from "node:zlib"
import { type Finding, type Groups, modules, names as generated, scratch, tree } from "../group.js"
import { blocking, onDisk } from "../onDisk.js"
import { median, timed } from "../race.js"
import { filePaths, writeTree } from "../trees.js"

const repeat = async (count: number, measure: () => Promise<number>): Promise<Array<number>> => {
  const values = []
  for (let round = 0; round < count; round++) values.push(await measure())
  return values
}

const drain = (root: string): Promise<void> => onDisk(Stream.runDrain(Walker.files(root)))

/** The longest that a timer of one millisecond waited during `work`, less the garbage collection in that wait. */
const longestStall = async (work: () => Promise<unknown>): Promise<number> => {
  const collections: Array<PerformanceEntry> = []
  const observer = new PerformanceObserver((list) => collections.push(...list.getEntries()))
  observer.observe({ entryTypes: ["gc"] })
  const ticks = [performance.now()]
  const timer = setInterval(() => ticks.push(performance.now()), 1)
  await work()
  ticks.push(performance.now())
  clearInterval(timer)
  await setTimeout(20)
  observer.disconnect()
  const waits = ticks.slice(1).map((end, index) => {
    const inside = collections.filter(({ startTime }) => startTime >= ticks[index] && startTime < end)
    return inside.reduce((wait, { duration }) => wait - duration, end - ticks[index])
  })
  return Math.max(...waits)
}

const firstEntry = async (root: string): Promise<number> =>
  median(await repeat(31, () => timed(() => onDisk(Stream.runHead(Walker.files(root))))))

const perEntry = async (root: string, count: number): Promise<number> =>
  (1000 * median(await repeat(5, () => timed(() => drain(root))))) / count

/** The most that is live at ten points of a walk that keeps nothing, over what is live once it has ended. */
const liveHeap = async (root: string, count: number): Promise<number> => {
  const live = (): number => {
    if (globalThis.gc === undefined) throw new Error("run node with --expose-gc")
    globalThis.gc()
    return process.memoryUsage().heapUsed
  }
  let seen = 0
  let most = 0
  const sample = (): void => {
    if (++seen % (count / 10) === 0) most = Math.max(most, live())
  }
  await onDisk(Stream.runForEach(Walker.files(root), () => Effect.sync(sample)))
  return (most - live()) / 2 ** 20
}

async function* stalls(root: string): AsyncGenerator<Finding> {
  const searching = Stream.runDrain(Walker.files(modules, { filter: Filter.contents("TODO") }))
  const reading = Stream.runForEach(Walker.files(root), (file) => Files.readText(file))
  const mirroring = Files.mirror(join(root, "src"), join(scratch, "mirror"))
  const works: ReadonlyArray<readonly [string, number, () => Promise<unknown>]> = [
    ["a walk", 21, () => drain(root)],
    ["a walk with stat", 5, () => onDisk(Stream.runDrain(Walker.walk(root, { stat: true })))],
    ["a walk with Filter.contents", 3, () => onDisk(searching)],
    ["a walk (blocking)", 21, () => blocking(Stream.runDrain(Walker.files(root)))],
    ["a walk with stat (blocking)", 5, () => blocking(Stream.runDrain(Walker.walk(root, { stat: true })))],
    ["a walk with Filter.contents (blocking)", 3, () => blocking(searching)],
    ["walk, then readText of each (blocking)", 3, () => blocking(reading)],
    ["a mirror with nothing to do (blocking)", 5, () => blocking(mirroring)],
  ]
  for (const [name, rounds, work] of works) {
    await work()
    const found = await repeat(rounds, () => longestStall(work))
    yield [
      `Longest wait of a timer beside ${name} (under 15)`,
      `${median(found).toFixed(1)} ms (worst of ${rounds}: ${Math.max(...found).toFixed(1)} ms)`,
    ]
  }
}

async function* scale(root: string, count: number): AsyncGenerator<Finding> {
  const empty = (): string => ""
  const names = (length: number): Array<string> => Array.from({ length }, (_, index) => `file-${index}.js`)
  const large = writeTree(join(scratch, "large"), filePaths(count * 10), empty)
  const wide = writeTree(join(scratch, "wide"), names(10_000), empty)
  const wider = writeTree(join(scratch, "wider"), names(100_000), empty)
  const pair = (small: number, big: number, unit: string): string =>
    `${small.toFixed(2)} ${unit}; ${big.toFixed(2)} ${unit} (${(big / small).toFixed(2)} times)`

  const sizes = "50,000 files; 500,000"
  yield [`Time to the first entry: ${sizes}`, pair(await firstEntry(root), await firstEntry(large), "ms")]
  yield [`Time for each entry: ${sizes}`, pair(await perEntry(root, count), await perEntry(large, count * 10), "µs")]
  yield [
    "Time for each entry in one directory: 10,000 files; 100,000",
    pair(await perEntry(wide, 10_000), await perEntry(wider, 100_000), "µs"),
  ]
  yield [
    `Live heap of a streaming walk: ${sizes}`,
    pair(await liveHeap(root, count), await liveHeap(large, count * 10), "MiB"),
  ]
}

async function* bundle(): AsyncGenerator<Finding> {
  const contents = `import { Path } from "effect-pathkit"
    console.log(Path.validate("AbsFile", Path.join(Path.absDir("/srv/"), "a.txt")))`
  for (const external of [["effect"], []]) {
    const { metafile, outputFiles } = await build({
      stdin: { contents, resolveDir: fileURLToPath(new URL(".", import.meta.url)) },
      bundle: true,
      minify: true,
      format: "esm",
      metafile: true,
      write: false,
      external,
    })
    const held = Object.entries(Object.values(metafile.outputs)[0].inputs).filter(
      ([, input]) => input.bytesInOutput > 0,
    )
    const stray = held.find(([file]) => /walker|schema/i.test(file))
    if (stray) throw new Error(`a program that uses Path alone holds ${stray[0]}`)
    const [size, zipped] = [outputFiles[0].contents, gzipSync(outputFiles[0].contents)].map(({ length }) =>
      (length / 1000).toFixed(1),
    )
    yield [
      `Minified bundle that uses Path alone, ${external.length > 0 ? "without" : "with"} Effect`,
      `${size} kB (${zipped} kB gzipped); no walker, no Schema`,
    ]
  }
}

export const groups: Groups = { stall: () => stalls(tree()), scale: () => scale(tree(), generated.length), bundle }
