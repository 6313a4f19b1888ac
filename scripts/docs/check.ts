/** Compiles and runs snippets against the built package. */
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs"
import { dirname, join } from "node:path"
import ts from "typescript"
import type { JsonTestResults } from "vitest/reporters"
import { root, versions } from "../build/entries.js"
import { attempt, makeScratch } from "../run.js"
import { typeErrors } from "../typeErrors.js"
import { importsFor, loadScope } from "./scope.js"
import { outputFault, type Snippet, versionOf } from "./snippets.js"

export interface Fault {
  readonly snippet: Snippet
  readonly line: number
  readonly message: string
}

interface Program {
  readonly snippet: Snippet
  readonly path: string
}

const isTest = ({ path }: Program): boolean => path.endsWith(".test.ts")

/** Gives `scratch` the checkout's dependencies, and under it a folder for each version of Effect. */
const install = (scratch: string): void => {
  writeFileSync(join(scratch, "package.json"), '{ "type": "module" }')
  symlinkSync(join(root, "node_modules"), join(scratch, "node_modules"))
  for (const version of versions) {
    for (const part of ["package.json", `dist/${version}`]) {
      cpSync(join(root, part), join(scratch, version, "node_modules/effect-pathkit", part), { recursive: true })
    }
  }
  symlinkSync(join(root, "packages/seam-v4/node_modules/effect"), join(scratch, "v4/node_modules/effect"))
}

const write = (directory: string, snippet: Snippet, scope: ReadonlyMap<string, string>): Program => {
  // The padding keeps each line at the number that it has in its own file.
  const text = `${snippet.bare ? importsFor(snippet.code, scope) : ""}${"\n".repeat(snippet.line - 1)}${snippet.code}\nexport {}`
  const isVitest = /from "(@effect\/)?vitest"/.test(text)
  const declaresTests = /\b(it|test|describe)[.(]/.test(snippet.code)
  const path = join(directory, isVitest ? "main.test.ts" : "main.ts")
  mkdirSync(dirname(path))
  writeFileSync(
    path,
    isVitest && !declaresTests ? `${text}\nimport { test as ran } from "vitest"; ran("ran", () => {})` : text,
  )
  return { snippet, path }
}

const faultOf = ({ snippet, path }: Program, message: string): Fault => ({
  snippet,
  line: Number(/^\d+/.exec(message.split(`${path}:`)[1] ?? "")?.[0] ?? snippet.line),
  message: message
    .replaceAll(path, snippet.file)
    .replace(/^ +at .*(node_modules|node:internal).*\n?/gm, "")
    .trim(),
})

const compile = (programs: ReadonlyArray<Program>): ReadonlyArray<Fault> =>
  typeErrors(
    programs.map(({ path }) => path),
    { module: ts.ModuleKind.NodeNext, skipLibCheck: true, types: ["node"] },
  ).map(({ file, line, message }) => ({ snippet: programs.find(({ path }) => path === file)!.snippet, line, message }))

const runPrograms = async (programs: ReadonlyArray<Program>): Promise<ReadonlyArray<Fault>> => {
  if (programs.length === 0) return []
  const paths = programs.map(({ path }) => path)
  const { ok, stdout, stderr } = await attempt(
    root,
    process.execPath,
    "--import=tsx",
    "scripts/docs/runner.ts",
    ...paths,
  )
  const printed = stdout.split("\0").slice(0, programs.length)
  const last = printed.length - 1
  const faults = printed.flatMap((text, index) => {
    const message = index === last && !ok ? `it fails\n${text}${stderr}` : outputFault(programs[index].snippet, text)
    return message ? [faultOf(programs[index], message)] : []
  })
  return [...faults, ...(await runPrograms(programs.slice(printed.length)))]
}

const runTests = async (scratch: string, programs: ReadonlyArray<Program>): Promise<ReadonlyArray<Fault>> => {
  if (programs.length === 0) return []
  const vitest = join(root, "node_modules/vitest/vitest.mjs")
  const report = join(scratch, "report.json")
  const flags = ["--no-cache", "--testTimeout=60000", "--reporter=json", `--outputFile=${report}`]
  const { ok, stderr } = await attempt(scratch, process.execPath, vitest, "run", ...flags)
  const { testResults }: JsonTestResults = JSON.parse(readFileSync(report, "utf8"))
  const faults = programs.flatMap((program) => {
    const result = testResults.find(({ name }) => name === program.path)
    if (result?.status === "passed") return []
    const messages = result?.assertionResults.flatMap(({ failureMessages }) => failureMessages ?? []) ?? []
    return [faultOf(program, ["its test fails", result?.message || [], messages].flat().join("\n"))]
  })
  return ok || faults.length > 0
    ? faults
    : [faultOf(programs[0], `this or a later test fails after its end\n${stderr}`)]
}

export const check = async (snippets: ReadonlyArray<Snippet>): Promise<ReadonlyArray<Fault>> => {
  const scratch = makeScratch("docs")
  try {
    install(scratch)
    const scope = snippets.some(({ bare }) => bare) ? await loadScope() : new Map()
    const programs = snippets.map((snippet, index) =>
      write(join(scratch, versionOf(snippet), `${index}`), snippet, scope),
    )
    const running = Promise.all([
      runPrograms(programs.filter((program) => !isTest(program))),
      runTests(scratch, programs.filter(isTest)),
    ])
    return [...compile(programs), ...(await running).flat()]
  } finally {
    rmSync(scratch, { recursive: true, force: true })
  }
}
