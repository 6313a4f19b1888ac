/** The types of a build, as tsc emits them: with their doc comments, and under the names that the source gives. */
import { mkdirSync, writeFileSync } from "node:fs"
import { dirname, join, resolve } from "node:path"
import ts from "typescript"
import { entries } from "./entries.js"
import { mapSpecifiers } from "./rewrite.js"
import { formats, installedName, link, outputOf, reachable, type Target } from "./target.js"

const emit = (target: Target): ReadonlyMap<string, string> => {
  // `npm run check` does the checking, so that an install from git need not wait for it.
  const options = { ...target.options, noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true }
  const program = ts.createProgram(
    entries.map((entry) => entry.source),
    options,
  )
  const texts = new Map<string, string>()
  const { diagnostics } = program.emit(undefined, (file, text) =>
    texts.set(resolve(file.replace(/\.d\.ts$/, ".ts")), text),
  )
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)))
  return texts
}

export const writeDeclarations = (target: Target): void => {
  const texts = emit(target)
  for (const source of reachable(target, (source) => texts.get(source)!)) {
    const output = outputOf(target, source)
    mkdirSync(dirname(join(target.directory, output)), { recursive: true })
    for (const format of formats) {
      const text = mapSpecifiers(texts.get(source)!, (specifier) => {
        const found = target.find(specifier, source)
        return found ? link(output, outputOf(target, found), format) : installedName(target, specifier)
      })
      writeFileSync(join(target.directory, output + format.types), text)
    }
  }
}
