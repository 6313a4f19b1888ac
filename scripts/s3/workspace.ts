import { fileURLToPath } from "node:url"
import type { TestProjectInlineConfiguration } from "vitest/config"
import projects from "../../vitest.workspace.js"

/** The projects of `npm test`, with the tests that need a server in place of those that do not. */
export default projects.map((project): TestProjectInlineConfiguration => ({
  ...project,
  root: fileURLToPath(new URL("../..", import.meta.url)),
  test: { ...project.test, include: project.test!.include!.map((glob) => glob.replace(/\.test\.ts$/, ".s3.ts")) },
}))
