/** Finds the code in the manual and in doc comments. */
import { readdirSync, readFileSync } from "node:fs"
import { join } from "node:path"
import { root, sourceOf, type Version, versions } from "../build/entries.js"
import { workspaces } from "../workspaces.js"

export interface Snippet {
  readonly file: string
  /** The line of `file` on which `code` starts. */
  readonly line: number
  readonly code: string
  /** An `@example` has no imports of its own. */
  readonly bare: boolean
  /** What it must print, where the manual says. */
  readonly output?: string | undefined
}

const lineAt = (text: string, index: number): number => text.slice(0, index).split("\n").length

const blocksIn = (file: string, text: string): ReadonlyArray<Snippet> => {
  const fences = [...text.matchAll(/^( *)(`{3,})(.*)\n([^]*?)^\1\2 *$/gm)].map((match) => ({
    start: match.index,
    end: match.index + match[0].length,
    info: match[3].trim(),
    body: match[4].replace(new RegExp(`^${match[1]}`, "gm"), ""),
  }))
  return fences.flatMap((fence, index) => {
    const [previous, next] = [fences[index - 1], fences[index + 1]]
    const isCode = (candidate?: typeof fence) => /^(ts|typescript)\b/.test(candidate?.info ?? "")
    if (fence.info === "text output" && !isCode(previous)) {
      throw new Error(`${file}:${lineAt(text, fence.start)}: this output follows no ts block`)
    }
    if (!isCode(fence)) return []
    const output = next?.info === "text output" ? next.body : undefined
    return [{ file, line: lineAt(text, fence.start) + 1, code: fence.body, bare: false, output }]
  })
}

const examplesIn = (file: string, text: string): ReadonlyArray<Snippet> =>
  [...text.matchAll(/(?<=^ *\* )@example\b.*\n([^]*?)(?=^ *\* @[a-z]+\b|^ *\*\/)/gm)].map((match) => ({
    file,
    line: lineAt(text, match.index) + 1,
    code: match[1].replace(/^ *\* ?(```.*)?/gm, ""),
    bare: true,
  }))

export const snippetsIn = (file: string): ReadonlyArray<Snippet> =>
  (file.endsWith(".md") ? blocksIn : examplesIn)(file, readFileSync(file, "utf8"))

const filesUnder = (directory: string, extension: string): ReadonlyArray<string> =>
  readdirSync(directory, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(extension))
    .sort()
    .map((file) => join(directory, file))

export const documentedFiles = (): ReadonlyArray<string> => [
  join(root, "README.md"),
  join(root, "CHANGELOG.md"),
  ...filesUnder(join(root, "docs"), ".md"),
  ...workspaces.flatMap((workspace) => filesUnder(sourceOf(workspace), ".ts")),
]

/** Both, unless its first line is a comment that starts with `Effect 3` or `Effect 4`. */
export const versionsOf = ({ code }: Snippet): ReadonlyArray<Version> => {
  const named = /^\/\/ Effect ([34])\b/.exec(code)?.[1]
  return named ? [`v${named}` as Version] : versions
}

/** The name that a first line such as `// todos.mjs` gives a program, so that a later one can import it. */
export const nameOf = ({ code }: Snippet): string | undefined => /^\/\/ ([\w.]+)\.mjs\b/.exec(code)?.[1]

/** Its code, importing the entries for `version`. */
export const codeFor = ({ code }: Snippet, version: Version): string =>
  code.replace(/"effect-pathkit(?:\/v4)?(?=["/])/g, version === "v4" ? '"effect-pathkit/v4' : '"effect-pathkit')

const trimmed = (text: string): string => text.replace(/ +$/gm, "").trim()

/** Why `printed` is not what the manual shows, if it is not. */
export const outputFault = ({ output }: Snippet, printed: string): string | undefined =>
  output === undefined || trimmed(output) === trimmed(printed)
    ? undefined
    : `it prints\n${trimmed(printed)}\nbut the manual shows\n${trimmed(output)}`
