import { mkdtempSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { describe, expect, inject, it } from "vitest"
import { root, versions } from "../build/entries.js"
import { codeFor, snippetsIn } from "../docs/snippets.js"
import { run } from "../run.js"
import { place, program } from "./install.js"

const scratch = inject("scratch")

// Deno treats paths differently when it has only some permissions.
const somePermissions = ["--allow-read", "--allow-write", "--allow-env", "--allow-sys"]

const runtimes = [
  { name: "Node 20", variable: "PATHKIT_NODE_20", release: /^v20\./ },
  { name: "Node 22", variable: "PATHKIT_NODE_22", release: /^v22\./ },
  { name: "Node 24", variable: "PATHKIT_NODE_24", release: /^v24\./ },
  { name: "Bun", variable: "PATHKIT_BUN", release: /^\d+\./ },
  { name: "Deno", variable: "PATHKIT_DENO", release: /^deno 2\./, flags: ["run", "--allow-all"] },
  { name: "restricted Deno", variable: "PATHKIT_DENO", release: /^deno 2\./, flags: ["run", ...somePermissions] },
]

process.env.DENO_NO_UPDATE_CHECK = "1"
process.env.DENO_DIR = join(scratch, "deno")

for (const { flags = [], name, variable, release } of runtimes) {
  const runtime = process.env[variable] ?? ""

  describe.skipIf(!runtime)(`the ${name} that ${variable} names`, () => {
    it("is that runtime", async () => {
      expect(await run(scratch, runtime, "--version")).toMatch(release)
    })

    describe.each(versions)("on Effect %s", (version) => {
      it.each(["disk", "memory"])("passes the conformance suite on %s", async (backEnd) => {
        const app = join(scratch, version)
        const file = place(app, "conformance", program("conformance", version), "import")
        const { passed, failed } = JSON.parse(await run(app, runtime, ...flags, file, backEnd))
        expect(failed).toEqual([])
        expect(passed).toBeGreaterThan(0)
      })

      it("runs the README's first example", async () => {
        const cwd = mkdtempSync(join(scratch, version, "readme-"))
        writeFileSync(join(cwd, "a.md"), "TODO")
        writeFileSync(join(cwd, "b.md"), "done")
        const file = place(cwd, "main", codeFor(snippetsIn(join(root, "README.md"))[0], version), "import")
        expect((await run(cwd, runtime, ...flags, file)).match(/\w+\.md/g)).toEqual(["a.md"])
      })
    })
  })
}
