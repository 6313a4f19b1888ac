import { mkdtempSync } from "node:fs"
import { join } from "node:path"
import { describe, expect, inject, it } from "vitest"
import { root, versions } from "../build/entries.js"
import { outputFault, snippetsIn, versionOf } from "../docs/snippets.js"
import { run } from "../run.js"
import { place, program } from "./install.js"

const scratch = inject("scratch")

const runtimes = [
  { name: "Node 20", variable: "PATHKIT_NODE_20", release: /^v20\./ },
  { name: "Node 24", variable: "PATHKIT_NODE_24", release: /^v24\./ },
  { name: "Bun", variable: "PATHKIT_BUN", release: /^\d+\./ },
]

for (const { name, variable, release } of runtimes) {
  const runtime = process.env[variable] ?? ""

  describe.skipIf(!runtime)(`the ${name} that ${variable} names`, () => {
    it("is that runtime", async () => {
      expect(await run(scratch, runtime, "--version")).toMatch(release)
    })

    describe.each(versions)("on Effect %s", (version) => {
      it.each(["disk", "memory"])("passes the conformance suite on %s", async (backEnd) => {
        const app = join(scratch, version)
        const file = place(app, "conformance", program("conformance", version), "import")
        const { passed, failed } = JSON.parse(await run(app, runtime, file, backEnd))
        expect(failed).toEqual([])
        expect(passed).toBeGreaterThan(0)
      })
    })

    it("runs the README's first example", async () => {
      const [snippet] = snippetsIn(join(root, "README.md"))
      const cwd = mkdtempSync(join(scratch, versionOf(snippet), "readme-"))
      const printed = await run(cwd, runtime, place(cwd, "main", snippet.code, "import"))
      expect(outputFault(snippet, printed)).toBeUndefined()
    })
  })
}
