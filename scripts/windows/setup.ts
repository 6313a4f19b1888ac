/** Adds an executor to each application of `../package/setup.ts`, and installs Wine's Windows beside them. */
import { join } from "node:path"
import type { TestProject } from "vitest/node"
import { locked } from "../package/install.js"
import { run } from "../run.js"
import { fetchNode, inPrefix } from "./wine.js"

export default async (project: TestProject): Promise<() => Promise<void>> => {
  const { scratch } = project.getProvidedContext()
  const prefix = join(scratch, "wine")
  // It fails if the server has already ended by itself.
  const stop = () => inPrefix(prefix, scratch, "wineserver", "-k").then(ignore, ignore)
  const flags = ["--legacy-peer-deps", "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund"]
  try {
    await fetchNode()
    await run(join(scratch, "v3"), "npm", "install", ...flags, locked("@effect/platform-node-shared"))
    await run(
      join(scratch, "v4"),
      "npm",
      "install",
      ...flags,
      locked("@effect/platform-node-shared", "packages/seam-v4/"),
    )
    await inPrefix(prefix, scratch, "wine", "wineboot", "-i")
    await inPrefix(prefix, scratch, "wine", "winecfg", "-v", "win10")
    return stop
  } catch (error) {
    await stop()
    throw error
  }
}

const ignore = (): void => {}
