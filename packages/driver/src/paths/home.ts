/** The user's own directories, as `Config` names them. */
import * as Path from "@pathkit/path/Path"
import * as Configs from "@pathkit/seam/Configs"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { Driver } from "../Driver.js"
import { refuse } from "../errors/refusal.js"
import type { FileError } from "../FileError.js"
import { asDir } from "./locate.js"

export type Lookup = Effect.Effect<Path.AbsDir, FileError>

export const parseSetting = (driver: Driver, text: string | undefined): Path.AbsDir | undefined =>
  text === undefined ? undefined : Either.getOrUndefined(Path.validate("AbsDir", text, driver.rules))

/** The first of `settings` that holds an absolute path, or else `fallback`. XDG asks that a relative one be ignored. */
export const configured = (driver: Driver, settings: ReadonlyArray<string>, fallback: Lookup): Lookup =>
  Effect.gen(function* () {
    for (const setting of settings) {
      const directory = parseSetting(driver, yield* Configs.optionalString(setting))
      if (directory !== undefined) return directory
    }
    return yield* fallback
  })

export const under = (base: Lookup, relative: string): Lookup =>
  Effect.map(base, (directory) => asDir(directory + relative))

export const homeDirectory = (driver: Driver): Lookup => {
  const settings = driver.rules === "windows" ? ["USERPROFILE", "HOME"] : ["HOME"]
  const detail = `the home directory is not known; set ${settings[0]} to an absolute path`
  return configured(
    driver,
    settings,
    Effect.suspend(() => refuse({ operation: "find", path: "~" }, "NotFound", detail)),
  )
}

export const xdgConfig = (driver: Driver): Lookup =>
  configured(driver, ["XDG_CONFIG_HOME"], under(homeDirectory(driver), ".config"))
