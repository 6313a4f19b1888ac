import { Chunk, Effect, ManagedRuntime, Stream } from "effect"
import { Files, Walker } from "effect-pathkit"
import { MemoryFs } from "effect-pathkit/memory"
import { fdir, type FSLike } from "fdir"
import { createFsFromVolume, Volume } from "memfs"
import { mkdtempSync, readFileSync, rmSync } from "node:fs"
import { join } from "node:path"
import { type Groups, names, scratch } from "../group.js"
import { race, type Result } from "../race.js"
import { contentsOf, filePaths, writeTree } from "../trees.js"

const fixtureOf = (paths: ReadonlyArray<string>): Record<string, string> =>
  Object.fromEntries(paths.map((path) => [`/app/${path}`, contentsOf(path)]))

async function* memory(): AsyncGenerator<Result> {
  const fixture = fixtureOf(names)
  const files = Object.keys(fixture)
  const last = files[files.length - 1]
  const name = "effect-pathkit"

  yield race({
    work: "MemoryFs: build",
    target: 0.2,
    ours: { name, run: () => Effect.runPromise(Effect.provide(Files.readText(last), MemoryFs.layer(fixture))) },
    peers: [{ name: "memfs", run: () => Volume.fromJSON(fixture).readFileSync(last, "utf8") }],
    outcome: (text) => text,
    rounds: 5,
  })

  const runtime = ManagedRuntime.make(MemoryFs.layer(fixture))
  const volume = createFsFromVolume(Volume.fromJSON(fixture))

  // Both are asynchronous interfaces, as the code under test would use.
  const readAll = async (): Promise<ReadonlyArray<unknown>> => {
    const texts = []
    for (const file of files) texts.push(await volume.promises.readFile(file, "utf8"))
    return texts
  }
  yield race<ReadonlyArray<unknown>>({
    work: "MemoryFs: read",
    target: 0.5,
    ours: { name, run: () => runtime.runPromise(Effect.forEach(files, (file) => Files.readText(file))) },
    peers: [{ name: "memfs", run: readAll }],
    outcome: (texts) => texts,
    rounds: 5,
  })

  yield race<ReadonlyArray<string>>({
    work: "MemoryFs: walk",
    target: 0.2,
    ours: {
      name,
      run: () => runtime.runPromise(Effect.map(Stream.runCollect(Walker.files("/app")), Chunk.toReadonlyArray)),
    },
    peers: [
      {
        name: "memfs",
        run: () => new fdir({ fs: volume as unknown as FSLike }).withFullPaths().crawl("/app").withPromise(),
      },
    ],
    outcome: (found) => found.toSorted(),
    rounds: 9,
  })
  await runtime.dispose()

  const few = filePaths(20)
  const small = fixtureOf(few)
  const tests = Array.from({ length: 100 })
  const inTemporaryDirectory = (): string => {
    const root = writeTree(mkdtempSync(join(scratch, "test-")), few)
    const text = readFileSync(join(root, few[0]), "utf8")
    rmSync(root, { recursive: true })
    return text
  }
  const test = (): Effect.Effect<string, unknown> =>
    Effect.provide(Files.readText(`/app/${few[0]}`), MemoryFs.layer(small))
  yield race({
    work: "MemoryFs: 100 fresh layers of 20 files",
    target: 0.2,
    ours: { name, run: () => Effect.runPromise(Effect.forEach(tests, test)) },
    peers: [{ name: "a temporary directory", run: () => tests.map(inTemporaryDirectory) }],
    outcome: (texts) => texts,
  })
}

export const groups: Groups = { memory }
