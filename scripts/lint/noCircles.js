import { existsSync, readFileSync } from "node:fs"
import { basename, dirname, resolve } from "node:path"
import ts from "typescript"

// Imports between workspaces point one way, so a circle can only be made of relative ones.
const importsOf = (file, text = readFileSync(file, "utf8")) =>
  ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName, pos }) => ({ file: resolve(dirname(file), fileName.replace(/\.js$/, ".ts")), pos }))
    .filter(({ file }) => existsSync(file))

/** The files that lead from `from` to `to` by imports, if any do. */
const wayBetween = (from, to, seen) => {
  if (from === to) return [to]
  if (seen.has(from)) return undefined
  seen.add(from)
  for (const { file } of importsOf(from)) {
    const rest = wayBetween(file, to, seen)
    if (rest) return [from, ...rest]
  }
  return undefined
}

/** An ESLint rule: no file imports itself through others, not even for a type. */
export const noCircles = {
  create: ({ filename, report, sourceCode }) => ({
    Program: () => {
      const seen = new Set()
      for (const { file, pos } of importsOf(filename, sourceCode.text)) {
        const way = wayBetween(file, filename, seen)
        if (!way) continue
        const circle = [filename, ...way].map((file) => basename(file)).join(" → ")
        report({ loc: sourceCode.getLocFromIndex(pos), message: `These import each other: ${circle}.` })
      }
    },
  }),
}
