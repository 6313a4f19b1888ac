/** The JavaScript of a build, one file for each source file, so that a bundler can take or leave each module. */
import { join } from "node:path"
import type { Options } from "tsup"
import { entries, sourceOf } from "./entries.js"
import { mapSpecifiers, markPure } from "./rewrite.js"
import {
  type Format,
  installedName,
  link,
  onlyInThisVersion,
  outputOf,
  reachable,
  readSource,
  signposts,
  type Target,
} from "./target.js"
import { isVendored, vendored } from "./vendor.js"

/** The TypeScript text of each output. */
const prepare = (target: Target, format: Format): ReadonlyMap<string, string> => {
  const signpost = signposts[target.version]
  const checkVersion = sourceOf(`seam-${target.version}`, "checkVersion.ts")
  const texts = new Map<string, string>()
  for (const source of [checkVersion, ...reachable(target, readSource)]) {
    const output = outputOf(target, source)
    const text = mapSpecifiers(isVendored(source) ? vendored(source) : markPure(readSource(source)), (specifier) => {
      const found = target.find(specifier, source)
      if (found) return link(output, outputOf(target, found), format)
      const name = installedName(target, specifier)
      // CommonJS runs the version check before it looks for the next module.
      if (format.name === "cjs" || output.startsWith(signpost) || !onlyInThisVersion(target, name)) return name
      const relay = `${signpost}/peer/${name.replace("@effect/", "")}`
      texts.set(relay, `export * from "${name}"`)
      return link(output, relay, format)
    })
    const isEntry = entries.some((entry) => entry.source === source)
    texts.set(output, isEntry ? `import "${link(output, outputOf(target, checkVersion), format)}"\n${text}` : text)
  }
  return texts
}

export const codeOptions = (target: Target, format: Format): Options => {
  const texts = prepare(target, format)
  return {
    // tsup wants entries that exist. The real ones are set below, and read by the plugin.
    entry: [join("packages", "entries", "src", "index.ts")],
    outDir: target.directory,
    format: format.name,
    target: "es2022",
    bundle: false,
    splitting: false,
    removeNodeProtocol: false,
    silent: true,
    esbuildOptions: (options) => {
      options.entryPoints = [...texts.keys()].map((output) => ({ in: output, out: output }))
      options.tsconfigRaw = { compilerOptions: { verbatimModuleSyntax: true, alwaysStrict: format.name === "cjs" } }
      delete options.tsconfig
      // Its one use is as the argument of `createRequire`, which takes either.
      if (format.name === "cjs") options.define = { ...options.define, "import.meta.url": "__filename" }
      // With no format to convert to, `export * as Path` stays as it is written.
      if (format.name === "esm") delete options.format
    },
    noExternal: [/./],
    esbuildPlugins: [
      {
        name: "prepared",
        setup: (build) => {
          build.onResolve({ filter: /./ }, ({ path }) => ({ path, namespace: "prepared" }))
          build.onLoad({ filter: /./, namespace: "prepared" }, ({ path }) => ({
            contents: texts.get(path)!,
            loader: "ts",
          }))
        },
      },
    ],
    plugins: [
      {
        name: "plain-require",
        // The wrapper copies every export of a module for each importer, only to add a default that nothing here uses.
        renderChunk: (code) => ({ code: code.replace(/__toESM\((require\("(?!node:)[^"]+"\))\)/g, "$1") }),
      },
    ],
  }
}
