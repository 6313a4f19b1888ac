/** The generated trees that the contenders work on. */
import { mkdirSync, writeFileSync } from "node:fs"
import { dirname, join } from "node:path"

const extensions = ["js", "ts", "json", "js", "md", "d.ts", "log", "js.map"]
const kinds = ["src", "lib", "test", "dist", "docs", "util"]

/** Relative paths of `count` files, 25 to every 3 directories, in a tree where each directory has six others. */
export const filePaths = (count: number): ReadonlyArray<string> => {
  const directories = [""]
  for (let index = 1; index < (count * 3) / 25; index++) {
    directories.push(`${directories[Math.floor((index - 1) / kinds.length)]}${kinds[(index - 1) % kinds.length]}/`)
  }
  return Array.from({ length: count }, (_, index) => {
    const turn = Math.floor(index / directories.length)
    return `${directories[index % directories.length]}file-${index}.${extensions[(index + turn * 3) % extensions.length]}`
  }).sort()
}

export const contentsOf = (path: string): string => `// ${path}\n`.repeat(8)

export const writeTree = (root: string, paths: ReadonlyArray<string>, contents = contentsOf): string => {
  for (const directory of new Set(paths.map(dirname))) mkdirSync(join(root, directory), { recursive: true })
  for (const path of paths) writeFileSync(join(root, path), contents(path))
  return root
}
