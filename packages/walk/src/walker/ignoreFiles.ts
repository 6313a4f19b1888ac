/** Finding and reading the ignore files of a directory, and those above the root. */
import type { Driver } from "@pathkit/driver/Driver"
import { ifPresent, unless } from "@pathkit/driver/errors/recover"
import type { FileError } from "@pathkit/driver/FileError"
import { asDir, childOf, nameOf } from "@pathkit/driver/paths/locate"
import { emptyScope } from "@pathkit/match/ignore/scope"
import * as Effect from "effect/Effect"
import { readGitSettings } from "../git/config.js"
import { findRepository, readIfRegular, readText, type Text } from "../git/repository.js"
import { ignores, inside, type Exclusions } from "./exclusions.js"
import { type Found, identifyAll } from "./identify.js"
import type { Plan } from "./options.js"
import { visibleParent } from "./visibleParent.js"
import { reported, type Step, type Walk } from "./walk.js"

/** The names that change the rules of the directory that holds them, from the weakest to the strongest. */
export const ruleNames = ({ gitignore, ignoreFiles }: Plan): ReadonlyArray<string> =>
  gitignore ? [".git", ".gitignore", ...ignoreFiles.filter((name) => !/^\.git(ignore)?$/.test(name))] : ignoreFiles

/** The driver for what no listing shows. A watch hears of each such path. */
const consulting = ({ driver, plan: { consult } }: Walk): Driver =>
  consult === undefined
    ? driver
    : {
        ...driver,
        stat: (target) =>
          Effect.flatMap(typeof target === "string" ? consult(target) : Effect.void, () => driver.stat(target)),
        lstat: (path) => Effect.flatMap(consult(path), () => driver.lstat(path)),
      }

const readRuleFile = (walk: Walk, directory: string, { followed, name, type }: Found): Text => {
  const isLink = followed || type === "SymbolicLink"
  if (!isLink) return type === "File" ? readText(walk.driver, directory + name) : Effect.succeed(undefined)
  // Git does not follow a `.gitignore` that is a link.
  if (walk.plan.gitignore && name === ".gitignore") return Effect.succeed(undefined)
  return readIfRegular(consulting(walk), directory + name)
}

/** What `read` gives. If it fails, its error joins `steps`. */
const orStep = <A>(walk: Walk, steps: Array<Step>, read: Effect.Effect<A, FileError>): Effect.Effect<A | undefined> =>
  Effect.catchAll(walk.limited(read), (error) => Effect.sync(() => void steps.push(reported(walk, error))))

/** `outer`, as it stands at the top of a working tree: git's rules begin anew, with those that no `.gitignore` holds. */
const atTop = (
  walk: Walk,
  steps: Array<Step>,
  top: string,
  isRepository: boolean,
  outer: Exclusions,
): Effect.Effect<Exclusions> =>
  Effect.gen(function* () {
    const driver = consulting(walk)
    // The repository of a confined checkout may lie out of reach.
    const attempt = <A>(read: Effect.Effect<A, FileError>) => orStep(walk, steps, unless(["Escape"], read))
    const repository = isRepository ? yield* attempt(findRepository(driver, top)) : undefined
    const exclude = repository && (yield* attempt(readIfRegular(driver, childOf(repository.common, "info/exclude"))))
    const settings = walk.plan.gitConfig ? yield* attempt(readGitSettings(driver, top, repository)) : undefined
    const { excludes, ignoreCase = false } = settings ?? {}
    let found = outer.lasting
    if (excludes) found = (found ?? emptyScope()).add(excludes, { ignoreCase, weakest: true })
    if (exclude) found = (found ?? emptyScope()).add(exclude, { ignoreCase })
    return { ...outer, found, ignoreCase }
  })

export interface Rules {
  readonly exclusions: Exclusions
  /** The errors of files that could not be read. The rules hold without them. */
  readonly steps: ReadonlyArray<Step>
}

/** `outer`, with the ignore files among the `children` of `directory`, which ends in `/`. */
export const readRules = (
  walk: Walk,
  directory: string,
  children: ReadonlyArray<Found>,
  outer: Exclusions,
): Effect.Effect<Rules> =>
  Effect.gen(function* () {
    const { gitignore } = walk.plan
    const steps: Array<Step> = []
    let exclusions = outer
    for (const name of ruleNames(walk.plan)) {
      const child = children.find((child) => child.name === name)
      if (child?.type === undefined) continue
      if (gitignore && name === ".git") {
        exclusions = yield* atTop(walk, steps, directory, true, exclusions)
        continue
      }
      const text = yield* orStep(walk, steps, readRuleFile(walk, directory, child))
      if (text === undefined) continue
      const { found = emptyScope(), ignoreCase, lasting } = exclusions
      const isGits = gitignore && name === ".gitignore"
      exclusions = {
        ...exclusions,
        found: found.add(text, { ignoreCase: isGits && ignoreCase }),
        lasting: gitignore && !isGits ? (lasting ?? emptyScope()).add(text) : lasting,
      }
    }
    return { exclusions, steps }
  })

/** The directories from the top of the repository that holds `root` down to `root`; none outside a repository. */
const descent = (driver: Driver, root: string): Effect.Effect<ReadonlyArray<string>, FileError> =>
  Effect.gen(function* () {
    const climbed: Array<string> = []
    // Git goes by where a directory really is, not by the links that led to it.
    let directory: string | undefined = yield* driver.realPath(root)
    while (directory !== undefined && nameOf(directory) !== ".git") {
      climbed.push(directory)
      if (yield* ifPresent(driver.lstat(childOf(directory, ".git")))) return climbed.reverse()
      directory = yield* visibleParent(driver, directory)
    }
    return []
  })

/** `exclusions`, with the rules that git would bring to `root` from above. It is `undefined` if they ignore the root. */
export const inheritRules = (
  walk: Walk,
  root: string,
  exclusions: Exclusions,
): Effect.Effect<{ readonly exclusions: Exclusions | undefined; readonly steps: ReadonlyArray<Step> }> =>
  Effect.gen(function* () {
    const { plan } = walk
    const driver = consulting(walk)
    const steps: Array<Step> = []
    const directories = yield* Effect.catchAll(descent(driver, root), (error) =>
      Effect.sync((): ReadonlyArray<string> => {
        // A root that cannot be searched is reported when it is listed.
        if (error.reason !== "PermissionDenied") steps.push(reported(walk, error))
        return []
      }),
    )
    if (directories.length === 0 && plan.gitConfig) {
      return { exclusions: yield* atTop(walk, steps, root, false, exclusions), steps }
    }
    // A parent need not be readable, so its files are asked for by name.
    const wanted = ruleNames(plan).map((name) => ({ name }))
    let outer: Exclusions = { ...exclusions, glob: undefined, given: undefined }
    for (let index = 1; index < directories.length; index++) {
      const parent = asDir(directories[index - 1])
      const name = nameOf(directories[index])
      const children = yield* identifyAll(driver, parent, wanted, false, plan)
      for (const { error } of children) if (error) steps.push(reported(walk, error))
      const rules = yield* readRules(walk, parent, children, outer)
      steps.push(...rules.steps)
      if (ignores(rules.exclusions, name, true)) return { exclusions: undefined, steps }
      outer = inside(rules.exclusions, name) ?? outer
    }
    return { exclusions: { ...outer, glob: exclusions.glob, given: exclusions.given }, steps }
  })
