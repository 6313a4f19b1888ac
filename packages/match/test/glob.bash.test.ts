import { describe, expect, it } from "@effect/vitest"
import { bashGlobs, type BashOptions, hasBashJudge } from "@pathkit/harness/judges"
import { type Random, seeded } from "@pathkit/harness/random"
import { Effect, Either } from "effect"
import * as Glob from "../src/Glob.js"
import { judgedDirectory, randomTree, seeds, some, writeTree } from "./trees.js"

const characters = [..."aaaabbbb...B12-é😀 []*!,\\"]

const literals = [..."aaabbb..B12-é😀 ", "\\*", "\\[", "\\a", "\\.", "\\\\", "\\!", "\\,", "]"]
const members = [..."abB.1é😀*!^", "a-b", "0-9", "b-a", "\\]", "\\\\", "\\-", "[.a.]", "[.a.]-b", " -a"]
const classes = ["alpha", "digit", "upper", "lower", "punct", "space", "alnum", "graph", "word", "nothing"]

const randomPattern = (random: Random): string => {
  const bracket = () => {
    const member = () => (random.chance(0.2) ? `[:${random.pick(classes)}:]` : random.pick(members))
    const inside = random.pick(["", "", "", "]", "-"]) + some(random, 1, 2, member).join("")
    return `[${random.pick(["", "", "!", "^"])}${inside.replace(/^[!^]/, "a$&")}${random.pick(["", "", "", "-"])}]`
  }
  const extglob = (depth: number) =>
    `${random.pick([..."?*+@!"])}(${some(random, 1, 3, () => tokens(depth + 1, 0)).join("|")})`
  const braces = (depth: number) =>
    random.chance(0.25)
      ? `{${random.pick(["1..2", "0..21", "-12..2", "01..12", "22..1..10", "a..c", "A..C", "a", "1..b"])}}`
      : `{${some(random, 2, 3, () => (depth === 0 && random.chance(0.2) ? "a/*" : tokens(depth + 1, 0))).join(",")}}`
  const token = (depth: number): string => {
    const kind = random.int(depth < 2 ? 12 : 9)
    if (kind < 5) return random.pick(literals)
    if (kind < 8) return random.pick(["*", "*", "?"])
    return kind === 8 ? bracket() : kind === 9 ? braces(depth) : extglob(depth)
  }
  const tokens = (depth: number, least: number) => some(random, least, depth ? 2 : 3, () => token(depth)).join("")
  const segment = () => (random.chance(0.35) ? random.pick(["**", "**", "*", "a", "b", "."]) : tokens(0, 1))
  return some(random, 1, random.pick([1, 2, 4]), segment).join("/") + (random.chance(0.15) ? "/" : "")
}

// Where bash contradicts itself, docs/patterns.md says what we do, and glob.test.ts tests that.

/** A star and then `@(`, `+(` or `!(`, with only what may be empty between; and an empty name after a globstar. */
const misread = /\*\?*(([,{}]|[?*]\().*)?[@+!]\(|\*\*\/.*\{(,|.*,[,}])/

/** Bash can miss a leading dot in or after an extglob that is not the first thing in the name, or may be empty. */
const missesDot = /[@+]\((.*[|{,(])?([|),}]|[?*]\()|\(.*\(.*\./

const judge = (seed: number, options: BashOptions) =>
  Effect.map(judgedDirectory, (root) => {
    const random = seeded(seed)
    const paths = randomTree(random, characters, 40, 3).sort()
    writeTree(root, paths)
    const globs = some(random, 300, 300, () => randomPattern(random))
      .filter((pattern) => !misread.test(pattern))
      .map((pattern) => Either.getOrUndefined(Glob.validate(pattern, options)))
      .filter((glob) => glob !== undefined)
    const patterns = globs.map((glob) => glob.patterns[0])
    const theirs = bashGlobs(root, patterns, options)
    expect(theirs.filter((found) => found.length > 0).length).toBeGreaterThan(50)
    globs.forEach((glob, index) => {
      const skipsHidden = !options.hidden && missesDot.test(patterns[index])
      const isJudged = (path: string) => !(skipsHidden && /(^|\/)\./.test(path))
      const ours = paths.filter((path) => Glob.matches(glob, path))
      expect(ours.filter(isJudged), patterns[index]).toEqual(theirs[index].filter(isJudged))
    })
  })

describe.runIf(hasBashJudge)("Glob agrees with bash (needs bash 5.2 and a UTF-8 locale)", () => {
  it.scopedLive.each(seeds)("on the random patterns of seed %i", (seed) => judge(seed, {}))
  it.scopedLive.each(seeds)("with hidden names, on seed %i", (seed) => judge(-1 - seed, { hidden: true }))
})
