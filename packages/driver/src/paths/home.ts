/** The user's own directories, as `Config` names them. */
import * as Path from "@pathkit/path/Path"
import * as Configs from "@pathkit/seam/Configs"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import type { Driver } from "../Driver.js"
import { refuse } from "../errors/refusal.js"
import type { FileError } from "../FileError.js"
import { asDir, locate, settle } from "./locate.js"

export type Lookup = Effect.Effect<Path.AbsDir, FileError>

/** The directory that a setting names, if it is absolute. A `..` is resolved on the disk, or as text where that fails. */
export const parseSetting = (driver: Driver, text: string | undefined): Effect.Effect<Path.AbsDir | undefined> => {
  const parse = (written: string) => Either.getOrUndefined(Path.validate("AbsDir", written, driver.rules))
  const plain = text === undefined ? undefined : parse(text)
  if (text === undefined || plain !== undefined) return Effect.succeed(plain)
  const withoutParents = parse(text.replace(/(?<=[/\\])\.\.(?=[/\\]|$)/g, "."))
  if (withoutParents === undefined) return Effect.succeed(undefined)
  const asText = Path.withRules(driver.rules)(Path.resolveDir(withoutParents, text))
  const onDisk = Effect.flatMap(locate(driver, "find", text), (located) => Effect.map(settle(driver, located), asDir))
  return Effect.catchAll(onDisk, () => Effect.catchAll(asText, () => Effect.succeed(undefined)))
}

/** The first of `settings` that holds an absolute path, or else `fallback`. XDG asks that a relative one be ignored. */
export const configured = (driver: Driver, settings: ReadonlyArray<string>, fallback: Lookup): Lookup =>
  Effect.gen(function* () {
    for (const setting of settings) {
      const directory = yield* parseSetting(driver, yield* Configs.optionalString(setting))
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
