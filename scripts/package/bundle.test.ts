import { build } from "esbuild"
import { writeFileSync } from "node:fs"
import { join } from "node:path"
import { pathToFileURL } from "node:url"
import { describe, expect, inject, it } from "vitest"
import { barrels, specifierOf, versions } from "../build/entries.js"
import { run } from "../run.js"
import { program } from "./install.js"

const chromium = process.env.PATHKIT_CHROMIUM

describe.each(versions)("a browser bundle on Effect %s", (version) => {
  const app = join(inject("scratch"), version)

  /** For a browser, esbuild refuses any import of Node's, and adds no polyfill. */
  const bundle = async (contents: string) => {
    const { metafile, outputFiles } = await build({
      stdin: { contents, resolveDir: app, loader: "ts" },
      platform: "browser",
      bundle: true,
      write: false,
      metafile: true,
    })
    return { code: outputFiles[0].text, files: Object.keys(Object.values(metafile.outputs)[0].inputs) }
  }

  it("that uses Path alone holds no walker and no Schema, but still checks the version", async () => {
    const { code, files } = await bundle(
      `import { Path } from "${specifierOf(barrels[0], version)}"; console.log(Path.parseAbsDir("/a"))`,
    )
    expect(files).toContainEqual(expect.stringMatching(/effect-pathkit\/dist\/v.\/Path\.js$/))
    const unwanted = /Walker|Schema|Stream|effect-pathkit\/dist\/v.\/internal\/(?!path|seam|needs-)[^/]+\//
    expect(files.filter((file) => unwanted.test(file))).toEqual([])
    expect(code).toContain("This entry of effect-pathkit is for Effect")
  })

  it.skipIf(!chromium)("runs in the Chromium that PATHKIT_CHROMIUM names", async () => {
    const page = join(app, "page.html")
    writeFileSync(join(app, "page.js"), (await bundle(program("browser", version))).code)
    writeFileSync(
      page,
      `<!doctype html><meta charset="utf-8"><title></title>
      <script>onerror = onunhandledrejection = (event) => { document.title = event.reason ?? event }</script>
      <script src="page.js"></script>`,
    )
    const offline = [
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--disable-quic",
    ]
    const dom = await run(
      app,
      chromium!,
      ...["--headless", "--disable-gpu", "--no-first-run", ...offline, `--user-data-dir=${join(app, "profile")}`],
      // Chromium will not start as root with its sandbox.
      ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
      ...["--virtual-time-budget=30000", "--dump-dom", pathToFileURL(page).href],
    )
    expect(/<title>([^]*)<\/title>/.exec(dom)?.[1]).toBe(
      "/site/a/one.txt=1 /site/b.txt=grüße /site/c/one.txt=1 ў faab0b277f2455f19044b2d426b60bc5",
    )
  })
})
