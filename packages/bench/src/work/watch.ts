/** `Walker.watch` against chokidar, on the generated tree. */
import chokidar from "chokidar"
import { Effect, Fiber, Stream } from "effect"
import { Walker } from "effect-pathkit"
import { NodeFs } from "effect-pathkit/node"
import { writeFileSync } from "node:fs"
import { join } from "node:path"
import { type Groups, names, scratch, tree } from "../group.js"
import { median, race, timed } from "../race.js"
import { filePaths, writeTree } from "../trees.js"

/** A watch that has told of all that is there. */
interface Ready {
  readonly files: number
  readonly close: () => Promise<unknown>
}

const ours = (root: string, onChange = (): void => {}): Promise<Ready> =>
  new Promise((resolve) => {
    const batches = Stream.runForEach(Walker.watch(root), (changes) =>
      Effect.sync(() => {
        onChange()
        const files = changes.filter(({ entry }) => entry.type === "File").length
        resolve({ files, close: () => Effect.runPromise(Fiber.interrupt(fiber)) })
      }),
    )
    const fiber = Effect.runFork(Effect.provide(batches, NodeFs.layer))
  })

const theirs = (root: string): Promise<Ready> =>
  new Promise((resolve) => {
    let files = 0
    const watcher = chokidar.watch(root)
    watcher.on("add", () => files++).on("ready", () => resolve({ files, close: () => watcher.close() }))
  })

const heap = async (): Promise<number> => {
  await new Promise((resolve) => setTimeout(resolve, 500))
  globalThis.gc?.()
  return process.memoryUsage().heapUsed / 2 ** 20
}

const heapOf = async (start: (root: string) => Promise<Ready>): Promise<number> => {
  const root = tree()
  const before = await heap()
  const { close } = await start(root)
  const held = (await heap()) - before
  await close()
  return held
}

/** The median milliseconds from a write to its batch, beyond the 50 of `settle`. */
const delay = async (paths: ReadonlyArray<string>): Promise<string> => {
  const root = writeTree(join(scratch, `watched-${paths.length}`), paths)
  let heard = (): void => {}
  const { close } = await ours(root, () => heard())
  const times: Array<number> = []
  for (const path of paths.slice(-15)) {
    const change = (): Promise<void> =>
      new Promise((resolve) => ((heard = resolve), writeFileSync(join(root, path), "")))
    times.push((await timed(change)) - 50)
  }
  await close()
  return `${median(times).toFixed(1)} ms among ${paths.length} files`
}

export const groups: Groups = {
  async *watch() {
    // What chokidar leaves behind is collected late, so it must not run before these.
    yield [
      "a change is reported after settle and (at most 20 ms)",
      `${await delay(filePaths(500))}; ${await delay(names)}`,
    ]
    const [mine, peer] = [await heapOf(ours), await heapOf(theirs)]
    const held = `${mine.toFixed(0)} MB, and chokidar ${peer.toFixed(0)} MB`
    yield ["the heap of a watch (at most 0.50)", `${(mine / peer).toFixed(2)}: ${held}`]
    let open: Ready | undefined
    const contender = (name: string, start: (root: string) => Promise<Ready>) => ({
      name,
      before: () => open?.close(),
      run: async () => (open = await start(tree())).files,
    })
    yield race({
      work: "a watch is ready",
      target: 0.33,
      ours: contender("effect-pathkit", ours),
      peers: [contender("chokidar", theirs)],
      outcome: (files) => files,
      rounds: 3,
    })
    await open?.close()
  },
}
