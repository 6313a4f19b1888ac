import { readdirSync } from "node:fs"
import { fileURLToPath } from "node:url"
import type { Alias } from "vite"
import type { TestProjectInlineConfiguration } from "vitest/config"
import { entries, specifierOf } from "./scripts/build/entries.js"
import { workspaces } from "./scripts/workspaces.js"

const at = (path: string): string => fileURLToPath(new URL(`./packages/${path}`, import.meta.url))

const effect4 = at("seam-v4/node_modules/effect/dist")
const renamed = readdirSync(at("seam-v4/src/effect")).map((file) => file.replace(".ts", ""))

const testTimeout = 60_000

const seam = (version: string): Array<Alias> => [
  { find: /^@pathkit\/seam\/(.*)$/, replacement: at(`seam-${version}/src/$1.ts`) },
  { find: /^@pathkit\/harness\/version\/(.*)$/, replacement: at(`harness/src/${version}/$1.ts`) },
]

const project = (name: string, tsconfig: string, alias: Array<Alias>): TestProjectInlineConfiguration => ({
  resolve: { alias: [...seam(name), ...alias] },
  test: {
    name,
    include: [`packages/{${workspaces.join()}}/test/**/*.test.ts`],
    testTimeout,
    // vitest does not hand its `--typecheck` on to projects.
    typecheck: { enabled: process.argv.includes("--typecheck"), include: ["packages/*/test/**/*.test-d.ts"], tsconfig },
  },
})

/** The examples import the package by name. Here that means its source, so that `npm test` needs no build. */
const examples: TestProjectInlineConfiguration = {
  resolve: {
    alias: [
      ...entries.map((entry) => ({ find: new RegExp(`^${specifierOf(entry, "v3")}$`), replacement: entry.source })),
      ...seam("v3"),
    ],
  },
  test: { name: "examples", include: ["packages/examples/test/**/*.test.ts"], testTimeout },
}

/** One suite, run on each version of Effect. The aliases mirror the `paths` of the two tsconfig files. */
export default [
  project("v3", "tsconfig.json", []),
  project("v4", "tsconfig.v4.json", [
    { find: /^effect$/, replacement: at("harness/src/v4/effect.ts") },
    { find: /^@effect\/vitest$/, replacement: at("harness/src/v4/vitest.ts") },
    { find: new RegExp(`^effect/(${renamed.join("|")})$`), replacement: at("seam-v4/src/effect/$1.ts") },
    { find: /^effect4$/, replacement: `${effect4}/index.js` },
    { find: /^(?:effect4?|@effect\/platform)\/(.*)$/, replacement: `${effect4}/$1.js` },
  ]),
  examples,
]
