import { rmSync } from "node:fs"
import { defineConfig } from "tsup"
import { codeOptions } from "./scripts/build/code.js"
import { writeDeclarations } from "./scripts/build/declarations.js"
import { versions } from "./scripts/build/entries.js"
import { formats, makeTarget } from "./scripts/build/target.js"

export default defineConfig(() =>
  versions.map(makeTarget).flatMap((target) => {
    rmSync(target.directory, { recursive: true, force: true })
    writeDeclarations(target)
    return formats.map((format) => codeOptions(target, format))
  }),
)
