/** Searching for programs, as a shell does. */
import type { Driver } from "@pathkit/driver/Driver"
import { unless } from "@pathkit/driver/errors/recover"
import type { FileError, Reason } from "@pathkit/driver/FileError"
import { asFile, childOf, locate, settle } from "@pathkit/driver/paths/locate"
import type * as Path from "@pathkit/path/Path"
import { foldName } from "@pathkit/path/path/names"
import * as PathString from "@pathkit/path/PathString"
import * as Configs from "@pathkit/seam/Configs"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { isProgramName, programExtensions } from "../filter/programs.js"
import { sorted } from "./sorted.js"

/** Where programs are looked for. */
export interface WhichOptions {
  /** The directories, as a list or spelled as in `PATH`. Default: `PATH`, read through `Config`. */
  readonly path?: string | ReadonlyArray<string> | undefined
  /** Under Windows rules, the extensions of programs, spelled as in `PATHEXT`. Default: `PATHEXT`, through `Config`. */
  readonly pathExt?: string | undefined
}

type Programs = Stream.Stream<Path.AbsFile, FileError>
type Names = Effect.Effect<ReadonlyArray<string>, FileError>

/** A search path is full of places that lead nowhere, and a shell passes over them. A failing disk is still an error. */
const deadEnds: ReadonlyArray<Reason> = [
  "NotFound",
  "NotADirectory",
  "PermissionDenied",
  "Loop",
  "InvalidName",
  "Escape",
]

const spelling = (driver: Driver): PathString.PathString =>
  driver.rules === "windows" ? PathString.windows : PathString.posix

const searchPath = (driver: Driver, { path }: WhichOptions): Effect.Effect<ReadonlyArray<string>> =>
  Effect.gen(function* () {
    if (typeof path === "object") return path
    let text = path ?? (yield* Configs.optionalString("PATH"))
    if (driver.rules === "windows") text ??= yield* Configs.optionalString("Path")
    return text ? spelling(driver).splitSearchPath(text) : []
  })

const resolve = (driver: Driver, text: string): Effect.Effect<string | undefined, FileError> => {
  const plain = driver.rules === "windows" ? text.replaceAll("\\", "/") : text
  const settled = Effect.flatMap(locate(driver, "search", plain), (located) => settle(driver, located))
  return Effect.catchAll(settled, (error) =>
    error._tag === "PathError" || deadEnds.includes(error.reason) ? Effect.succeed(undefined) : Effect.fail(error),
  )
}

const namesIn = (driver: Driver, directory: string): Names =>
  Effect.map(unless(deadEnds, driver.list(directory)), (children) => sorted(children ?? []).map(({ name }) => name))

const isProgram = (driver: Driver, path: string): Effect.Effect<boolean | undefined, FileError> =>
  unless(
    deadEnds,
    Effect.flatMap(driver.stat(path), ({ type }) =>
      type !== "File" || driver.rules === "windows"
        ? Effect.succeed(type === "File")
        : Effect.as(driver.access(path, { execute: true }), true),
    ),
  )

/** The programs among the `candidates` of each directory. A directory that is named twice is searched once. */
const search = (
  driver: Driver,
  directories: ReadonlyArray<string>,
  candidates: (directory: string) => Names,
): Programs => {
  const seen = new Set<string>()
  const programsIn = (text: string): Effect.Effect<ReadonlyArray<Path.AbsFile>, FileError> =>
    Effect.gen(function* () {
      const directory = yield* resolve(driver, text)
      if (directory === undefined || seen.has(foldName(directory, driver.rules))) return []
      seen.add(foldName(directory, driver.rules))
      const paths = (yield* candidates(directory)).map((name) => asFile(childOf(directory, name)))
      const verdicts = yield* Effect.forEach(paths, (path) => isProgram(driver, path), { concurrency: 16 })
      return paths.filter((_, index) => verdicts[index])
    })
  return Stream.flatMap(Stream.fromIterable(directories), (text) => Stream.fromIterableEffect(programsIn(text)))
}

/** Windows adds each extension in turn. The listing gives the name as it is spelled, where `PATHEXT` would shout. */
const windowsCandidates = (driver: Driver, directory: string, name: string, extensions: ReadonlyArray<string>): Names =>
  Effect.map(namesIn(driver, directory), (names) => {
    const spelled = new Map(names.map((name) => [foldName(name, "windows"), name]))
    const endings = new Set(isProgramName(name, extensions) ? ["", ...extensions] : extensions)
    return [...endings].flatMap((ending) => spelled.get(foldName(name + ending, "windows")) ?? [])
  })

export const whichAll = (driver: Driver, command: string, options: WhichOptions = {}): Programs =>
  Stream.unwrap(
    Effect.gen(function* () {
      const [place, name] = spelling(driver).splitFileName(command)
      if (name === "" || name.includes("\0")) return Stream.empty
      const directories = place === "" ? yield* searchPath(driver, options) : [place]
      if (driver.rules !== "windows") return search(driver, directories, () => Effect.succeed([name]))
      const extensions = yield* programExtensions(options.pathExt)
      return search(driver, directories, (directory) => windowsCandidates(driver, directory, name, extensions))
    }),
  )

export const executables = (driver: Driver, options: WhichOptions = {}): Programs =>
  Stream.unwrap(
    Effect.gen(function* () {
      const extensions = driver.rules === "windows" ? yield* programExtensions(options.pathExt) : undefined
      return search(driver, yield* searchPath(driver, options), (directory) =>
        Effect.map(namesIn(driver, directory), (names) =>
          extensions ? names.filter((name) => isProgramName(name, extensions)) : names,
        ),
      )
    }),
  )
