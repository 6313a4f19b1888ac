/** From any text to the canonical spelling, or to the reason that there is none. */
import { PathError, type Reason } from "../PathError.js"
import { characterRefusal, refusalOf } from "./names.js"
import { quote } from "./quote.js"
import { readRoot, type Root } from "./roots.js"
import { assemble, endsInSlash, maxLength, namesOf, rootOf, startsWithDrive } from "./spelling.js"
import type { Kind, Rules } from "./types.js"

/** What is asked of the text. Where `absolute` or `directory` is missing, the text decides. */
interface Shape {
  readonly expected: string
  readonly absolute?: boolean
  readonly directory?: boolean
}

export const shapes: Readonly<Record<Kind, Shape>> = {
  AbsFile: { expected: "an absolute file", absolute: true, directory: false },
  AbsDir: { expected: "an absolute directory", absolute: true, directory: true },
  RelFile: { expected: "a relative file", absolute: false, directory: false },
  RelDir: { expected: "a relative directory", absolute: false, directory: true },
  File: { expected: "a file", directory: false },
  Dir: { expected: "a directory", directory: true },
  Abs: { expected: "an absolute path", absolute: true },
  Rel: { expected: "a relative path", absolute: false },
  Any: { expected: "a path" },
  Name: { expected: "a name" },
}

const refuse = (kind: Kind, input: string, reason: Reason, detail?: string, segments?: Array<string>): PathError =>
  new PathError({ reason, input, segments, expected: shapes[kind].expected, detail })

const resolver = (kind: Kind): string => `Path.resolve${shapes[kind].directory ? "Dir" : "File"}(base, text)`

const sizeError = (kind: Kind, text: string): PathError | undefined => {
  // A missing argument or variable arrives as `undefined`, whatever its type says.
  if (typeof text !== "string") return refuse(kind, "", "Empty", `it is ${typeof text}, not text. Give a string.`)
  if (text === "") return refuse(kind, text, "Empty", shapes[kind].directory ? undefined : "it is empty. Give a name.")
  return text.length > maxLength ? refuse(kind, text, "TooLong") : undefined
}

interface Fault {
  readonly name: string
  readonly reason: Reason
  readonly why: string
}

/** The first fault gives the reason, and all give their names. */
const faultError = (kind: Kind, text: string, faults: ReadonlyArray<Fault>): PathError => {
  const { name, reason, why } = faults[0]
  const more = faults.length > 1 ? ` (and ${faults.length - 1} more at fault)` : ""
  const detail =
    reason === "ParentSegment"
      ? `it holds ".."${more}. Use ${resolver(kind)} to allow that.`
      : `${name === text ? "it" : quote(name, 40)} ${why}${more}. Choose another name, or use Path.safeName.`
  const segments = faults.map((fault) => fault.name)
  return refuse(kind, text, reason, detail, segments)
}

const parentFault: Fault = { name: "..", reason: "ParentSegment", why: "" }

const parseName = (text: string, rules: Rules): string | PathError => {
  if (text === "." || text === "..") {
    const detail = "it stands for a directory that has another name. Choose another, or use Path.safeName."
    return refuse("Name", text, text === "." ? "ReservedName" : "ParentSegment", detail, [text])
  }
  const refusal = refusalOf(text, rules)
  return refusal ? faultError("Name", text, [{ name: text, ...refusal }]) : text
}

/** The directory that the names of the text start in. */
const startOf = (kind: Kind, text: string, root: Root, base: string | undefined): string | PathError => {
  const { absolute } = shapes[kind]
  switch (root.type) {
    case "Absolute":
      return absolute === false ? refuse(kind, text, "NotRelative") : root.spelling
    case "None":
      if (base !== undefined || absolute !== true) return base ?? "./"
      return refuse(kind, text, "NotAbsolute", `it has no root. Use ${resolver(kind)} to start it at a directory.`)
    case "DriveRelative":
      return base?.startsWith(root.spelling) ? base : refuse(kind, text, root.type)
    case "MissingDrive":
      return base !== undefined && rootOf(base) !== "/" ? rootOf(base) : refuse(kind, text, root.type)
    case "IncompleteRoot":
      return refuse(kind, text, root.type)
    case "Device": {
      const detail = 'it names a Windows device. Start it at a drive, as in "C:/", or at a share.'
      return refuse(kind, text, "ReservedName", detail, [text.slice(0, root.length)])
    }
  }
}

