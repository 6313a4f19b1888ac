import { copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs"
import { join } from "node:path"
import { pathToFileURL } from "node:url"
import ts from "typescript"
import { beforeAll, describe, expect, inject, it } from "vitest"
import { entries, matchers, root, specifierOf, type Version, versions } from "../build/entries.js"
import { nameOf, snippetsIn } from "../docs/snippets.js"
import { effect4Tools } from "../effect4Tools.js"
import { attempt, run } from "../run.js"
import { typeErrors } from "../typeErrors.js"
import { install, loaders, locked, place, program } from "./install.js"

const scratch = inject("scratch")
const tarball = inject("tarball")
const node = process.execPath

const needSdk = entries.filter(({ name }) => /^s3/i.test(name))
const runtimeEntries = entries.filter((entry) => entry !== matchers && !needSdk.includes(entry))

const importAll = (specifiers: ReadonlyArray<string>) =>
  specifiers.map((specifier, index) => `export * as entry${index} from "${specifier}"\n`).join("")

const itWorks = (app: string, version: Version) => {
  it.each(loaders)("lists a tree alike on disk and in memory under %s", async (loader) => {
    const printed = await run(app, node, place(app, "listing", program("listing", version), loader))
    const listing = ["SymbolicLink link", "Directory src/", "File src/a.ts", "Directory src/empty/", "File é.txt"]
    expect(JSON.parse(printed)).toEqual({ disk: listing, memory: listing })
  })

  it("has the same exports in every entry under import and require", async () => {
    const code = runtimeEntries
      .map((entry, index) => `import * as entry${index} from "${specifierOf(entry, version)}"\nshow(entry${index})`)
      .concat("function show(entry) { console.log(Object.keys(entry).sort().join()) }")
      .join("\n")
    const [imported, required] = await Promise.all(
      loaders.map((loader) => run(app, node, place(app, "exports", code, loader))),
    )
    expect(imported).toContain("parseAbsDir")
    expect(required).toBe(imported)
  })

  // Effect 4 is an ES module only, which node16 will not let CommonJS import.
  const forRequire = version === "v3" ? ts.ModuleKind.Node16 : ts.ModuleKind.Node20
  it.each([
    { resolution: "node16", extension: "mts", module: ts.ModuleKind.Node16 },
    { resolution: "node16", extension: "cts", module: forRequire },
    { resolution: "bundler", extension: "ts", module: ts.ModuleKind.Preserve },
  ])("has types for $extension files under $resolution", ({ extension, module }) => {
    const file = join(app, `types.${extension}`)
    const misuse = `// @ts-expect-error\nFiles.readText(Path.absDir("/a/"))\n`
    const all = importAll(runtimeEntries.map((entry) => specifierOf(entry, version)))
    // With `declaration`, the compiler must be able to name the type that it infers for an export.
    writeFileSync(file, `${program("listing", version)}${misuse}${all}export { listing }`)
    const typeRoots = [join(root, "node_modules/@types")]
    expect(typeErrors([file], { module, declaration: true, typeRoots, types: ["node"] })).toEqual([])
  })
}

describe.each(versions)("the tarball on Effect %s", (version) => {
  const app = join(scratch, version)
  itWorks(app, version)

  it("brings no optional peer", () => {
    expect(existsSync(join(app, "node_modules/vitest"))).toBe(false)
    expect(existsSync(join(app, "node_modules/@aws-sdk"))).toBe(false)
    expect(existsSync(join(app, "node_modules/@effect/platform"))).toBe(version === "v3")
  })

  it.each(loaders)("names the right entry when the other version's is loaded by %s", async (loader) => {
    const wayOut = version === "v4" ? /effect-pathkit\/v4["/]/ : /effect-pathkit\/without-v4|Import "effect-pathkit" /
    for (const entry of runtimeEntries) {
      const wrong = specifierOf(entry, version === "v4" ? "v3" : "v4")
      const { stderr } = await attempt(app, node, "-e", `${loader}("${wrong}")`)
      expect.soft(stderr, wrong).toMatch(wayOut)
    }
  })

  it("keeps its internals to itself", async () => {
    const internal = specifierOf({ name: "internal/seam/checkVersion", source: "" }, version)
    const { stderr } = await attempt(app, node, "-e", `import("${internal}")`)
    expect(stderr).toContain("ERR_PACKAGE_PATH_NOT_EXPORTED")
  })

  it("loads its S3 entries with the SDK's client alone", async () => {
    const app = join(scratch, `s3-${version}`)
    await install(app, version, tarball, locked("@aws-sdk/client-s3"))
    const code = `${importAll(needSdk.map((entry) => specifierOf(entry, version)))}
      import { S3Fs } from "${specifierOf(needSdk[0], version)}"\nconsole.log(typeof S3Fs.layer)`
    for (const loader of loaders) expect(await run(app, node, place(app, "s3", code, loader))).toBe("function\n")
  })

  it("installs beside vitest, and its matchers work there, with their types", async () => {
    const app = join(scratch, `vitest-${version}`)
    await install(app, version, tarball, locked("vitest"), locked("vite"))
    const test = `import "${specifierOf(matchers, version)}"
      import { expect, it } from "vitest"
      it("matches", () => expect({ "/a": "text" }).toHaveFile("/a", "text"))`
    const file = join(app, "matchers.test.mts")
    writeFileSync(file, test)
    expect(await run(app, "npx", "vitest", "run", "--no-color")).toContain("1 passed")
    expect(typeErrors([file], { module: ts.ModuleKind.Node16 })).toEqual([])
  })
})

describe("a new user of Effect 4", () => {
  it("can paste the README's program and its test, after an install that warns of nothing", async () => {
    const app = join(scratch, "readme")
    expect(await install(app, "v4", tarball)).not.toMatch(/warn/)
    const [program, test] = snippetsIn(join(root, "README.md"))
    writeFileSync(join(app, `${nameOf(program)}.mjs`), program.code)
    await run(app, node, `${nameOf(program)}.mjs`)
    writeFileSync(join(app, `${nameOf(test)}.mjs`), test.code)
    expect(await run(app, node, "--test", "--test-reporter=tap")).toContain("# pass 1")
  })

  // With a range on the peer @effect/platform, npm would take Effect 3 for it, and then fail with ERESOLVE.
  it("can install an executor in the same line as any Effect, and is told if it is too old", async () => {
    const app = join(scratch, "executor")
    const anyEffect = locked("effect", "packages/seam-v4/").replace("@", "@<=")
    await install(app, "v4", anyEffect, tarball, ...effect4Tools.oldNode)
    const file = place(app, "run", snippetsIn(join(root, "docs/processes.md"))[0].code, "import")
    expect((await attempt(app, node, file)).stderr).toContain("npm install @effect/platform-node@^4.2")
  })

  it("can test with its own @effect/vitest", async () => {
    const app = join(scratch, "effect-vitest")
    await install(app, "v4", tarball, ...effect4Tools.test)
    const file = join(app, "kit.test.mts")
    copyFileSync(join(root, "scripts/package/programs/effect4.ts"), file)
    expect(await run(app, "npx", "vitest", "run", "--no-color")).toMatch(/Tests +\d\d+ passed/)
    expect(typeErrors([file], { module: ts.ModuleKind.NodeNext })).toEqual([])
  })
})

describe("the last commit, from a git URL", () => {
  const app = join(scratch, "git")
  beforeAll(async () => void (await install(app, "v3", `git+${pathToFileURL(root).href.replace(/\/$/, "")}`)), 600_000)
  itWorks(app, "v3")
})

describe("the package", () => {
  it("satisfies publint", () => run(root, "npx", "publint", "run", tarball, "--strict"))

  it("satisfies @arethetypeswrong/cli", () => {
    const subpaths = versions.flatMap((version) =>
      entries.map((entry) => specifierOf(entry, version).replace("effect-pathkit", ".")),
    )
    return run(root, "npx", "attw", tarball, "--no-definitely-typed", "--entrypoints", ...subpaths)
  })

  it("keeps doc comments in its types", () => {
    const types = readFileSync(join(scratch, "v3/node_modules/effect-pathkit/dist/v3/Path.d.ts"), "utf8")
    expect(types).toContain("@example")
  })

  it("names no registry host in its lock file", () => {
    expect(readFileSync(join(root, "package-lock.json"), "utf8")).not.toMatch(/"resolved": "[a-z+]+:\/\//)
  })
})
