import { describe, expect, it } from "@effect/vitest"
import { git, gitInit, gitKeeps } from "@pathkit/harness/judges"
import { type Random, seeded } from "@pathkit/harness/random"
import { Effect } from "effect"
import { writeFileSync } from "node:fs"
import * as Ignore from "../src/Ignore.js"
import { judgedDirectory, randomTree, seeds, some, writeTree } from "./trees.js"

const characters = [..."aaaaaabbbbbb.B1-ж []*!#\\"]

const pieces = [
  ..."aaaaaabbbbbb.B1-ж ******???/",
  ...["**", "\\*", "\\ ", "\\!", "\\#", "\\a", "\\\\", "\\/", "\\", "[", "]", "!", "#", "\r", "\t", "\0", "{a,b}"],
  ...["[ab]", "[!a]", "[^b]", "[a-b]", "[b-a]", "[]a]", "[a-]", "[--1]", "[a-b-z]", "[ж]", "[a/]", "[\\]]", "[ -\\]]"],
  ...["[[:alpha:]]", "[![:punct:]]", "[[:space:]1]", "[[:upper:]-a]", "[[:nothing:]a]", "[[:a]", "[[:]", "[[::]a]"],
]

const randomLine = (random: Random): string => {
  const name = () =>
    random.chance(0.5) ? random.pick(["**", "*", "a", "b"]) : some(random, 1, 3, () => random.pick(pieces)).join("")
  const pattern = some(random, 1, random.pick([1, 2, 4]), name).join("/")
  return random.pick(["", "", "", "/", "!", "!", "!/"]) + pattern + random.pick(["", "", "", "", "/", " ", "/  "])
}

const randomFile = (random: Random, line: () => string): string =>
  random.pick(["", "", "", "\ufeff"]) +
  some(random, 1, 5, line).join(random.pick(["\n", "\n", "\r\n"])) +
  random.pick(["", "\n"])

/** Git's own verdict on the files of one tree, under many sets of ignore files. */
const judge = (seed: number, ignoreCase: boolean, avoid: ReadonlyArray<RegExp>) =>
  Effect.map(judgedDirectory, (root) => {
    const random = seeded(seed)
    const tree = randomTree(random, characters, 16, 3)
    // Eight copies side by side, so that one run of git judges eight sets.
    const paths = [..."12345678"].flatMap((copy) => ["", ...tree].map((path) => `${copy}/${path}`))
    const holders = paths.filter((path) => path.endsWith("/") && (path.length === 2 || random.chance(0.3)))
    const ignoreFiles = holders.map((directory) => `${directory}.gitignore`)
    const files = [...paths.filter((path) => !path.endsWith("/")), ...ignoreFiles].sort()
    const line = (): string => {
      const text = randomLine(random)
      return avoid.some((shape) => shape.test(text)) ? line() : text
    }
    writeTree(root, paths)
    gitInit(root)
    let ignored = 0
    for (let round = 0; round < 10; round++) {
      const texts = Object.fromEntries(ignoreFiles.map((path) => [path, randomFile(random, line)]))
      for (const path of ignoreFiles) writeFileSync(root + path, texts[path])
      const rules = Ignore.fromFiles(texts, { ignoreCase })
      const kept = new Set(gitKeeps(root, { ignoreCase }))
      const wrong = files.find((path) => Ignore.ignores(rules, path) === kept.has(path))
      const above = Object.entries(texts).filter(([path]) => wrong?.startsWith(path.replace(".gitignore", "")))
      expect(wrong, JSON.stringify(above)).toBeUndefined()
      ignored += files.length - kept.size
    }
    expect(ignored).toBeGreaterThan(0)
  })

/** Two stars straight after plain text. Git's manual and its code disagree on them, so its versions may too. */
const joinedGlobstar = /^!?\/?[^*?[\\]*[^*?[\\/]\*\*/

/** When it ignores case, git lets an escaped or bracketed capital match nothing. */
const protectedCapital = /\\B|\[.*B/s

const isKnownGit = git(".", "--version").startsWith("git version 2.39.")
const unjudged = isKnownGit ? [] : [joinedGlobstar]

describe("Ignore agrees with git", () => {
  it.scopedLive.each(seeds)("on the random rules of seed %i", (seed) => judge(seed, false, unjudged))
  it.scopedLive.each(seeds)("in either case, on seed %i", (seed) =>
    judge(-1 - seed, true, [...unjudged, protectedCapital]),
  )
})
