/** How matching grows: ten times the patterns, on ten times the paths. */
import { Either } from "effect"
import { Glob, Ignore } from "effect-pathkit"
import { strictEqual } from "node:assert"
import type { Groups } from "../group.js"
import { median, timed } from "../race.js"

type Matcher = (patterns: ReadonlyArray<string>) => (path: string) => boolean

const rules: Matcher = (lines) => {
  const parsed = Ignore.parse(lines)
  return (path) => Ignore.ignores(parsed, path)
}

const globs: Matcher = (patterns) => {
  const glob = Either.getOrThrow(Glob.validate(patterns))
  return (path) => Glob.matches(glob, path)
}

/** A pattern and a path that it matches, with `#` for a number. */
const shapes: ReadonlyArray<readonly [Matcher, string, string]> = [
  [rules, "*/gen#.ts", "dir#/gen#.ts"],
  [rules, "/src/gen#.ts", "src/gen#.ts"],
  [rules, "**/dir#/**/*.js", "a/dir#/b/c.js"],
  [rules, "*gen#_*.generated.ts", "src/a-gen#_b.generated.ts"],
  [globs, "**/dir#/*.js", "a/dir#/b.js"],
  [globs, "**/dir#/**/*.{ts,tsx}", "a/dir#/b/c.ts"],
  [globs, "*/[a-z]?-#.js", "dir#/ab-#.js"],
]

const numbered = (text: string, count: number): Array<string> =>
  Array.from({ length: count }, (_, index) => text.replaceAll("#", String(index)))

export const groups: Groups = {
  async *patterns() {
    for (const [matcher, pattern, path] of shapes) {
      const timeOf = async (count: number): Promise<number> => {
        const [patterns, paths] = [numbered(pattern, count), numbered(path, count)]
        const times: Array<number> = []
        while (times.length < 5) times.push(await timed(() => strictEqual(paths.every(matcher(patterns)), true)))
        return median(times)
      }
      const [large, small] = [await timeOf(20_000), await timeOf(2000)]
      yield [
        `2,000, then 20,000 ${matcher === rules ? "rules" : "globs"} like ${pattern} and as many paths (at most 15)`,
        `${(large / small).toFixed(1)}: ${small.toFixed(0)} ms, then ${large.toFixed(0)} ms`,
      ]
    }
  },
}
