/** Compiles and runs snippets against the built package. */
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs"
import { createRequire } from "node:module"
import { join } from "node:path"
import ts from "typescript"
import type { JsonTestResults } from "vitest/reporters"
import { root, type Version, versions } from "../build/entries.js"
import { effect4Tools } from "../effect4Tools.js"
import { locked } from "../package/install.js"
import { attempt, makeScratch, run } from "../run.js"
import { typeErrors } from "../typeErrors.js"
import { loadScope, withImports } from "./scope.js"
import { codeFor, nameOf, outputFault, type Snippet, versionsOf } from "./snippets.js"

export interface Fault {
  readonly snippet: Snippet
  readonly version: Version
  readonly line: number
  readonly message: string
}

interface Program {
  readonly snippet: Snippet
  readonly version: Version
  readonly path: string
}

const isTest = ({ path }: Program): boolean => path.endsWith(".test.ts")

// It reports as its process ends.
const runsAlone = ({ snippet }: Program): boolean => snippet.code.includes('"node:test"')

/** Gives `scratch` the checkout's dependencies, and under it a folder for each version of Effect. */
const install = async (scratch: string, code: string): Promise<void> => {
  symlinkSync(join(root, "node_modules"), join(scratch, "node_modules"))
  for (const version of versions) {
    mkdirSync(join(scratch, version, "node_modules"), { recursive: true })
    writeFileSync(join(scratch, version, "package.json"), '{ "type": "module" }')
  }
  if (/vitest"|"@effect\/platform-node/.test(code)) {
    const packages = [locked("effect", "packages/seam-v4/"), ...effect4Tools.test, ...effect4Tools.node]
    await run(join(scratch, "v4"), "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", ...packages)
  } else symlinkSync(join(root, "packages/seam-v4/node_modules/effect"), join(scratch, "v4/node_modules/effect"))
  for (const version of versions) {
    for (const part of ["package.json", `dist/${version}`]) {
      cpSync(join(root, part), join(scratch, version, "node_modules/effect-pathkit", part), { recursive: true })
    }
  }
}

const write = (directory: string, snippet: Snippet, version: Version, all: ReadonlyArray<Snippet>): Program => {
  const code = codeFor(snippet, version)
  // The padding keeps each line at the number that it has in its own file.
  const text = `${"\n".repeat(snippet.line - 1)}${code}\nexport {}`
  const isVitest = /from "(@effect\/)?vitest"/.test(text)
  const declaresTests = /\b(it|test|describe)[.(]/.test(code)
  const path = join(directory, isVitest ? "main.test.ts" : "main.ts")
  mkdirSync(directory)
  writeFileSync(
    path,
    isVitest && !declaresTests ? `${text}\nimport { test as ran } from "vitest"; ran("ran", () => {})` : text,
  )
  for (const other of all.filter(({ file }) => file === snippet.file)) {
    if (nameOf(other)) writeFileSync(join(directory, `${nameOf(other)}.mts`), codeFor(other, version))
  }
  return { snippet, version, path }
}

const faultOf = ({ snippet, version, path }: Program, message: string): Fault => ({
  snippet,
  version,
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
  ).map(({ file, line, message }) => ({ ...programs.find(({ path }) => path === file)!, line, message }))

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

const runTests = async (app: string, programs: ReadonlyArray<Program>): Promise<ReadonlyArray<Fault>> => {
  if (programs.length === 0) return []
  const vitest = join(createRequire(join(app, "main.ts")).resolve("vitest/package.json"), "../vitest.mjs")
  const report = join(app, "report.json")
  const flags = ["--no-cache", "--testTimeout=60000", "--reporter=json", `--outputFile=${report}`]
  const { ok, stderr } = await attempt(app, process.execPath, vitest, "run", "main.test.ts", ...flags)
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
    const scope = snippets.some(({ bare }) => bare) ? await loadScope() : new Map()
    const whole = snippets.map((one) => (one.bare ? { ...one, code: withImports(one.code, scope) } : one))
    await install(scratch, whole.map(({ code }) => code).join())
    const faults: Array<Fault> = []
    for (const version of versions) {
      const app = join(scratch, version)
      const programs = whole.flatMap((snippet, index) =>
        versionsOf(snippets[index]).includes(version) ? [write(join(app, `${index}`), snippet, version, whole)] : [],
      )
      const running = Promise.all([
        runPrograms(programs.filter((program) => !isTest(program) && !runsAlone(program))),
        ...programs.filter(runsAlone).map((program) => runPrograms([program])),
        runTests(app, programs.filter(isTest)),
      ])
      faults.push(...compile(programs), ...(await running).flat())
    }
    return faults
  } finally {
    rmSync(scratch, { recursive: true, force: true })
  }
}
