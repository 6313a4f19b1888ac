/** What a file of `work/` exports as `groups`, and what its groups share. */
import { existsSync, mkdtempSync, realpathSync, rmSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { fileURLToPath } from "node:url"
import type { Result } from "./race.js"
import { filePaths, writeTree } from "./trees.js"

/** A figure that is no ratio to a peer. */
export type Finding = readonly [what: string, figure: string]

/** Each group by the name that the command line knows it by. */
export type Groups = Readonly<Record<string, () => AsyncIterable<Result | Finding>>>

export const checkout: string = fileURLToPath(new URL("../../../", import.meta.url))

/** A real tree. */
export const modules: string = realpathSync(join(checkout, "node_modules"))

/** A directory that is removed when the group ends. */
export const scratch: string = realpathSync(mkdtempSync(join(tmpdir(), "pathkit-bench-")))
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }))
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(130))

/** The relative paths of the generated tree. */
export const names: ReadonlyArray<string> = filePaths(50_000)

const generated = join(process.env.PATHKIT_BENCH_SHARED ?? scratch, "tree")

/** The generated tree, which no group may change. It is written when first asked for. */
export const tree = (): string => (existsSync(generated) ? generated : writeTree(generated, names))
