/** `npm run api:check` compares the built package with the record in `api/`; `npm run api:update` rewrites that. */
import { spawnSync } from "node:child_process"
import { mkdirSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { format, resolveConfig } from "prettier"
import { root } from "../build/entries.js"
import { type Surface, surfaceOf } from "./surface.js"

const style = { ...(await resolveConfig(join(root, "package.json"))), parser: "typescript", filepath: "api.d.ts" }

const render = async (title: string, introduction: string, surface: Surface): Promise<string> => {
  const parts = [`# ${title}`, `Written by \`npm run api:update\`. ${introduction}`]
  for (const [heading, declarations] of surface) {
    if (declarations.length === 0) continue
    parts.push(`## ${heading}`, `\`\`\`ts\n${await format(declarations.join("\n\n"), style)}\`\`\``)
  }
  return `${parts.join("\n\n")}\n`
}

const differences = (before: Surface, after: Surface): Surface =>
  new Map(
    [...after].map(([heading, declarations]) => {
      const old = before.get(heading) ?? []
      const gone = old.filter((text) => !declarations.includes(text)).map((text) => text.replace(/^/gm, "// "))
      return [
        heading.replace("effect-pathkit", "effect-pathkit/v4"),
        [...gone, ...declarations.filter((text) => !old.includes(text))],
      ]
    }),
  )

const v3 = surfaceOf("v3")
const reports = {
  "effect-3.md": await render("The public API", "It lists every export of every entry, on Effect 3.", v3),
  "effect-4.md": await render(
    "The public API on Effect 4",
    "The `/v4` entries declare what [effect-3.md](effect-3.md) lists, in Effect 4's types:\n" +
      "read `Result` for `Either`. Below are the declarations that differ further, after Effect 3's as comments.",
    differences(v3, surfaceOf("v4")),
  ),
}

for (const [name, report] of Object.entries(reports)) {
  const file = join(root, "api", name)
  if (process.argv.includes("--update")) {
    mkdirSync(join(root, "api"), { recursive: true })
    writeFileSync(file, report)
  } else if (spawnSync("diff", ["-u", file, "-"], { input: report, stdio: ["pipe", 1, 2] }).status !== 0) {
    console.error(`The public API is not what api/${name} records. If that is meant, run npm run api:update.`)
    process.exitCode = 1
  }
}
