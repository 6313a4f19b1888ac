/** Finding and reading the ignore files of a directory, and those above the root. */
import { readWhole } from "@pathkit/driver/contents/read"
import type { Driver } from "@pathkit/driver/Driver"
import { ifPresent, recover, unless } from "@pathkit/driver/errors/recover"
import { FileError } from "@pathkit/driver/FileError"
import { asDir, childOf, nameOf, rootOf } from "@pathkit/driver/paths/locate"
import { emptyScope } from "@pathkit/match/ignore/scope"
import { decodeBytes } from "@pathkit/path/path/bytes"
import * as Effect from "effect/Effect"
import { ignores, inside, type Exclusions } from "./exclusions.js"
import { type Found, identifyAll } from "./identify.js"
import type { Plan } from "./options.js"
import { visibleParent } from "./visibleParent.js"
import { reported, type Step, type Walk } from "./walk.js"

/** Rules take from 30 to 200 times the memory of their text, so git's own limit of 100 MiB would exhaust the heap. */
const largestFile = 8 * 1024 * 1024

type Text = Effect.Effect<string | undefined, FileError>

/** The names that change the rules of the directory that holds them, from the weakest to the strongest. */
export const ruleNames = ({ gitignore, ignoreFiles }: Plan): ReadonlyArray<string> =>
  gitignore ? [".git", ".gitignore", ...ignoreFiles.filter((name) => !/^\.git(ignore)?$/.test(name))] : ignoreFiles

const readText = (driver: Driver, path: string): Text =>
  ifPresent(
    recover(Effect.map(readWhole(driver, path, largestFile), decodeBytes), ["TooLarge"], () => {
      const detail = "an ignore file may hold at most 8 MiB; shorten it, or go on without it with onError"
      return Effect.fail(new FileError({ reason: "TooLarge", operation: "read", path, detail }))
    }),
  )

/** Follows links, but opens only a regular file: a FIFO would never answer. */
const readIfRegular = (driver: Driver, path: string): Text =>
  Effect.flatMap(ifPresent(driver.stat(path)), (stat) =>
    stat?.type === "File" ? readText(driver, path) : Effect.succeed(undefined),
  )

/** Where a line of one of git's pointer files leads from `directory`. */
const pointee = (directory: string, line: string): string => {
  const path = line.replace(/\r?\n[^]*/, "")
  return rootOf(path) === "" ? childOf(directory, path) : path
}

/** A submodule's `.git` is a file that names its repository, and a worktree's repository names the one it shares. */
const readExclude = (driver: Driver, top: string): Text =>
  Effect.gen(function* () {
    let repository = `${top}.git`
    const pointer = yield* readIfRegular(driver, repository)
    if (pointer !== undefined) {
      if (!pointer.startsWith("gitdir: ") || pointer.includes("\0")) return undefined
      repository = pointee(top, pointer.slice("gitdir: ".length))
      const shared = yield* readIfRegular(driver, childOf(repository, "commondir"))
      if (shared !== undefined) repository = pointee(repository, shared)
    }
    return yield* readIfRegular(driver, childOf(repository, "info/exclude"))
  })

const readRuleFile = ({ driver, plan }: Walk, directory: string, { followed, name, type }: Found): Text => {
  // The repository of a confined checkout may lie out of reach.
  if (plan.gitignore && name === ".git") return unless(["Escape"], readExclude(driver, directory))
  const isLink = followed || type === "SymbolicLink"
  if (!isLink) return type === "File" ? readText(driver, directory + name) : Effect.succeed(undefined)
  // Git does not follow a `.gitignore` that is a link.
  return plan.gitignore && name === ".gitignore" ? Effect.succeed(undefined) : readIfRegular(driver, directory + name)
}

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
    let { found, lasting } = outer
    for (const name of ruleNames(walk.plan)) {
      const child = children.find((child) => child.name === name)
      if (child?.type === undefined) continue
      if (gitignore && name === ".git") found = lasting
      const text = yield* Effect.catchAll(walk.limited(readRuleFile(walk, directory, child)), (error) =>
        Effect.sync(() => void steps.push(reported(walk, error))),
      )
      if (text === undefined) continue
      found = (found ?? emptyScope()).add(text)
      if (gitignore && name !== ".git" && name !== ".gitignore") lasting = (lasting ?? emptyScope()).add(text)
    }
    return { exclusions: { ...outer, found, lasting }, steps }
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
    const { driver, plan } = walk
    const steps: Array<Step> = []
    const directories = yield* Effect.catchAll(descent(driver, root), (error) =>
      Effect.sync((): ReadonlyArray<string> => {
        // A root that cannot be searched is reported when it is listed.
        if (error.reason !== "PermissionDenied") steps.push(reported(walk, error))
        return []
      }),
    )
    // A parent need not be readable, so its files are asked for by name.
    const wanted = ruleNames(plan).map((name) => ({ name }))
    let outer: Exclusions = { glob: undefined, given: undefined, found: undefined, lasting: undefined }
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
    return { exclusions: { ...exclusions, found: outer.found, lasting: outer.lasting }, steps }
  })
