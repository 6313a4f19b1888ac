import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs"
import { basename, join } from "node:path"
import { describe, expect, inject, it } from "vitest"
import { root, versions } from "../build/entries.js"
import { codeFor, snippetsIn } from "../docs/snippets.js"
import { place } from "../package/install.js"
import type { Outcome } from "./programs/suite.js"
import { inPrefix, node } from "./wine.js"

const scratch = inject("scratch")
const programs = join(root, "scripts/windows/programs")

const onWindows = (cwd: string, file: string) => inPrefix(join(scratch, "wine"), cwd, "wine", node, file)

describe.each(versions)("Windows' Node under Wine, on Effect %s", async (version) => {
  const app = join(scratch, version)
  for (const file of readdirSync(programs)) {
    const code = readFileSync(join(programs, file), "utf8")
      .replace(/(from "\.\/\w+)\.js"/g, '$1.mjs"')
      .replaceAll('"effect-pathkit', version === "v4" ? '"effect-pathkit/v4' : "$&")
      .replace("/NodeCommandExecutor", version === "v4" ? "/NodeChildProcessSpawner" : "$&")
    place(app, basename(file, ".ts"), code, "import")
  }

  await onWindows(app, "all.mjs")
  const outcomes: ReadonlyArray<Outcome> = JSON.parse(readFileSync(join(app, "outcomes.json"), "utf8"))
  for (const { failure, name, skipped } of outcomes) {
    it.skipIf(skipped)(skipped ? `${name} (${skipped})` : name, () => expect(failure).toBeUndefined())
  }

  it("runs the README's program", async () => {
    const cwd = mkdtempSync(join(app, "readme-"))
    writeFileSync(join(cwd, "a.md"), "TODO")
    writeFileSync(join(cwd, "b.md"), "done")
    place(cwd, "main", codeFor(snippetsIn(join(root, "README.md"))[0], version), "import")
    expect((await onWindows(cwd, "main.mjs")).match(/\w+\.md/g)).toEqual(["a.md"])
  })
})
