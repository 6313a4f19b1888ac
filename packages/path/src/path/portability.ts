/** Names that Windows, macOS and Linux all accept. */
import * as Either from "effect/Either"
import { PathError } from "../PathError.js"
import { asName } from "./brands.js"
import { byteLength, isUnicode } from "./bytes.js"
import { extensionLength, splitEnd } from "./dots.js"
import { mendName, refusalOf } from "./names.js"
import { printable, quote } from "./quote.js"
import { namesOf, startsWithDrive } from "./spelling.js"
import type { Any, Name, Rules } from "./types.js"
import type { Wanted } from "./wanted.js"

const maxNameBytes = 255

/** One thing about one name that some systems refuse. */
export interface PortabilityProblem {
  readonly segment: Name
  readonly reason: "IllegalCharacter" | "ReservedName" | "TooLong"
  /** The systems that refuse it. */
  readonly refusedBy: ReadonlyArray<Rules>
  /** A clause for people, such as `"nul" is a device on Windows`. */
  readonly message: string
}

const problemsOf = (name: string): Array<PortabilityProblem> => {
  const problems: Array<PortabilityProblem> = []
  const add = (reason: PortabilityProblem["reason"], why: string, ...refusedBy: Array<Rules>): void => {
    problems.push({ segment: asName(name), reason, refusedBy, message: `${quote(name, 40)} ${why}` })
  }
  const onWindows = refusalOf(name, "windows")
  if (onWindows) add(onWindows.reason, onWindows.why, "windows")
  const onPosix = refusalOf(name, "posix")
  if (onPosix) add(onPosix.reason, onPosix.why, "posix", "darwin")
  else if (!isUnicode(name)) add("IllegalCharacter", "is not UTF-8, which macOS refuses", "darwin")
  // Linux counts bytes; the others count UTF-16 code units.
  if (name.length > maxNameBytes) add("TooLong", "is over 255 characters", "posix", "darwin", "windows")
  else if (byteLength(name) > maxNameBytes) add("TooLong", "is over 255 bytes", "posix")
  return problems
}

/**
 * All that Windows, macOS or Linux would refuse in the names of `path`, in order: a control character or one of
 * `<>:"\|?*`, a device's name, a final dot or space, bytes that are not UTF-8, over 255 bytes. The root is not judged.
 *
 * @example
 * Path.portabilityProblems(Path.relFile("aux/what?.txt")).map((problem) => problem.segment) // ["aux", "what?.txt"]
 */
export const portabilityProblems = (path: Wanted["Any"] | Name): ReadonlyArray<PortabilityProblem> =>
  // A name such as "C:x" starts like a root, but has no "/".
  (startsWithDrive(path) && !path.includes("/") ? [path] : namesOf(path)).flatMap(problemsOf)

/**
 * `path` if it has no `portabilityProblems`, and otherwise `NotPortable` with every segment at fault.
 *
 * @example
 * Path.checkPortable(Path.relFile("docs/con.txt")) // Left(PathError)
 */
export const checkPortable = <P extends Any | Name>(path: P): Either.Either<P, PathError> => {
  const problems = portabilityProblems(path)
  if (problems.length === 0) return Either.right(path)
  const segments = [...new Set(problems.map((problem) => problem.segment))]
  const more = segments.length > 1 ? ` (and ${segments.length - 1} more at fault)` : ""
  const detail = `${problems[0].message}${more}. Use Path.safeName to make a name that all systems accept.`
  return Either.left(new PathError({ reason: "NotPortable", input: path, segments, detail }))
}

/** The longest start of `text` that has whole characters and fits in `bytes`. */
const truncate = (text: string, bytes: number): string =>
  text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(bytes)).read)

const maxKeptExtension = 32

const shorten = (name: string): string => {
  if (byteLength(name) <= maxNameBytes) return name
  const length = extensionLength(name)
  const [stem, extension] = splitEnd(name, length <= maxKeptExtension ? length : 0)
  return truncate(stem, maxNameBytes - byteLength(extension)) + extension
}

/**
 * One name that every system accepts, from any text: for an upload. `_` takes the place of a separator, of a character that
 * is refused or cannot be shown, and of a final dot or space; it also follows a device's name. A long name is cut to 255
 * bytes, and keeps its extension. Different texts can give the same name, and a leading dot stays.
 *
 * Laws: the result has no `portabilityProblems`, and `safeName` leaves it alone.
 *
 * @example
 * Path.safeName("../../etc/passwd") // ".._.._etc_passwd"
 * Path.safeName("con.txt") // "con_.txt"
 */
export const safeName = (text: string): Name => {
  let name = printable(text, () => "_") || "_"
  // A cut can leave a final dot or a device's name, and mending that can make the name too long again.
  for (let previous = ""; name !== previous;) {
    previous = name
    name = shorten(mendName(name))
  }
  return asName(name)
}
