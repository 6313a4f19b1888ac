/** Edits to the text of one module, on its way to `dist`. */
import ts from "typescript"

interface Edit {
  readonly start: number
  readonly end: number
  readonly text: string
}

const edit = (text: string, find: (node: ts.Node) => Edit | undefined): string => {
  const edits: Array<Edit> = []
  const visit = (node: ts.Node): void => {
    const found = find(node)
    if (found) edits.push(found)
    ts.forEachChild(node, visit)
  }
  visit(ts.createSourceFile("module.ts", text, ts.ScriptTarget.Latest, true))
  return edits
    .sort((a, b) => b.start - a.start)
    .reduce((result, { start, end, text }) => result.slice(0, start) + text + result.slice(end), text)
}

const isSpecifier = (node: ts.Node): node is ts.StringLiteral =>
  ts.isStringLiteral(node) &&
  (ts.isImportDeclaration(node.parent) ||
    ts.isExportDeclaration(node.parent) ||
    ts.isModuleDeclaration(node.parent) ||
    (ts.isLiteralTypeNode(node.parent) && ts.isImportTypeNode(node.parent.parent)) ||
    (ts.isCallExpression(node.parent) && node.parent.expression.kind === ts.SyntaxKind.ImportKeyword))

export const mapSpecifiers = (text: string, map: (specifier: string) => string): string =>
  edit(text, (node) =>
    isSpecifier(node) ? { start: node.getStart(), end: node.end, text: JSON.stringify(map(node.text)) } : undefined,
  )

const initializesTopLevel = (node: ts.Node): boolean => {
  const owner = ts.findAncestor(node, (above) => ts.isFunctionLike(above) || ts.isStatement(above))
  return !!owner && ts.isSourceFile(owner.parent) && (ts.isVariableStatement(owner) || ts.isClassDeclaration(owner))
}

/** Lets a bundler drop an unused `const join = dual(…)`, which it would otherwise keep for what the call might do. */
export const markPure = (text: string): string =>
  edit(text, (node) =>
    (ts.isCallExpression(node) || ts.isNewExpression(node)) && initializesTopLevel(node)
      ? { start: node.getStart(), end: node.getStart(), text: "/* @__PURE__ */ " }
      : undefined,
  )
