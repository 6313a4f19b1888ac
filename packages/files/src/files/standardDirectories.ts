/** The directories that a system sets aside. `Config` names them, and the driver's rules say whose customs hold. */
import { readText } from "@pathkit/driver/contents/read"
import type { Driver } from "@pathkit/driver/Driver"
import { refuse } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { configured, homeDirectory, parseSetting, type Lookup, under, xdgConfig } from "@pathkit/driver/paths/home"
import { asDir } from "@pathkit/driver/paths/locate"
import { holds } from "@pathkit/driver/paths/realPath"
import type * as Path from "@pathkit/path/Path"
import { nameFault } from "@pathkit/path/path/names"
import * as Effect from "effect/Effect"

/** Where an application keeps its files. None of them need exist yet. */
export interface AppDirectories {
  /** Settings, which the user may edit. */
  readonly config: Path.AbsDir
  /** What the application cannot make again. */
  readonly data: Path.AbsDir
  /** What may be removed at any time. */
  readonly cache: Path.AbsDir
}

export const systemTemporaryDirectory = (driver: Driver): Lookup =>
  Effect.flatMap(
    configured(driver, driver.rules === "windows" ? ["TEMP", "TMP"] : ["TMPDIR", "TMP", "TEMP"], driver.temporary),
    (directory) =>
      driver.boundary && !holds(driver.boundary, directory) ? driver.temporary : Effect.succeed(directory),
  )

/** A Linux desktop names the directory in the user's language, and records that as a line of shell. */
const recordedDocuments = (driver: Driver): Lookup =>
  Effect.gen(function* () {
    const home = yield* homeDirectory(driver)
    const record = Effect.flatMap(xdgConfig(driver), (config) => readText(driver, `${config}user-dirs.dirs`))
    const lines = yield* Effect.catchAll(record, () => Effect.succeed(""))
    const quoted = Array.from(lines.matchAll(/^[ \t]*XDG_DOCUMENTS_DIR="(\$HOME)?(.*)"/gm)).at(-1)
    const text = quoted && (quoted[1] ? home.slice(0, -1) : "") + quoted[2].replace(/\\(.)/g, "$1")
    return (yield* parseSetting(driver, text)) ?? asDir(`${home}Documents`)
  })

export const documentsDirectory = (driver: Driver): Lookup =>
  driver.rules === "posix"
    ? configured(driver, ["XDG_DOCUMENTS_DIR"], recordedDocuments(driver))
    : under(homeDirectory(driver), "Documents")

const customs = (driver: Driver, name: string): Record<keyof AppDirectories, Lookup> => {
  const home = (relative: string): Lookup => under(homeDirectory(driver), relative)
  const from = (setting: string, inHome: string, relative = name): Lookup =>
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
