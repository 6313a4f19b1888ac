/**
 * Paths from `Config`, parsed under the rules in force where the setting is read. A bad value fails with the name of the
 * setting and the message of the `PathError`; `Config.withDefault` and `Config.option` do not hide it.
 *
 * @example
 * PathConfig.absDir("DATA_DIR").pipe(Config.withDefault(Path.absDir("/var/lib/app")))
 *
 * @module
 */
import * as Configs from "@pathkit/seam/Configs"
import type * as Config from "effect/Config"
import * as Effect from "effect/Effect"
import type * as Path from "./Path.js"
import { toMessage } from "./path/outcome.js"
import { parse } from "./path/parser.js"
import { rulesSetting } from "./path/rules.js"
import { splitSearchPath } from "./pathString/searchPath.js"

const read = <K extends Path.Kind>(kind: K, key: string | undefined): Config.Config<Path.Kinds[K]> =>
  Configs.parsed(key, (text) =>
    Effect.flatMap(rulesSetting.get, (rules) => toMessage<Path.Kinds[K]>(parse(kind, text, rules))),
  )

/** An absolute file. */
export const absFile = (key?: string): Config.Config<Path.AbsFile> => read("AbsFile", key)

/** An absolute directory. The final separator is optional. */
export const absDir = (key?: string): Config.Config<Path.AbsDir> => read("AbsDir", key)

/** A relative file. */
export const relFile = (key?: string): Config.Config<Path.RelFile> => read("RelFile", key)

/** A relative directory. */
export const relDir = (key?: string): Config.Config<Path.RelDir> => read("RelDir", key)

/** A file, absolute or relative. */
export const file = (key?: string): Config.Config<Path.File> => read("File", key)

/** A directory, absolute or relative. */
export const dir = (key?: string): Config.Config<Path.Dir> => read("Dir", key)

/** One name. */
export const name = (key?: string): Config.Config<Path.Name> => read("Name", key)

/**
 * A list of directories in the form of `PATH`, split as `splitSearchPath` of `PathString` splits it. One bad entry, such as
 * one that holds `..`, fails the whole.
 *
 * @example
 * PathConfig.searchPath("PLUGIN_PATH") // "/opt/a:lib" gives ["/opt/a/", "lib/"]
 */
export const searchPath = (key?: string): Config.Config<ReadonlyArray<Path.Dir>> =>
  Configs.parsed(key, (text) =>
    Effect.flatMap(rulesSetting.get, (rules) =>
      Effect.forEach(splitSearchPath(text, rules), (entry) => toMessage<Path.Dir>(parse("Dir", entry, rules))),
    ),
  )
