/** `npm run docs:reference`: a site with a page for each module, from the doc comments. */
import { join } from "node:path"
import { Application } from "typedoc"
import { matchers, modules, root } from "../build/entries.js"

const application = await Application.bootstrap({
  entryPoints: [...modules, matchers].map((entry) => entry.source),
  tsconfig: join(root, "tsconfig.json"),
  name: "effect-pathkit",
  readme: "none",
  sort: ["source-order"],
  disableSources: true,
  excludeExternals: true,
  skipErrorChecking: true,
  validation: { notExported: false },
})

const project = await application.convert()
if (project) {
  for (const module of project.children ?? []) module.name = module.name.replace(/.*\//, "")
  application.validate(project)
  await application.generateDocs(project, join(root, "docs/reference"))
}
if (!project || application.logger.hasErrors()) process.exitCode = 1