export interface ParseOptions {
  /** An absolute directory for relative text to start in. With it, `..` is folded as text. */
  readonly base?: string
  /** Takes the names on trust, and reads only the structure. */
  readonly trustNames?: boolean
}

/** The plain parser, which takes any text. */
export const parseFully = (kind: Kind, text: string, rules: Rules, options?: ParseOptions): string | PathError => {
  const tooShortOrLong = sizeError(kind, text)
  if (tooShortOrLong) return tooShortOrLong
  if (kind === "Name") return parseName(text, rules)

  const base = options?.base
  const root = readRoot(text, rules)
  const start = startOf(kind, text, root, base)
  if (typeof start !== "string") return start

  const faults: Array<Fault> = []
  for (const name of root.names) {
    const refusal = name === ".." ? parentFault : options?.trustNames ? undefined : characterRefusal(name, rules)
    if (refusal) faults.push({ name, ...refusal })
  }
  const names = namesOf(start)
  const parts = text.slice(root.length).split(rules === "windows" ? /[\\/]/ : "/")
  for (const name of parts) {
    if (name === "" || name === ".") continue
    if (name !== "..") {
      const refusal = options?.trustNames ? undefined : refusalOf(name, rules)
      if (refusal) faults.push({ name, ...refusal })
      names.push(name)
    } else if (base === undefined) faults.push(parentFault)
    else names.pop()
  }
  if (faults.length > 0) return faultError(kind, text, faults)

  const last = parts[parts.length - 1]
  const onlyDirectory = last === "" || last === "." || last === ".."
  const directory = shapes[kind].directory ?? onlyDirectory
  if (onlyDirectory && !directory) return refuse(kind, text, "NotAFile")
  const path = assemble(rootOf(start), names, directory)
  // The spelling can be longer than the text, and a result must parse again.
  return path.length > maxLength ? refuse(kind, text, "TooLong") : path
}

// Text that is canonical but for a directory's final "/". Each name matches in one way only, so the time is linear.
// All that needs thought (a surrogate, a name that starts like a device's) is left to the plain parser.
const plainPosix = /^\/?(?:(?!\.\.?(?:\/|$))[^/\0\ud800-\udfff]+(?:\/|$))*$/
const plainWindows =
  // eslint-disable-next-line no-control-regex
  /^(?:[a-z]:\/)?(?:(?!(?:con|prn|aux|nul|conin\$|conout\$|com.|lpt.)(?:[ ./]|$))[^\0-\x1f<>:"/\\|?*]+(?<![. ])(?:\/|$))*$/i

const parsePlain = (kind: Kind, text: string, rules: Rules): string | undefined => {
  if (typeof text !== "string" || text === "" || text.length >= maxLength || kind === "Name") return undefined
  const windows = rules === "windows"
  const drive = startsWithDrive(text)
  if (drive && (!windows || text.charCodeAt(0) >= 97)) return undefined
  if (!(windows ? plainWindows : plainPosix).test(text)) return undefined
  const { absolute, directory } = shapes[kind]
  if (absolute !== undefined && absolute !== (drive || text.charCodeAt(0) === 47)) return undefined
  if (directory === undefined || directory === endsInSlash(text)) return text
  return directory ? `${text}/` : undefined
}

/** `parseFully`, after a fast path for text that needs no change. */
export const parse = (kind: Kind, text: string, rules: Rules): string | PathError =>
  parsePlain(kind, text, rules) ?? parseFully(kind, text, rules)
