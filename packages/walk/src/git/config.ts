/** What git's configuration says about ignoring: its files, their includes and the environment, in git's order. */
import type { Driver } from "@pathkit/driver/Driver"
import { ifPresent, unless } from "@pathkit/driver/errors/recover"
import { refuse } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { configured, homeDirectory, under } from "@pathkit/driver/paths/home"
import { asDir, childOf, parentOf, rootOf } from "@pathkit/driver/paths/locate"
import * as Ignore from "@pathkit/match/Ignore"
import { matchesPath } from "@pathkit/match/ignore/path"
import * as Configs from "@pathkit/seam/Configs"
import * as Effect from "effect/Effect"
import { normalKey, parseBoolean, parseConfig, parseParameters, type Setting } from "./configSyntax.js"
import { pathFrom, readIfRegular, type Repository, type Text } from "./repository.js"

type Call<A> = Effect.Effect<A, FileError>

/** Git's limit on how deep includes nest, and ours on their number, which could otherwise be exponential in that. */
const includes = { depth: 10, count: 1000 }

interface Sourced extends Setting {
  /** `undefined` for the environment. */
  readonly file: string | undefined
  /** The patterns of which each must match the URL of some remote, for it to count. */
  readonly urls: ReadonlyArray<string>
}

export interface GitSettings {
  /** The text of `core.excludesFile`. */
  readonly excludes: string
  readonly ignoreCase: boolean
}

const invalid = (file: string | undefined, cause: string): Call<never> =>
  refuse(
    { operation: "read", path: file ?? "git's environment" },
    "InvalidData",
    `${cause}; correct it, or drop gitConfig`,
  )

const fromEnvironment: Effect.Effect<Array<Setting>> = Effect.gen(function* () {
  const settings: Array<Setting> = []
  const count = Number(yield* Configs.optionalString("GIT_CONFIG_COUNT"))
  for (let index = 0; index < count; index++) {
    const key = yield* Configs.optionalString(`GIT_CONFIG_KEY_${index}`)
    if (key === undefined) break
    settings.push({ key: normalKey(key), value: (yield* Configs.optionalString(`GIT_CONFIG_VALUE_${index}`)) ?? "" })
  }
  return [...settings, ...parseParameters((yield* Configs.optionalString("GIT_CONFIG_PARAMETERS")) ?? "")]
})

