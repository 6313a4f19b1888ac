/** The extensions of a file. */
import type * as Either from "effect/Either"
import { dual } from "effect/Function"
import * as Option from "effect/Option"
import { PathError } from "../PathError.js"
import { asName, asPath } from "./brands.js"
import { dotted, endsInExtension, extensionLength, extensionsLength, splitEnd } from "./dots.js"
import { refusalOf } from "./names.js"
import { toEither } from "./outcome.js"
import { impliedRules, maxLength } from "./spelling.js"
import type { File, Name, SameKind } from "./types.js"
import type { Wanted } from "./wanted.js"

const lastName = (file: string): string => file.slice(file.lastIndexOf("/") + 1)
const splitLast = (file: string): [string, string] => splitEnd(file, extensionLength(lastName(file)))
const splitAll = (file: string): [string, string] => splitEnd(file, extensionsLength(lastName(file)))
const unlessEmpty = (text: string): Option.Option<string> => (text === "" ? Option.none() : Option.some(text))

/**
 * The last extension, with its dot. A leading dot starts none and neither does a final one, so `.bashrc` and `name.` have
 * none.
 *
 * @example
 * Path.extension(Path.relFile("a.tar.gz")) // Some(".gz")
 */
export const extension = (file: Wanted["File"] | Name): Option.Option<string> => unlessEmpty(splitLast(file)[1])

/**
 * All the extensions, as one text.
 *
 * @example
 * Path.extensions(Path.relFile("a.tar.gz")) // Some(".tar.gz")
 */
export const extensions = (file: Wanted["File"] | Name): Option.Option<string> => unlessEmpty(splitAll(file)[1])

/**
 * The file's name without its last extension.
 *
 * @example
 * Path.stem(Path.relFile("dist/a.tar.gz")) // "a.tar"
 */
export const stem = (file: Wanted["File"] | Name): Name => asName(splitLast(lastName(file))[0])

/**
 * Whether the file ends in `extension`, which may be several and may lack its first dot. Case counts.
 *
 * @example
 * Path.hasExtension(Path.relFile("a.d.ts"), "ts") // true, and so for ".d.ts"
 */
export const hasExtension: {
  (extension: string): (file: Wanted["File"] | Name) => boolean
  (file: Wanted["File"] | Name, extension: string): boolean
} = dual(2, (file: string, extension: string) => endsInExtension(lastName(file), extension))

/** The file without its last extension; unchanged if it has none. */
export const dropExtension = <F extends Wanted["File"]>(file: F): SameKind<F> => asPath(splitLast(file)[0])

/** The file without any of its extensions. */
export const dropExtensions = <F extends Wanted["File"]>(file: F): SameKind<F> => asPath(splitAll(file)[0])

/**
 * `dropExtension` and `extension` at once, or `None` for a file that has no extension.
 *
 * Law: the two parts concatenate to the file.
 */
export const splitExtension = <F extends Wanted["File"]>(file: F): Option.Option<readonly [SameKind<F>, string]> =>
  Option.map(extension(file), (last) => [dropExtension(file), last])

/** As `splitExtension`, with all the extensions in the second part. */
export const splitExtensions = <F extends Wanted["File"]>(file: F): Option.Option<readonly [SameKind<F>, string]> =>
  Option.map(extensions(file), (all) => [dropExtensions(file), all])

const extend = (file: string, extension: string): string | PathError => {
  const suffix = dotted(extension)
  if (file.length + suffix.length > maxLength) return new PathError({ reason: "TooLong", input: file + suffix })
  // "\" and ":" are refused under all rules, since a relative file does not say where it will be used.
  const why = /^$|\.$/.test(suffix)
    ? "is empty or ends in a dot"
    : /[/\\:]/.test(suffix)
      ? "holds a separator or a colon"
      : refusalOf(suffix, impliedRules(file))?.why
  if (why === undefined) return file + suffix
  const detail = `it ${why}. Write one such as ".txt".`
  return new PathError({ reason: "InvalidExtension", input: extension, segments: [extension], detail })
}

/** A function that gives a file another extension, if the text is one. */
export interface ExtensionChange {
  (extension: string): <F extends Wanted["File"]>(file: F) => Either.Either<SameKind<F>, PathError>
  <F extends Wanted["File"]>(file: F, extension: string): Either.Either<SameKind<F>, PathError>
}

/**
 * The file with one more extension, given with its dot or without. It is `InvalidExtension` if it is empty, ends in a dot,
 * or holds `/`, `\`, `:` or anything that no name can.
 *
 * @example
 * Path.addExtension(Path.relFile("a.txt"), "bak") // Right("a.txt.bak")
 */
export const addExtension: ExtensionChange = dual(2, (file: File, extension: string) =>
  toEither(extend(file, extension)),
)

const replace = (bare: string, extension: string): Either.Either<File, PathError> =>
  toEither(extension === "" ? bare : extend(bare, extension))

/**
 * `dropExtension` and then `addExtension`. The empty text only drops.
 *
 * @example
 * Path.replaceExtension(Path.relFile("src/a.ts"), ".js") // Right("src/a.js")
 */
export const replaceExtension: ExtensionChange = dual(2, (file: File, extension: string) =>
  replace(dropExtension(file), extension),
)

/** As `replaceExtension`, in place of all the extensions. */
export const replaceExtensions: ExtensionChange = dual(2, (file: File, extension: string) =>
  replace(dropExtensions(file), extension),
)
