import ts from "typescript"

export interface TypeError {
  readonly file: string
  readonly line: number
  readonly message: string
}

/** What a strict user's compiler says of `files` and of the installed package's own declarations. */
export const typeErrors = (files: ReadonlyArray<string>, options: ts.CompilerOptions): ReadonlyArray<TypeError> => {
  const program = ts.createProgram(files, {
    strict: true,
    exactOptionalPropertyTypes: true,
    target: ts.ScriptTarget.ES2022,
    lib: ["lib.esnext.d.ts", "lib.dom.d.ts", "lib.dom.iterable.d.ts"],
    noEmit: true,
    ...options,
  })
  return program
    .getSourceFiles()
    .filter(({ fileName }) => files.includes(fileName) || fileName.includes("/node_modules/effect-pathkit/"))
    .flatMap((source) => ts.getPreEmitDiagnostics(program, source))
    .map(({ file, start, messageText }) => ({
      file: file?.fileName ?? files[0],
      line: (file?.getLineAndCharacterOfPosition(start ?? 0).line ?? 0) + 1,
      message: ts.flattenDiagnosticMessageText(messageText, "\n"),
    }))
}
