import { execFileSync } from "node:child_process"
import type { Groups } from "../group.js"
import { type Contender, race, type Result } from "../race.js"

/** A process of its own each time, since a module loads only once. */
const importer = (name: string, modules: ReadonlyArray<string>): Contender<string> => ({
  name,
  run: () =>
    execFileSync(
      process.execPath,
      [
        "--input-type=module",
        "--eval",
        `${modules.map((module) => `import "${module}"`).join("\n")}\nconsole.log("loaded")`,
      ],
      { cwd: new URL(".", import.meta.url), encoding: "utf8" },
    ),
})

async function* importing(): AsyncGenerator<Result> {
  yield race({
    work: "import the library and /node",
    target: 1.1,
    ours: importer("effect-pathkit", ["effect-pathkit", "effect-pathkit/node"]),
    peers: [importer("effect, @effect/platform", ["effect", "@effect/platform"])],
    outcome: (printed) => printed,
    rounds: 9,
  })
}

export const groups: Groups = { import: importing }
