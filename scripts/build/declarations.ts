/** The types of a build, as tsc emits them: with their doc comments, and under the names that the source gives. */
import { mkdirSync, writeFileSync } from "node:fs"
import { dirname, join, resolve } from "node:path"
import ts from "typescript"
import { mapSpecifiers } from "./rewrite.js"
import { formats, installedName, link, outputOf, reachable, readSource, type Target } from "./target.js"

const emit = (target: Target): ReadonlyMap<string, string> => {
  // `npm run check` does the checking, so that an install from git need not wait for it.
  const options = { ...target.options, noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true }
  const program = ts.createProgram([...reachable(target, readSource)], options)
  const texts = new Map<string, string>()
  const { diagnostics } = program.emit(undefined, (file, text) =>
    texts.set(resolve(file.replace(/\.d\.ts$/, ".ts")), text),
  )
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)))
  return texts
}

/** Repeats the comment that heads a module on the barrel's `export * as Path`, where an editor looks for it. */
const describeNamespaces = (text: string, find: (specifier: string) => string | undefined): string =>
  text.replace(/^export \* as \w+ from "(.*)"/gm, (line, specifier) => {
    const source = find(specifier)
    const head = source && /^\/\*\*[^]*?(?=\s\*\s+\* @module)/.exec(readSource(source))
    return head ? `${head[0]} */\n${line}` : line
  })

/** tsc drops the import of a module that is only augmented. Ours would then merge before vitest's own, and be lost. */
const importAugmented = (text: string): string => text.replace(/^declare module (".*") \{/gm, "import $1;\n$&")

export const writeDeclarations = (target: Target): void => {
  const texts = emit(target)
  // An import that tsc wrote itself means Effect's own module, even if the seam has an unused one of that name.
  const find: Target["find"] = (specifier, importer) => {
    const found = target.find(specifier, importer)
    return found && texts.has(found) ? found : undefined
  }
  for (const source of reachable({ ...target, find }, (source) => texts.get(source)!)) {
    const output = outputOf(target, source)
    const described = describeNamespaces(importAugmented(texts.get(source)!), (specifier) => find(specifier, source))
    mkdirSync(dirname(join(target.directory, output)), { recursive: true })
    for (const format of formats) {
      const text = mapSpecifiers(described, (specifier) => {
        const found = find(specifier, source)
        return found ? link(output, outputOf(target, found), format) : installedName(target, specifier)
      })
      writeFileSync(join(target.directory, output + format.types), text)
    }
  }
}
