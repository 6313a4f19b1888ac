/** Packs the package once, and installs it outside the checkout by each of the README's two lines. */
import { readdirSync, rmSync } from "node:fs"
import { join } from "node:path"
import type { TestProject } from "vitest/node"
import { root, versions } from "../build/entries.js"
import { makeScratch, run } from "../run.js"
import { install } from "./install.js"

declare module "vitest" {
  interface ProvidedContext {
    /** Holds an application for each version of Effect, named `v3` and `v4`. */
    readonly scratch: string
    readonly tarball: string
  }
}

export default async (project: TestProject): Promise<() => void> => {
  const scratch = makeScratch("package")
  const remove = () => rmSync(scratch, { recursive: true, force: true })
  try {
    await run(root, "npm", "pack", "--pack-destination", scratch)
    const tarball = join(scratch, readdirSync(scratch)[0])
    for (const version of versions) await install(join(scratch, version), version, tarball)
    project.provide("scratch", scratch)
    project.provide("tarball", tarball)
    return remove
  } catch (error) {
    remove()
    throw error
  }
}
