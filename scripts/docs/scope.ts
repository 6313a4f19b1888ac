/** The imports that an `@example` leaves out. */
import ts from "typescript"
import { barrels, matchers, specifierOf } from "../build/entries.js"

const exportsOf = async (specifier: string): Promise<Array<[string, string]>> =>
  Object.keys(await import(specifier))
    .filter((name) => !(name in globalThis))
    .map((name) => [name, specifier])

/** Where each name comes from. Ours come last, so `Path` is ours; `String` and `Array` stay JavaScript's. */
export const loadScope = async (): Promise<ReadonlyMap<string, string>> => {
  const specifiers = ["effect", ...barrels.map((entry) => specifierOf(entry, "v3"))]
  return new Map([
    ...["describe", "expect", "it"].map((name): [string, string] => [name, "@effect/vitest"]),
    ...(await Promise.all(specifiers.map(exportsOf))).flat(),
  ])
}

const freeNames = (code: string): ReadonlyArray<string> => {
  const used = new Set<string>()
  const declared = new Set<string>()
  const visit = (node: ts.Node): void => {
    if (ts.isIdentifier(node)) {
      const { parent } = node
      const isName = "name" in parent && parent.name === node && !ts.isShorthandPropertyAssignment(parent)
      if (!isName) used.add(node.text)
      else if (ts.isVariableDeclaration(parent) || ts.isImportSpecifier(parent) || ts.isStatement(parent)) {
        declared.add(node.text)
      }
    }
    ts.forEachChild(node, visit)
  }
  visit(ts.createSourceFile("example.ts", code, ts.ScriptTarget.Latest, true))
  return [...used].filter((name) => !declared.has(name))
}

/** `code` with its imports, which take no line of their own. */
export const withImports = (code: string, scope: ReadonlyMap<string, string>): string => {
  const names = freeNames(code).filter((name) => scope.has(name))
  const imports = names.map((name) => `import { ${name} } from "${scope.get(name)}";`)
  if (names.includes("expect")) imports.push(`import "${specifierOf(matchers, "v3")}";`)
  return imports.join(" ") + code
}
