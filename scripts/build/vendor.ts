/**
 * A file in a `vendor` folder is built with the libraries that it imports inside it. They are ES modules that ask for a
 * late Node 20, and this way they load from CommonJS too, on any.
 */
import { buildSync } from "esbuild"
import { readFileSync } from "node:fs"
import { basename, dirname, join } from "node:path"
import { root } from "./entries.js"

export const isVendored = (source: string): boolean => basename(dirname(source)) === "vendor"

/** One ES module that imports nothing, under the licences of what it holds. */
export const vendored = (source: string): string => {
  const { metafile, outputFiles } = buildSync({
    entryPoints: [source],
    absWorkingDir: root,
    bundle: true,
    format: "esm",
    platform: "neutral",
    target: "es2022",
    // Off Node, @exodus/bytes trusts the runtime's decoders. This build runs on Node too, whose decoders are wrong.
    // It takes a Buffer for a sign of a TextDecoder, so it is shown a runtime with neither.
    define: { globalThis: "{}" },
    legalComments: "none",
    metafile: true,
    write: false,
  })
  const folders = Object.keys(metafile.inputs).flatMap((file) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? [])
  const licences = Array.from(new Set(folders), (folder) => {
    const read = (name: string): string => readFileSync(join(root, folder, name), "utf8")
    const { name, version } = JSON.parse(read("package.json")) as { name: string; version: string }
    return `/*! ${name} ${version}\n\n${read("LICENSE")}*/\n`
  })
  return licences.join("") + outputFiles[0].text
}
