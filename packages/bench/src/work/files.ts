import { Effect } from "effect"
import { Files } from "effect-pathkit"
import { cpSync, existsSync, readdirSync, rmSync } from "node:fs"
import { cp, rm } from "node:fs/promises"
import { join } from "node:path"
import { type Groups, scratch } from "../group.js"
import { onDisk } from "../onDisk.js"
import { race, type Result } from "../race.js"
import { filePaths, writeTree } from "../trees.js"
import { readEach } from "./asking.js"

const concurrency = 16

async function* files(): AsyncGenerator<Result> {
  const paths = filePaths(5000)
  const source = writeTree(join(scratch, "source"), paths)
  const copy = join(scratch, "copy")
  const all = paths.map((path) => join(source, path))
  const name = "effect-pathkit"

  yield race({
    work: "read 5,000 small files",
    target: 1.1,
    ours: { name, run: () => onDisk(Effect.forEach(all, (file) => Files.readText(file), { concurrency })) },
    peers: [{ name: "readFile", run: () => readEach(all, (text) => text) }],
    outcome: (texts) => texts,
  })

  const clear = (): void => rmSync(copy, { recursive: true, force: true })
  yield race({
    work: "copy a tree",
    target: 1,
    ours: { name, before: clear, run: () => onDisk(Files.copy(source, copy)) },
    peers: [{ name: "cp", before: clear, run: () => cp(source, copy, { recursive: true }) }],
    outcome: () => readdirSync(copy, { recursive: true }).sort(),
    rounds: 5,
  })

  const fill = (): void => cpSync(source, copy, { recursive: true })
  yield race({
    work: "remove a tree",
    target: 1,
    ours: { name, before: fill, run: () => onDisk(Files.remove(copy, { recursive: true })) },
    peers: [{ name: "rm", before: fill, run: () => rm(copy, { recursive: true }) }],
    outcome: () => existsSync(copy),
    rounds: 7,
  })
}

export const groups: Groups = { files }
