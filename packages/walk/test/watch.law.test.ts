import { describe, it } from "@effect/vitest"
import { disk, memory } from "@pathkit/harness/backEnds"
import { withFaults } from "@pathkit/harness/scene"
import { watchLaw } from "@pathkit/harness/watching"
import { TestClock } from "effect"

const seeds = Array.from({ length: Number(process.env.PATHKIT_WATCH_SEEDS ?? 7) }, (_, seed) => seed)
const pass = (millis: number) => TestClock.adjust(millis)

describe.concurrent.each(seeds)("the batches give what a new walk gives, with seed %i", (seed) => {
  const slow = 60_000
  it.live("on disk", () => disk.withTree({}, (root) => watchLaw(root, { seed })), slow)
  it.live("on disk, by polling", () => disk.withTree({}, (root) => watchLaw(root, { seed, poll: 10 })), slow)
  it.live("by the primitives alone", () => disk.withTree({}, (root) => withFaults()(watchLaw(root, { seed }))), slow)
  it.effect("in memory", () => memory.withTree({}, (root) => watchLaw(root, { seed, pass })), slow)
  it.effect(
    "in memory, by polling",
    () => memory.withTree({}, (root) => watchLaw(root, { seed, pass, poll: 10 })),
    slow,
  )
})
