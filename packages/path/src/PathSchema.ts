/**
 * A `Schema` for each type of path. Decoding parses text, and a failure carries the message of the `PathError`.
 *
 * The constants follow the rules in force where a schema runs as an effect, and the host's where it runs without one
 * (`decodeUnknownSync`, `Arbitrary`). `make` fixes the rules.
 *
 * Law: what is encoded under one set of rules decodes unchanged under the same. A path that would not is refused.
 *
 * @example
 * const Upload = Schema.Struct({ to: PathSchema.RelFile })
 * Schema.decodeUnknownSync(Upload)({ to: "./docs//a.txt" }) // { to: "docs/a.txt" }
 *
 * @module
 */
import * as Schemas from "@pathkit/seam/Schemas"
import * as Effect from "effect/Effect"
import type * as Path from "./Path.js"
import { PathError } from "./PathError.js"
import { toMessage } from "./path/outcome.js"
import { parse, shapes } from "./path/parser.js"
import { quote } from "./path/quote.js"
import { hostRules, rulesSetting } from "./path/rules.js"
import { hasWindowsRoot } from "./path/spelling.js"

/** A schema of the path type `A`, encoded as text. */
export type PathSchema<A> = Schemas.Of<A, string>

/** `path` if it parses to itself. */
const unchanged = (kind: Path.Kind, path: string, rules: Path.Rules): string | PathError => {
  const parsed = parse(kind, path, rules)
  if (parsed === path || typeof parsed !== "string") return parsed
  const detail = `under ${rules} rules it reads as ${quote(parsed)}. Parse it under those rules first.`
  return new PathError({ reason: "NotPortable", input: path, expected: "in canonical spelling", detail })
}

/** A brand does not record its rules, so without any a path is one if it is under some. */
const faultOf = (kind: Path.Kind, path: string, rules: Path.Rules | undefined): string | undefined => {
  const outcome = unchanged(kind, path, rules ?? (hasWindowsRoot(path) && kind !== "Name" ? "windows" : "posix"))
  if (typeof outcome === "string") return undefined
  return rules === undefined && parse(kind, path, "windows") === path ? undefined : outcome.message
}

/** The pattern of arbitrary paths. A name never starts like a device's, so all rules accept it. */
const samplesOf = (kind: Path.Kind, rules: Path.Rules): RegExp => {
  const name = String.raw`\.?[bd-kmq-zBD-K0-9_~é日-][a-zA-Z0-9 #%&é-]{0,6}[a-z0-9](\.[a-z]{1,3}){0,2}`
  if (kind === "Name") return new RegExp(`^${name}$`)
  const { absolute, directory } = shapes[kind]
  const root = rules === "windows" ? "([C-E]:/|//host/share/)" : "/"
  const file = `(${name}/){0,3}${name}`
  const names = directory === undefined ? `${file}/?` : directory ? `${file}/` : file
  const abs = directory === false ? `${root}${names}` : `${root}(${names})?`
  const rel = directory === false ? names : String.raw`(${names}|\./)`
  return new RegExp(`^(${absolute === undefined ? `${abs}|${rel}` : absolute ? abs : rel})$`)
}

/**
 * The schema of any kind of path. With `rules` it means the same on every host, as one in an API or a file format should.
 *
 * @example
 * Schema.decodeUnknownSync(PathSchema.make("AbsDir", "windows"))("c:\\Users") // "C:/Users/"
 */
export const make = <K extends Path.Kind>(kind: K, rules?: Path.Rules): PathSchema<Path.Kinds[K]> => {
  const inForce = rules === undefined ? rulesSetting.get : Effect.succeed(rules)
  const step = (read: typeof parse) => (text: string) =>
    Effect.flatMap(inForce, (rules) => toMessage(read(kind, text, rules)))
  return Schemas.transform(
    Schemas.text(kind, kind === "Name" ? "one name, without a separator" : `${shapes[kind].expected}, without ".."`),
    Schemas.refined<Path.Kinds[K]>(kind, (path) => faultOf(kind, path, rules), samplesOf(kind, rules ?? hostRules)),
    { decode: step(parse), encode: step(unchanged) },
  )
}

/**
 * A record keyed by paths, as in a manifest. A key that `key` refuses is an error, and so are two spellings of one path.
 * Effect's own `Schema.Record` takes no such key, or drops a bad one.
 *
 * @example
 * const Sizes = PathSchema.Record(PathSchema.RelFile, Schema.Number)
 * Schema.decodeUnknownSync(Sizes)({ "./a.txt": 3 }) // { "a.txt": 3 }
 */
export const Record = <K extends string, A, I, R>(
  key: PathSchema<K>,
  value: Schemas.Of<A, I, R>,
): Schemas.Of<{ readonly [path in K]: A }, { readonly [text: string]: I }, R> => {
  const rekey =
    (convert: (text: string) => Effect.Effect<string, string>) =>
    (record: { readonly [text: string]: A }): Effect.Effect<{ readonly [text: string]: A }, string> =>
      Effect.gen(function* () {
        const spellings = new Map<string, string>()
        for (const text of Object.keys(record)) {
          const path = yield* convert(text)
          const other = spellings.get(path)
          if (other !== undefined) {
            return yield* Effect.fail(`the keys ${quote(other)} and ${quote(text)} are the same path; keep one of them`)
          }
          spellings.set(path, text)
        }
        return Object.fromEntries(Array.from(spellings, ([path, text]) => [path, record[text]]))
      })
  return Schemas.transform(Schemas.record(value), Schemas.record(Schemas.typeOf(value)), {
    decode: rekey((text) => Schemas.decodeUnknown(key, text)),
    encode: rekey((path) => Schemas.encode(key, path as K)),
  }) as unknown as Schemas.Of<{ readonly [path in K]: A }, { readonly [text: string]: I }, R>
}

/** An absolute file. */
export const AbsFile: PathSchema<Path.AbsFile> = make("AbsFile")

/** An absolute directory. */
export const AbsDir: PathSchema<Path.AbsDir> = make("AbsDir")

/** A relative file, which cannot lead out of the directory that it is joined to. */
export const RelFile: PathSchema<Path.RelFile> = make("RelFile")

/** A relative directory, which cannot lead out of the directory that it is joined to. */
export const RelDir: PathSchema<Path.RelDir> = make("RelDir")

/** A file, absolute or relative. */
export const File: PathSchema<Path.File> = make("File")

/** A directory, absolute or relative. */
export const Dir: PathSchema<Path.Dir> = make("Dir")

/** An absolute path: a directory if the text can be nothing else, and otherwise a file. */
export const Abs: PathSchema<Path.Abs> = make("Abs")

/** A relative path: a directory if the text can be nothing else, and otherwise a file. */
export const Rel: PathSchema<Path.Rel> = make("Rel")

/** Any path, of the kind that the text spells. */
export const Any: PathSchema<Path.Any> = make("Any")

/** One name. */
export const Name: PathSchema<Path.Name> = make("Name")
