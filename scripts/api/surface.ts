/** Reads the public API of a build from its declaration files. */
import { join, relative } from "node:path"
import ts from "typescript"
import { barrels, entries, root, specifierOf, type Version } from "../build/entries.js"
import { makeTarget } from "../build/target.js"

/** For each heading, its declarations without their comments. */
export type Surface = ReadonlyMap<string, ReadonlyArray<string>>

const printer = ts.createPrinter({ removeComments: true })

const print = (declaration: ts.Node): string =>
  (ts.isVariableDeclaration(declaration) ? "const " : "") +
  printer
    .printNode(ts.EmitHint.Unspecified, declaration, declaration.getSourceFile())
    .replace(/^(export )?(declare )?/, "")
    .replace(/import\("\.[^"]*"\)\./g, "")

const withoutProse = (literal: string): string => (literal.includes(" ") ? "string" : literal)

const isTopLevel = (node: ts.Node): boolean =>
  ts.isVariableDeclaration(node) || (!ts.isSourceFile(node) && ts.isSourceFile(node.parent))

export const surfaceOf = (version: Version): Surface => {
  const { directory, options } = makeTarget(version)
  const fileOf = (name: string) => join(directory, `${name}.d.ts`)
  const paths = version === "v4" ? { "effect/*": [join(root, "packages/seam-v4/node_modules/effect/dist/*.d.ts")] } : {}
  const program = ts.createProgram(
    entries.map(({ name }) => fileOf(name)),
    { ...options, paths },
  )
  const checker = program.getTypeChecker()
  const resolved = (symbol: ts.Symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol
  const declarationsOf = (symbol: ts.Symbol) =>
    (resolved(symbol).declarations ?? []).filter(
      (node) => isTopLevel(node) && !relative(directory, node.getSourceFile().fileName).startsWith(".."),
    )

  const surface = new Map<string, ReadonlyArray<string>>()
  const seen = new Set<ts.Node>()
  for (const entry of entries) {
    const source = program.getSourceFile(fileOf(entry.name))
    if (!source) throw new Error(`${fileOf(entry.name)} is missing: run npm run build`)
    const exported = checker
      .getExportsOfModule(checker.getSymbolAtLocation(source)!)
      .sort((a, b) => (a.name < b.name ? -1 : 1))
    const describe = (symbol: ts.Symbol): Array<string> => {
      const declarations = declarationsOf(symbol)
      for (const declaration of declarations) seen.add(declaration)
      const isRenamed = declarations.length === 0 || resolved(symbol).name !== symbol.name
      return [...(isRenamed ? [`export { ${resolved(symbol).name} as ${symbol.name} }`] : []), ...declarations.map(print)]
    }
    const augmentations = source.statements.filter(
      (node) => ts.isModuleDeclaration(node) && ts.isStringLiteral(node.name),
    )
    for (const augmentation of augmentations) seen.add(augmentation)
    surface.set(
      specifierOf(entry, "v3"),
      barrels.includes(entry)
        ? [`export { ${exported.map(({ name }) => name).join(", ")} }`]
        : [...exported.flatMap(describe), ...augmentations.map(print)],
    )
  }

  // A change to a type that a signature only mentions is a change to the API too.
  const exportedCount = seen.size
  const visit = (node: ts.Node): void => {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node)
    if (symbol) for (const declaration of declarationsOf(symbol)) seen.add(declaration)
    ts.forEachChild(node, visit)
  }
  for (const declaration of seen) visit(declaration)
  const mentioned = [...seen]
    .slice(exportedCount)
    .map(print)
    // Neither the base that tsc invents for an error class nor the wording in a table of messages is ours to keep.
    .filter((text) => !/^const \w+_base:/.test(text))
    .map((text) => (text.startsWith("const ") ? text.replace(/"(\\.|[^"])*"/g, withoutProse) : text))
  return surface.set("Mentioned above, but not exported", mentioned.sort())
}
