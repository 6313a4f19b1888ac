import * as Effect from "effect/Effect"
import { readFileSync } from "node:fs"
import { fileURLToPath } from "node:url"
import ts from "typescript"
import { expect, it } from "vitest"
import { makeTarget } from "../../../scripts/build/target.js"

it("the compiler says in words what is wrong with a path of another kind", () => {
  const version = "forkChild" in Effect ? "v4" : "v3"
  const file = fileURLToPath(new URL("./misuse.ts", import.meta.url))
  const { options } = makeTarget(version)
  // Users have this setting either way, so each version tries one.
  const program = ts.createProgram([file], { ...options, exactOptionalPropertyTypes: version === "v3" })
  const source = program.getSourceFile(file)!
  const said = new Map(
    program
      .getSemanticDiagnostics(source)
      .map(({ messageText, start }) => [
        source.getLineAndCharacterOfPosition(start!).line,
        ts.flattenDiagnosticMessageText(messageText, "\n"),
      ]),
  )
  for (const [index, line] of readFileSync(file, "utf8").split("\n").entries()) {
    const words = line.split(" // ")[1]
    if (words === undefined) expect.soft(said.get(index), line).toBeUndefined()
    else expect.soft(said.get(index) ?? "", line).toContain(words)
    expect.soft(said.get(index) ?? "", line).not.toContain("to type 'undefined'")
  }
})
