/** Root passes every permission check, so a test of permissions on disk runs in a child process with another uid. */
import * as Effect from "effect/Effect"
import { build, type Plugin } from "esbuild"
import { execFile } from "node:child_process"
import { chmodSync, chownSync, mkdirSync } from "node:fs"
import { fileURLToPath } from "node:url"
import { promisify } from "node:util"
import { temporaryDirectory } from "./temporaryDirectory.js"

const isRoot = process.getuid?.() === 0

/** Whom `asUser` runs as: a user who owns nothing if the tests run as root, and otherwise the one who runs them. */
export const user: { readonly uid: number; readonly gid: number } = isRoot
  ? { uid: 54321, gid: 54321 }
  : { uid: process.getuid?.() ?? 0, gid: process.getgid?.() ?? 0 }

const checkout = fileURLToPath(new URL("../../../", import.meta.url))

/** The child runs on the version of Effect that this process does. */
const tsconfig = `${checkout}tsconfig${"forkChild" in Effect ? ".v4" : ""}.json`

/** The Effect 4 configuration points at declarations; the code is beside them. */
const codeBesideTypes: Plugin = {
  name: "code-beside-types",
  setup: (bundler) =>
    bundler.onResolve(
      { filter: /^(effect4?|@effect\/platform)(\/|$)/ },
      async ({ importer, kind, path, pluginData, resolveDir }) => {
        if (pluginData || !("forkChild" in Effect)) return undefined
        const found = await bundler.resolve(path, { importer, kind, resolveDir, pluginData: true })
        if (found.path.includes("/src/")) return found
        return {
          path: `${checkout}packages/seam-v4/node_modules/effect/dist/${/^(?:@effect\/)?[^/]+\/(.*)/.exec(path)?.[1] ?? "index"}.js`,
        }
      },
    ),
}

/** Writes the TypeScript program `contents`, with all that it imports, as one module that Node can run. */
export const bundle = async (contents: string, outfile: string): Promise<void> => {
  await build({
    stdin: { resolveDir: checkout, loader: "ts", contents },
    outfile,
    bundle: true,
    format: "esm",
    platform: "node",
    tsconfig,
    plugins: [codeBesideTypes],
    logLevel: "silent",
  })
}

/**
 * Calls the export `name` of `module` with `input`, as `user`, and gives its result. The export returns a value, a
 * promise or an effect with no requirements; input and result travel as JSON. The child starts in a directory of its
 * own, which it may write to and which is removed afterwards.
 *
 * @example
 * asUser(new URL("./locked.child.ts", import.meta.url), "walkLocked")
 */
export const asUser = <A = unknown>(module: URL, name: string, input?: unknown): Effect.Effect<A> =>
  Effect.scoped(
    Effect.flatMap(temporaryDirectory, (directory) =>
      Effect.promise(async (signal) => {
        const program = `${directory}child.mjs`
        // One file, because the other user may not be able to read the checkout. It is loaded before root is given up.
        await bundle(
          `
              import * as Effect from "effect/Effect"
              import { ${name} as run } from ${JSON.stringify(fileURLToPath(module))}
              if (${isRoot}) process.setgroups([]), process.setgid(${user.gid}), process.setuid(${user.uid})
              process.chdir("work")
              const result = run(${JSON.stringify(input)})
              console.log(JSON.stringify({ result: await (Effect.isEffect(result) ? Effect.runPromise(result) : result) }))`,
          program,
        )
        mkdirSync(`${directory}work`)
        chownSync(`${directory}work`, user.uid, user.gid)
        chmodSync(directory, 0o755)
        const { stdout } = await promisify(execFile)(process.execPath, [program], {
          cwd: directory,
          signal,
          maxBuffer: 2 ** 28,
        })
        return JSON.parse(stdout.slice(stdout.lastIndexOf("\n", stdout.length - 2) + 1)).result as A
      }),
    ),
  )
