/** Seeded text made of the pieces that path code gets wrong, and the typed paths that come of it. */
import { Either } from "effect"
import * as fc from "fast-check"
import * as Path from "../src/Path.js"

export const allRules = ["posix", "windows", "darwin"] as const
export const allKinds = ["AbsFile", "AbsDir", "RelFile", "RelDir", "File", "Dir", "Abs", "Rel", "Any", "Name"] as const

const starts = [
  "",
  "",
  "",
  "/",
  "/",
  "//",
  "./",
  "C:/",
  "c:\\",
  "C:",
  "\\",
  "//h/s/",
  "\\\\H\\s",
  "\\\\?\\",
  "//?/UNC/",
]
const plain = ["a", "a", "b", "A", "/", "/", "/", ".", ".x"]
const odd = ["..", "\\", " ", "c:", "con", "COM1", "?", "%2f", "#", "|", "\0", "\n", "~", "é", "e\u0301", "ß", "😀"]
const surrogates = ["\ud800", "\udc80", "\udcc3", "\udca9", "\uffff"]

const piece = fc.oneof(
  { weight: 12, arbitrary: fc.constantFrom(...plain) },
  { weight: 4, arbitrary: fc.constantFrom(...odd) },
  { weight: 1, arbitrary: fc.constantFrom(...surrogates) },
)

export const anyText = fc
  .tuple(fc.constantFrom(...starts), fc.array(piece, { maxLength: 7 }))
  .map(([start, pieces]) => start + pieces.join(""))

export const anyPath = <K extends Path.Kind>(kind: K, rules: Path.Rules) =>
  anyText
    .map((text) => Either.getOrUndefined(Path.validate(kind, text, rules)))
    .filter((path): path is Path.Kinds[K] => path !== undefined)

export const holds = <Values extends [unknown, ...Array<unknown>]>(
  arbitraries: { [K in keyof Values]: fc.Arbitrary<Values[K]> },
  law: (...values: Values) => void,
  numRuns = 400,
) =>
  fc.assert(
    fc.property<Values>(...arbitraries, (...values) => void law(...values)),
    { seed: 7, numRuns },
  )

/** The path of the kind that `text` spells. */
export const typed = <P extends Path.Any = never>(text: string, rules?: Path.Rules) =>
  Either.getOrThrow(Path.validate("Any", text, rules ?? (/^([A-Z]:|\/\/)/.test(text) ? "windows" : "posix"))) as P

/** The path, or the reason that there is none. */
export const outcome = <A>(result: Either.Either<A, { reason: string }>) =>
  Either.match(result, { onLeft: ({ reason }) => ({ reason }), onRight: (path) => ({ path }) })

export const errorOf = <A, E>(result: Either.Either<A, E>) =>
  Either.match(result, {
    onLeft: (error) => error,
    onRight: (value) => {
      throw new Error(`expected a failure, but got ${String(value)}`)
    },
  })
