/** The command line of the report: from arguments to printed lines and an exit code. */
import { Effect, Option } from "effect"
import { type FileError, Files, Path, type PathError, Walker } from "effect-pathkit"
import { render } from "./render.js"
import { survey, type Totals } from "./survey.js"

export interface Output {
  readonly print: (text: string) => Effect.Effect<void>
  readonly warn: (line: string) => Effect.Effect<void>
  readonly progress: (soFar: Totals) => Effect.Effect<void>
}

type Command = Effect.Effect<number, never, Files.Files | Walker.Walker>

const usage = "Usage: npm start -- [--all] [directory]    --all counts what git ignores too"

/** Ignore files count in a project. Elsewhere, as under /usr, they belong to others, and all is counted. */
const isProject = (root: Path.AbsDir): Effect.Effect<boolean, never, Files.Files | Walker.Walker> =>
  Effect.gen(function* () {
    return (yield* Files.exists(Path.join(root, ".gitignore"))) || Option.isSome(yield* Walker.findUp(root, ".git"))
  }).pipe(Effect.orElseSucceed(() => false))

const report = (directory: string, all: boolean, output: Output): Command =>
  Effect.gen(function* () {
    const root = yield* Files.classify(directory)
    if (!Path.isDir(root)) return yield* Effect.as(output.warn(`${Path.display(root).text} is not a directory`), 1)
    const gitignore = !all && (yield* isProject(root))
    let exitCode = 0
    const found = yield* survey(root, {
      gitignore,
      onProgress: output.progress,
      onError: (error) => {
        exitCode = 1
        return output.warn(error.message)
      },
    })
    yield* output.print(render(`${Path.display(root).text}${gitignore ? ", without what git ignores" : ""}`, found))
    return exitCode
  }).pipe(Effect.catchAll((error: FileError | PathError) => Effect.as(output.warn(error.message), 1)))

/** Gives the exit code: 1 if anything could not be read, and 2 for wrong arguments. */
export const command = (args: ReadonlyArray<string>, defaultDirectory: string, output: Output): Command => {
  if (args.includes("--help")) return Effect.as(output.print(usage), 0)
  const [directory = defaultDirectory, ...extra] = args.filter((arg) => arg !== "--all")
  if (extra.length > 0 || directory.startsWith("--")) return Effect.as(output.warn(usage), 2)
  return report(directory, args.includes("--all"), output)
}
