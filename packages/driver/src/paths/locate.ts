/** From what a caller gives a service to what a driver takes, which is called located text here. */
import type * as Path from "@pathkit/path/Path"
import { asAbsDir, asAbsFile } from "@pathkit/path/path/brands"
import { isLossless } from "@pathkit/path/path/bytes"
import { characterRefusal, nameFault } from "@pathkit/path/path/names"
import { parseFully } from "@pathkit/path/path/parser"
import { PathError } from "@pathkit/path/PathError"
import * as Service from "@pathkit/seam/Service"
import * as Effect from "effect/Effect"
import { FileError } from "../FileError.js"
import type { Driver } from "../port/driver.js"
import type { TextError } from "./input.js"

interface Start {
  readonly directory: Path.AbsDir
  /** That of the driver for which it was set. */
  readonly boundary: Path.AbsDir | undefined
}

const start = Service.setting<Start | undefined>("effect-pathkit/cwd", () => undefined)

/** Sets where relative paths start for one effect. */
export const startingAt = (
  driver: Driver,
  directory: Path.AbsDir,
): (<A, E, R>(effect: Effect.Effect<A, E, R>) => Effect.Effect<A, E, R>) =>
  start.locally({ directory, boundary: driver.boundary })

/**
 * Where relative paths start for the running effect. What was set outside a confinement has no say inside it, even where
 * a confined service is called from the outside, as by a server's fiber.
 */
export const workingDirectory = (driver: Driver): Effect.Effect<Path.AbsDir, FileError> =>
  Effect.flatMap(start.get, (set) =>
    set !== undefined && set.boundary === driver.boundary ? Effect.succeed(set.directory) : driver.cwd,
  )

/** The `/`, `C:/` or `//host/share/` that located text starts with; empty for relative text. */
export const rootOf = (located: string): string => /^(?:\/\/[^/]+\/[^/]+\/|(?:[A-Za-z]:)?\/)/.exec(located)?.[0] ?? ""

/** Whether located text is `/`, `C:/` or `//host/share/`. */
export const isRoot = (located: string): boolean => located.endsWith("/") && rootOf(located) === located

/** The located text of the directory that holds `located`; a root's is itself. */
export const parentOf = (located: string): string =>
  located.slice(0, Math.max(located.lastIndexOf("/"), rootOf(located).length))

/** The last name of located text; empty at a root. */
export const nameOf = (located: string): string => located.slice(located.lastIndexOf("/") + 1)

/** The located text of `name` in the directory `located`. */
export const childOf = (located: string, name: string): string =>
  located.endsWith("/") ? located + name : `${located}/${name}`

/** Settled text, or a result of `realPath`, as a typed path. */
export const asFile = (settled: string): Path.AbsFile => asAbsFile(settled)
export const asDir = (settled: string): Path.AbsDir => asAbsDir(childOf(settled, ""))

type Located = Effect.Effect<string, FileError | PathError>

const longest = 32_767

/** What makes text more than names between single separators: an empty or `.` name, a NUL or a lone surrogate. */
const irregular = /\/\/|(?:^|\/)\.(?:\/|$)|[\0\ud800-\udfff]/u

const endsAsDirectory = /(?:^|\/)\.{0,2}$/

const invalidName = (operation: string, path: string, detail: string): Located =>
  Effect.fail(new FileError({ reason: "InvalidName", operation, path, detail }))

const noPath = (input: string): Located =>
  Effect.fail(
    input === ""
      ? new PathError({ reason: "Empty", input })
      : new PathError({
          reason: "IllegalCharacter",
          input,
          segments: input.split("/").filter((name) => name.includes("\0")),
        }),
  )

const notAFile = (input: string): Located =>
  Effect.fail(new PathError({ reason: "NotAFile", input, expected: "a file" }))

const withoutFinalSeparator = (text: string): string => (text.endsWith("/") && !isRoot(text) ? text.slice(0, -1) : text)

const locatePosix = (driver: Driver, operation: string, text: string): Located => {
  let tidy = text
  if (irregular.test(text)) {
    if (!isLossless(text)) return invalidName(operation, text, "it holds a lone surrogate that stands for no byte")
    const names = text.split("/").filter((name) => name !== "")
    const kept = names.filter((name, index) => name !== "." || (index > 0 && index === names.length - 1))
    tidy = (text.startsWith("/") ? "/" : "") + kept.join("/")
  }
  return tidy.startsWith("/")
    ? Effect.succeed(withoutFinalSeparator(tidy))
    : Effect.map(workingDirectory(driver), (cwd) => withoutFinalSeparator(cwd + tidy))
}

