import { Either, Option } from "effect"
import { Path } from "effect-pathkit"
import { posix } from "node:path"
import { type Groups, names } from "../group.js"
import { race, type Result } from "../race.js"

async function* paths(): AsyncGenerator<Result> {
  const root = Path.absDir("/srv/app/data/")
  // Through JSON, so that each string is flat, as text that has come from outside is.
  const flat = <A>(texts: ReadonlyArray<A>): ReadonlyArray<A> => JSON.parse(JSON.stringify(texts))
  const relative = flat(names.map((name) => Either.getOrThrow(Path.validate("RelFile", name, "posix"))))
  const absolute = flat(relative.map((file) => Path.join(root, file)))

  const over = <A>(
    work: string,
    target: number,
    inputs: ReadonlyArray<A>,
    ours: (input: A) => string,
    name: string,
    peer: (input: A) => string,
  ): Promise<Result> =>
    race({
      work,
      target,
      ours: { name: "effect-pathkit", run: () => inputs.map(ours) },
      peers: [{ name, run: () => inputs.map(peer) }],
      outcome: (results) => results,
      rounds: 31,
    })

  yield over(
    "Path.validate",
    1,
    absolute,
    (text) => Either.getOrThrow(Path.validate("AbsFile", text, "posix")),
    "normalize",
    posix.normalize,
  )
  yield over(
    "Path.join",
    0.2,
    relative,
    (file) => Path.join(root, file),
    "join",
    (file) => posix.join(root, file),
  )
  yield over(
    "Path.relativeTo",
    0.33,
    absolute,
    (file) => Option.getOrThrow(Path.relativeTo(file, root)),
    "relative",
    (file) => posix.relative(root, file),
  )
}

export const groups: Groups = { path: paths }
