/** Applications in new folders, as users would make them. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import ts from "typescript"
import { root, type Version } from "../build/entries.js"
import { attempt } from "../run.js"

/** A dependency at the version in the lock file, so that a new release elsewhere cannot fail a check. */
export const locked = (name: string, workspace = ""): string => {
  const { packages } = JSON.parse(readFileSync(join(root, "package-lock.json"), "utf8"))
  return `${name}@${packages[`${workspace}node_modules/${name}`].version}`
}

/** Gives npm's warnings. */
export const install = async (app: string, version: Version, ...packages: ReadonlyArray<string>): Promise<string> => {
  const peers =
    version === "v3" ? [locked("effect"), locked("@effect/platform")] : [locked("effect", "packages/seam-v4/")]
  mkdirSync(app)
  writeFileSync(join(app, "package.json"), '{ "private": true }')
  const flags = ["--strict-peer-deps", "--prefer-offline", "--no-audit", "--no-fund"]
  const { ok, stderr } = await attempt(app, "npm", "install", ...flags, ...peers, ...packages)
  if (!ok) throw new Error(`npm install failed in ${app}\n${stderr}`)
  return stderr
}

/** The text of one of `programs/`, importing the entries for `version`. */
export const program = (name: string, version: Version): string =>
  readFileSync(join(root, "scripts/package/programs", `${name}.ts`), "utf8").replaceAll(
    '"effect-pathkit',
    version === "v4" ? '"effect-pathkit/v4' : "$&",
  )

export const loaders = ["import", "require"] as const

/** Writes TypeScript into `app` as JavaScript that loads its imports by `loader`, and gives the file's path. */
export const place = (app: string, name: string, code: string, loader: (typeof loaders)[number]): string => {
  const module = loader === "import" ? ts.ModuleKind.ESNext : ts.ModuleKind.CommonJS
  const file = join(app, `${name}.${loader === "import" ? "mjs" : "cjs"}`)
  writeFileSync(file, ts.transpile(code, { module, target: ts.ScriptTarget.ES2022 }))
  return file
}
