import type { Random } from "@pathkit/harness/random"
import { temporaryDirectory } from "@pathkit/harness/temporaryDirectory"
import { Effect } from "effect"
import { mkdirSync, writeFileSync } from "node:fs"

/** How many seeds each judged test tries. Set `JUDGE_ROUNDS` for a long run. */
export const seeds: Array<number> = Array.from({ length: Number(process.env.JUDGE_ROUNDS ?? 2) }, (_, seed) => seed)

/** Judges block the event loop, so each round first gives it a turn: a long run would starve vitest's reports. */
export const judgedDirectory = Effect.delay(temporaryDirectory, 1)

export const some = <A>(random: Random, least: number, most: number, make: () => A): Array<A> =>
  Array.from({ length: least + random.int(most - least + 1) }, make)

/** Paths made of these characters, each directory before what it holds. No two differ only in case. */
export const randomTree = (random: Random, characters: ReadonlyArray<string>, width: number, depth: number) => {
  const paths: Array<string> = []
  const fill = (directory: string, width: number, depth: number) => {
    const names = some(random, width, width, () => some(random, 1, 3, () => random.pick(characters)).join(""))
    for (const name of new Map(names.map((name) => [name.toLowerCase(), name])).values()) {
      if (name === "." || name === "..") continue
      const isDirectory = depth > 0 && random.chance(name.length === 1 ? 0.6 : 0.15)
      paths.push(directory + name + (isDirectory ? "/" : ""))
      if (isDirectory) fill(`${directory}${name}/`, Math.ceil(width / 3) + 1, depth - 1)
    }
  }
  fill("", width, depth)
  return paths
}

export const writeTree = (root: string, paths: ReadonlyArray<string>): void => {
  for (const path of paths) {
    if (path.endsWith("/")) mkdirSync(root + path, { recursive: true })
    else writeFileSync(root + path, "")
  }
}