/**
 * At run time a typed path is only a string, and `..\x` is a good name under POSIX rules. Joined onto a directory, which
 * ends in `/`, such a name must not lead out of it: neither by its `..`, nor by turning the root `/` into a share.
 */
const leadsOut = (text: string): boolean =>
  text.startsWith("/\\") || (text.includes("/") && /[\\/]\.\.\\|\\\.\.(?:\/|$)/.test(text.slice(text.indexOf("/"))))

/**
 * Why Windows rules refuse the last name of `located`, if they do. Another system can make a name that Windows reserves,
 * such as `aux.ts`, and one that is there can be used. One of dots and spaces alone could be taken for a directory above.
 */
export const windowsNameFault = (driver: Pick<Driver, "lstat">, located: string): Effect.Effect<string | undefined> => {
  const name = nameOf(located)
  const fault = nameFault(name, "windows")
  if (fault === undefined || characterRefusal(name, "windows") || /^[. ]+$/.test(name)) return Effect.succeed(fault)
  return Effect.match(driver.lstat(located), {
    onFailure: () => fault,
    onSuccess: ({ type }) => (type === "CharacterDevice" ? fault : undefined),
  })
}

/** Windows itself folds `..` as text, whatever links there are. */
const locateWindows = (driver: Driver, operation: string, input: string, kind: "File" | undefined): Located =>
  Effect.gen(function* () {
    if (leadsOut(input)) {
      const detail =
        'a backslash after a "/" could lead it out of that directory; write one kind of separator throughout'
      return yield* invalidName(operation, input, detail)
    }
    const text = input.replaceAll("\\", "/")
    if (kind === "File" && endsAsDirectory.test(text)) return yield* notAFile(input)
    const names = text.replace(/^(?:\/\/[?.]\/)?[a-z]:|^\/\/[?.]\//i, "").split("/")
    const illegal = names.find((name) => characterRefusal(name, "windows"))
    if (illegal !== undefined) return yield* invalidName(operation, input, nameFault(illegal, "windows")!)
    const parsed = parseFully("AbsDir", text, "windows", { base: yield* workingDirectory(driver), trustNames: true })
    if (typeof parsed !== "string") return yield* Effect.fail(parsed)
    const located = withoutFinalSeparator(parsed)
    if (!names.some((name) => nameFault(name, "windows"))) return located
    for (let path = located; !isRoot(path); path = parentOf(path)) {
      const fault = yield* windowsNameFault(driver, path)
      if (fault !== undefined) return yield* invalidName(operation, input, fault)
    }
    return located
  })

/**
 * Absolute text for the driver, with no empty or `.` name and no final `/` but at a root. It keeps `..` for the system
 * to resolve, and a final `/.`, which makes the system follow a link.
 * With `kind: "File"`, text that can only be a directory is a `PathError`. `operation` is for the `FileError`.
 */
export const locate = <Input extends string>(
  driver: Driver,
  operation: string,
  input: Input,
  kind?: "File",
): Effect.Effect<string, FileError | TextError<Input>> => {
  const located = (): Located => {
    // From JavaScript, a missing argument or setting comes as `undefined`.
    if (!input) return noPath("")
    // Joining typed paths can pass the parser's limit, so this is the filesystem's refusal and not a `PathError`.
    if (input.length > longest) return Effect.fail(FileError.fromCode("ENAMETOOLONG", { operation, path: input }))
    if (input.includes("\0")) return noPath(input)
    if (driver.rules === "windows") return locateWindows(driver, operation, input, kind)
    if (kind === "File" && endsAsDirectory.test(input)) return notAFile(input)
    return locatePosix(driver, operation, input)
  }
  return located() as Effect.Effect<string, FileError | TextError<Input>>
}

/** Located text without `..` or `.`, fit to become a typed path. Only the part up to the last `..` is asked of the disk. */
export const settle = (driver: Driver, located: string): Effect.Effect<string, FileError> => {
  const text = located.endsWith("/.") ? located.slice(0, -2) || "/" : located
  const index = `${text}/`.lastIndexOf("/../")
  if (index < 0) return Effect.succeed(text)
  const rest = text.slice(index + 4)
  return Effect.map(driver.realPath(text.slice(0, index + 3)), (real) => (rest === "" ? real : childOf(real, rest)))
}
