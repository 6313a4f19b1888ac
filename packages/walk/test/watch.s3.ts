import { describe, it } from "@effect/vitest"
import { s3BackEnds } from "@pathkit/harness/s3/backEnds"
import { watchLaw } from "@pathkit/harness/watching"

const seeds = Array.from({ length: Number(process.env.PATHKIT_WATCH_SEEDS ?? 7) }, (_, seed) => seed)

describe.each(s3BackEnds)("by polling on $name", ({ withTree }) => {
  it.live.each(seeds)("the batches give what a new walk gives, with seed %i", (seed) =>
    withTree({}, (root) => watchLaw(root, { seed, poll: 40, links: false, rounds: 2 })),
  )
})
