/** The directories that a system sets aside. `Config` names them, and the driver's rules say whose customs hold. */
import * as Path from "@pathkit/path/Path"
import { nameFault } from "@pathkit/path/path/names"
import * as Configs from "@pathkit/seam/Configs"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { Driver } from "../Driver.js"
import type { FileError } from "../FileError.js"
import { asDir } from "../fs/locate.js"
import { holds } from "./guards.js"
import { readText } from "./read.js"
import { refuse } from "./refusal.js"

/** Where an application keeps its files. None of them need exist yet. */
export interface AppDirectories {
  /** Settings, which the user may edit. */
  readonly config: Path.AbsDir
  /** What the application cannot make again. */
  readonly data: Path.AbsDir
  /** What may be removed at any time. */
  readonly cache: Path.AbsDir
}

type Place = Effect.Effect<Path.AbsDir, FileError>

const parse = (driver: Driver, text: string | undefined): Path.AbsDir | undefined =>
  text === undefined ? undefined : Either.getOrUndefined(Path.validate("AbsDir", text, driver.rules))

/** The first of `settings` that holds an absolute path, or else `fallback`. XDG asks that a relative one be ignored. */
const configured = (driver: Driver, settings: ReadonlyArray<string>, fallback: Place): Place =>
  Effect.gen(function* () {
    for (const setting of settings) {
      const directory = parse(driver, yield* Configs.optionalString(setting))
      if (directory !== undefined) return directory
    }
    return yield* fallback
  })

const under = (base: Place, relative: string): Place => Effect.map(base, (directory) => asDir(directory + relative))

export const homeDirectory = (driver: Driver): Place => {
  const settings = driver.rules === "windows" ? ["USERPROFILE", "HOME"] : ["HOME"]
  const detail = `the home directory is not known; set ${settings[0]} to an absolute path`
  return configured(
    driver,
    settings,
    Effect.suspend(() => refuse({ operation: "find", path: "~" }, "NotFound", detail)),
  )
}

export const systemTemporaryDirectory = (driver: Driver): Place =>
  Effect.flatMap(
    configured(driver, driver.rules === "windows" ? ["TEMP", "TMP"] : ["TMPDIR", "TMP", "TEMP"], driver.temporary),
    (directory) =>
      driver.boundary && !holds(driver.boundary, directory) ? driver.temporary : Effect.succeed(directory),
  )

const xdgConfig = (driver: Driver): Place =>
  configured(driver, ["XDG_CONFIG_HOME"], under(homeDirectory(driver), ".config"))

/** A Linux desktop names the directory in the user's language, and records that as a line of shell. */
const recordedDocuments = (driver: Driver): Place =>
  Effect.gen(function* () {
    const home = yield* homeDirectory(driver)
    const record = Effect.flatMap(xdgConfig(driver), (config) => readText(driver, `${config}user-dirs.dirs`))
    const lines = yield* Effect.catchAll(record, () => Effect.succeed(""))
    const quoted = Array.from(lines.matchAll(/^[ \t]*XDG_DOCUMENTS_DIR="(\$HOME)?(.*)"/gm)).at(-1)
    const text = quoted && (quoted[1] ? home.slice(0, -1) : "") + quoted[2].replace(/\\(.)/g, "$1")
    return parse(driver, text) ?? asDir(`${home}Documents`)
  })

export const documentsDirectory = (driver: Driver): Place =>
  driver.rules === "posix"
    ? configured(driver, ["XDG_DOCUMENTS_DIR"], recordedDocuments(driver))
    : under(homeDirectory(driver), "Documents")

const customs = (driver: Driver, name: string): Record<keyof AppDirectories, Place> => {
  const home = (relative: string): Place => under(homeDirectory(driver), relative)
  const from = (setting: string, inHome: string, relative = name): Place =>
    under(configured(driver, [setting], home(inHome)), relative)
  switch (driver.rules) {
    case "windows":
      return {
        config: from("APPDATA", "AppData/Roaming", `${name}/Config`),
        data: from("LOCALAPPDATA", "AppData/Local", `${name}/Data`),
        cache: from("LOCALAPPDATA", "AppData/Local", `${name}/Cache`),
      }
    case "darwin":
      return {
        config: home(`Library/Preferences/${name}`),
        data: home(`Library/Application Support/${name}`),
        cache: home(`Library/Caches/${name}`),
      }
    case "posix":
      return {
        config: under(xdgConfig(driver), name),
        data: from("XDG_DATA_HOME", ".local/share"),
        cache: from("XDG_CACHE_HOME", ".cache"),
      }
  }
}

export const appDirectories = (driver: Driver, name: string): Effect.Effect<AppDirectories, FileError> => {
  const fault = /^\.{0,2}$/.test(name) ? "an application needs a name of its own" : nameFault(name, driver.rules)
  return fault === undefined
    ? Effect.all(customs(driver, name))
    : refuse({ operation: "find the directories of", path: name }, "InvalidName", fault)
}