/** The settings for the working tree at `top`. Outside a repository, they are those of the system and the user. */
export const readGitSettings = (driver: Driver, top: string, repository: Repository | undefined): Call<GitSettings> =>
  Effect.gen(function* () {
    // Git prefers HOME on Windows too.
    const homeLookup = configured(driver, ["HOME"], homeDirectory(driver))
    const home = yield* ifPresent(homeLookup)
    const xdg = yield* ifPresent(configured(driver, ["XDG_CONFIG_HOME"], under(homeLookup, ".config")))
    const settings: Array<Sourced> = []
    let included = 0

    const slashed = (path: string): string => (driver.rules === "windows" ? path.replaceAll("\\", "/") : path)
    /** As for git, a file that this user may not read says nothing. Nor does one beyond a `Confine`. */
    const read = (path: string): Text =>
      unless(["PermissionDenied", "Escape", "InvalidName"], readIfRegular(driver, path))
    const real = (path: string): Call<string> =>
      Effect.map(unless(["NotFound", "NotADirectory", "Escape"], driver.realPath(path)), (found) => found ?? path)

    const pathIn = ({ file, key, value }: Sourced): Call<string> => {
      if (value === undefined) return invalid(file, `${key} has no value`)
      const path = slashed(value)
      if (!path.startsWith("~")) return Effect.succeed(path)
      if (home !== undefined && /^~(?:\/|$)/.test(path)) return Effect.succeed(home + path.slice(2))
      return invalid(file, `the home directory in ${key} is not known, as only "~/" is read, by HOME`)
    }

    const isInRepository = (pattern: string, ignoreCase: boolean, file: string | undefined): Call<boolean> =>
      Effect.gen(function* () {
        if (repository === undefined) return false
        const base = pattern.startsWith("~/") ? home : pattern.startsWith("./") ? file : undefined
        let whole = rootOf(pattern) === "" ? `**/${pattern}` : pattern
        if (base !== undefined) {
          const directory = base === home ? yield* real(base) : parentOf(yield* real(base))
          whole = Ignore.escape(asDir(directory)) + pattern.slice(2)
        }
        const paths = [yield* real(repository.own), repository.own]
        return paths.some((path) => matchesPath(whole.replace(/\/$/, "/**"), path, ignoreCase))
      })

    const isOnBranch = (pattern: string): Call<boolean> =>
      Effect.map(repository ? read(childOf(repository.own, "HEAD")) : Effect.succeed(undefined), (head) => {
        const branch = /^ref:\s*refs\/heads\/(\S+)/.exec(head ?? "")?.[1]
        return branch !== undefined && matchesPath(pattern.replace(/\/$/, "/**"), branch, false)
      })

    const take = (setting: Sourced, depth: number): Call<void> =>
      Effect.gen(function* () {
        settings.push(setting)
        const { file, key, urls } = setting
        const [, kind, pattern] =
          /^includeif\.(gitdir|gitdir\/i|onbranch|hasconfig:remote\.\*\.url):(.*)\.path$/s.exec(key) ?? []
        const isByUrl = kind?.startsWith("hasconfig")
        if (kind === undefined && key !== "include.path") return
        if (kind === "onbranch" && !(yield* isOnBranch(pattern))) return
        if (kind?.startsWith("gitdir") && !(yield* isInRepository(pattern, kind !== "gitdir", file))) return
        if (++included > includes.count) return yield* invalid(file, `there are over ${includes.count} includes`)
        const path = pathFrom(file === undefined ? top : parentOf(file), yield* pathIn(setting))
        yield* load(path, isByUrl ? [...urls, pattern] : urls, depth + 1)
      })

    const load = (file: string, urls: ReadonlyArray<string> = [], depth = 0): Call<void> =>
      Effect.gen(function* () {
        const text = yield* read(file)
        if (text !== undefined && depth > includes.depth) return yield* invalid(file, "its includes form a loop")
        const parsed = parseConfig(text ?? "")
        if (typeof parsed === "number")
          return yield* invalid(file, `line ${parsed} is not in the syntax of git's configuration`)
        for (const setting of parsed) yield* take({ ...setting, file, urls }, depth)
      })

    const isRemote = (pattern: string): boolean =>
      settings.some(({ key, value }) => /^remote\..*\.url$/s.test(key) && matchesPath(pattern, value ?? "", false))
    const last = (wanted: string): Sourced | undefined =>
      settings.filter(({ key, urls }) => key === wanted && urls.every(isRemote)).pop()
    const isSet = (key: string): Call<boolean> => {
      const setting = last(key)
      const answer = setting !== undefined && parseBoolean(setting.value)
      return answer === undefined ? invalid(setting?.file, `${key} is neither true nor false`) : Effect.succeed(answer)
    }
    const named = (variable: string, otherwise: ReadonlyArray<string | undefined>): Call<void> =>
      Effect.flatMap(Configs.optionalString(variable), (given) =>
        Effect.forEach(
          given ? [pathFrom(top, slashed(given))] : otherwise,
          (file) => (file ? load(file) : Effect.void),
          {
            discard: true,
          },
        ),
      )

    if (!parseBoolean((yield* Configs.optionalString("GIT_CONFIG_NOSYSTEM")) ?? "")) {
      yield* named("GIT_CONFIG_SYSTEM", [
        driver.rules === "windows" ? "C:/Program Files/Git/etc/gitconfig" : "/etc/gitconfig",
      ])
    }
    yield* named("GIT_CONFIG_GLOBAL", [xdg && `${xdg}git/config`, home && `${home}.gitconfig`])
    if (repository) {
      const shared = childOf(repository.common, "config")
      yield* load(shared)
      const extension = "extensions.worktreeconfig"
      if (last(extension)?.file === shared && (yield* isSet(extension))) {
        yield* load(childOf(repository.own, "config.worktree"))
      }
    }
    for (const setting of yield* fromEnvironment) yield* take({ ...setting, file: undefined, urls: [] }, 0)

    const given = last("core.excludesfile")
    const path = given ? yield* pathIn(given) : xdg && `${xdg}git/ignore`
    const excludes = path ? yield* read(pathFrom(top, path)) : undefined
    return { excludes: excludes ?? "", ignoreCase: yield* isSet("core.ignorecase") }
  })
