/** What the package offers. The build, the checks, the doc runner and the API report all read it from here. */
import { readdirSync } from "node:fs"
import { join } from "node:path"
import { fileURLToPath } from "node:url"
import { workspaces } from "../workspaces.js"

export const root: string = fileURLToPath(new URL("../..", import.meta.url))

export type Version = "v3" | "v4"

export const versions: ReadonlyArray<Version> = ["v3", "v4"]

export interface Entry {
  /** The name of its built file. */
  readonly name: string
  readonly source: string
}

export const sourceOf = (workspace: string, file = ""): string => join(root, "packages", workspace, "src", file)

/** The entries that gather modules as namespaces. */
export const barrels: ReadonlyArray<Entry> = ["index", "node", "memory", "s3", "testing"].map((name) => ({
  name,
  source: sourceOf("entries", `${name}.ts`),
}))

export const modules: ReadonlyArray<Entry> = workspaces
  .flatMap((workspace) =>
    readdirSync(sourceOf(workspace))
      .filter((file) => /^[A-Z]\w*\.ts$/.test(file))
      .map((file) => ({ name: file.slice(0, -".ts".length), source: sourceOf(workspace, file) })),
  )
  .sort((a, b) => (a.name < b.name ? -1 : 1))

export const matchers: Entry = { name: "vitest", source: sourceOf("testing", "vitest.ts") }

export const entries: ReadonlyArray<Entry> = [...barrels, matchers, ...modules]

/** What a user writes to import an entry. */
export const specifierOf = (entry: Entry, version: Version): string =>
  `effect-pathkit${version === "v4" ? "/v4" : ""}${entry.name === "index" ? "" : `/${entry.name}`}`
