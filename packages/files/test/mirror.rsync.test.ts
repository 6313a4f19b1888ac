import { describe, expect, it } from "@effect/vitest"
import { disk } from "@pathkit/harness/backEnds"
import { type Random, seeded } from "@pathkit/harness/random"
import * as Fixture from "@pathkit/memory/Fixture"
import { Effect } from "effect"
import { execFileSync, spawnSync } from "node:child_process"
import * as Files from "../src/Files.js"

const hasRsync = process.platform === "linux" && spawnSync("rsync", ["--version"]).status === 0
const seeds = Array.from({ length: Number(process.env.PATHKIT_SEEDS ?? 12) }, (_, seed) => seed)

/** Few names, sizes and times, so that two trees agree, differ and clash. Contents follow from the size and the time. */
const randomTree = (random: Random, depth: number): Fixture.Fixture => {
  const node = () => {
    const year = random.pick([2001, 2002])
    const mtime = new Date(`${year}-02-03T04:05:06Z`)
    if (depth > 0 && random.chance(0.45)) {
      return Fixture.directory(randomTree(random, depth - 1), { mode: random.pick([0o755, 0o700, 0o775]), mtime })
    }
    if (random.chance(0.25)) return Fixture.symlink(random.pick(["a", "../b", "nowhere"]), { mtime })
    return Fixture.file(`${year}`.repeat(random.int(3)), { mode: random.pick([0o644, 0o600, 0o755]), mtime })
  }
  return Object.fromEntries(
    ["a", "b", "c.log", ".d", "é f"].filter(() => random.chance(0.7)).map((name) => [name, node()]),
  )
}

const listing = (root: string) =>
  execFileSync("find", [root, "-printf", "%P %y %m %l %Ts\\n"], { encoding: "utf8" }).split("\n").sort()

describe.skipIf(!hasRsync)("mirror, where rsync is installed", () => {
  it.effect.each(seeds)("leaves what rsync -a --delete does: seed %i", (seed) => {
    const random = seeded(seed)
    const mtime = new Date("2003-01-01T00:00:00Z")
    const [source, old] = [Fixture.directory(randomTree(random, 3), { mtime }), randomTree(random, 3)]
    const ignore = seed % 3 === 0 ? ["é f"] : []
    return disk.withTree({ source, ours: old, theirs: old }, (root) =>
      Effect.gen(function* () {
        const excluded = ignore.flatMap((name) => ["--exclude", name])
        const judge = spawnSync("rsync", ["-a", "--delete", ...excluded, `${root}source/`, `${root}theirs/`])
        const mirror = (dryRun: boolean) =>
          Files.mirror(`${root}source`, `${root}ours`, { delete: true, dryRun, ignore })
        // Neither replaces a directory that holds what is left out.
        if (judge.status !== 0) return expect((yield* Effect.flip(mirror(false))).reason).toBe("NotEmpty")
        const planned = yield* mirror(true)
        expect(yield* mirror(false)).toEqual(planned)
        expect(yield* Fixture.read(`${root}ours`)).toEqual(yield* Fixture.read(`${root}theirs`))
        if (ignore.length === 0) expect(listing(`${root}ours`)).toEqual(listing(`${root}theirs`))
        expect(yield* mirror(false)).toMatchObject({ added: [], changed: [], removed: [], bytes: 0 })
      }),
    )
  })
})
