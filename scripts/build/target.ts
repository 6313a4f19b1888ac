/** One of the two builds: which source files it holds, where each goes, and what its imports become. */
import { readFileSync } from "node:fs"
import { createRequire } from "node:module"
import { dirname, join, posix, relative, resolve, sep } from "node:path"
import ts from "typescript"
import { entries, root, sourceOf, type Version } from "./entries.js"
import { mapSpecifiers } from "./rewrite.js"

export interface Format {
  readonly name: "esm" | "cjs"
  readonly code: string
  readonly types: string
}

export const formats: ReadonlyArray<Format> = [
  { name: "esm", code: ".js", types: ".d.ts" },
  { name: "cjs", code: ".cjs", types: ".d.cts" },
]

export interface Target {
  readonly version: Version
  readonly directory: string
  readonly options: ts.CompilerOptions
  /** The source file that `specifier` names, if it is one of ours. */
  readonly find: (specifier: string, importer: string) => string | undefined
}

const readOptions = (tsconfig: string): ts.CompilerOptions =>
  ts.parseJsonConfigFileContent(ts.readConfigFile(tsconfig, ts.sys.readFile).config, ts.sys, dirname(tsconfig)).options

export const makeTarget = (version: Version): Target => {
  const options = readOptions(join(root, version === "v3" ? "tsconfig.json" : "tsconfig.v4.json"))
  const cache = ts.createModuleResolutionCache(root, (name) => name, options)
  return {
    version,
    directory: join(root, "dist", version),
    options,
    find: (specifier, importer) => {
      const file = ts.resolveModuleName(specifier, importer, options, ts.sys, cache).resolvedModule?.resolvedFileName
      if (file && !relative(root, file).includes("node_modules")) return resolve(file)
      if (/^(\.|@pathkit\/)/.test(specifier)) throw new Error(`${importer}: ${specifier} is not a source file`)
      return undefined
    },
  }
}

export const readSource = (source: string): string => readFileSync(source, "utf8")

/** The entries, and every source file that their text leads to. */
export const reachable = (target: Target, textOf: (source: string) => string): ReadonlySet<string> => {
  const sources = new Set(entries.map((entry) => entry.source))
  for (const source of sources) {
    mapSpecifiers(textOf(source), (specifier) => {
      const found = target.find(specifier, source)
      if (found) sources.add(found)
      return specifier
    })
  }
  return sources
}

/**
 * An ES module that imports what the installed Effect lacks fails before any code runs, with an error that shows only
 * the importer's path. So such imports are all made from a folder whose path says what to do.
 */
export const signposts: Record<Version, string> = {
  v3: "internal/needs-effect-3-and-platform/on-effect-4-import/effect-pathkit/v4",
  v4: "internal/needs-effect-4/on-effect-3-import/effect-pathkit/without-v4",
}

/** Where a source file goes in the target's directory, without an extension. */
export const outputOf = (target: Target, source: string): string => {
  const entry = entries.find((entry) => entry.source === source)
  if (entry) return entry.name
  const [workspace, , ...rest] = relative(join(root, "packages"), source).replace(/\.ts$/, "").split(sep)
  if (!workspace.startsWith("seam-")) return posix.join("internal", workspace, ...rest)
  return posix.join(rest[0] === "checkVersion" ? "internal/seam" : signposts[target.version], ...rest)
}

/** The name that a user's installation has for a module of a peer. */
export const installedName = (target: Target, specifier: string): string =>
  target.version === "v4" ? specifier.replace(/^(effect4|@effect\/platform)(?=\/|$)/, "effect") : specifier

/** Whether a module of Effect would not be found where the other version is installed. */
export const onlyInThisVersion = (target: Target, name: string): boolean => {
  if (!name.startsWith("effect/")) return name.startsWith("@effect/")
  try {
    createRequire(sourceOf(target.version === "v3" ? "seam-v4" : "seam-v3", "index.ts")).resolve(name)
    return false
  } catch {
    return true
  }
}

/** The specifier by which one output imports another. */
export const link = (from: string, to: string, format: Format): string =>
  `./${posix.relative(posix.dirname(from), to)}${format.code}`.replace(/^\.\/(?=\.\.\/)/, "")
