import { expect, it } from "@effect/vitest"
import { seeded } from "@pathkit/harness/random"
import { Patch } from "@pathkit/wrappers/overlay/patch"
import { Contents } from "../src/volume/contents.js"

it("pages hold what one flat array would, and a clone never changes", () => {
  const random = seeded(1)
  const flat = Buffer.alloc(40_000)
  const contents = new Contents()
  const clones = []
  let size = 0
  for (let round = 1; round < 400; round++) {
    const position = random.pick([random.int(30_000), 4096 * random.int(7)])
    if (random.chance(0.25)) {
      contents.truncate((size = position))
      flat.fill(0, size)
    } else {
      const bytes = new Uint8Array(1 + random.pick([0, 4095, random.int(9000)])).fill(round)
      expect(contents.write(bytes, position)).toBe(bytes.length)
      flat.set(bytes, position)
      size = Math.max(size, position + bytes.length)
    }
    clones.push([contents.clone(), Buffer.from(flat.subarray(0, size))])
  }
  for (const [clone, expected] of clones) expect(expected.equals(clone.read(0, Infinity))).toBe(true)
  contents.truncate(0)
  expect(contents.stored).toBe(0)
})

it("a clone shares its pages", () => {
  const contents = Contents.adopt(new Uint8Array(10_000))
  const clone = contents.clone()
  clone.write(new Uint8Array([1]), 5000)
  expect([0, 1, 2].map((index) => clone.page(index) === contents.page(index))).toEqual([true, false, true])
})

it("a patch joins writes that touch, and forgets what is cut off", () => {
  const patch = new Patch(100)
  for (const [start, end] of [
    [10, 20],
    [40, 50],
    [20, 25],
    [5, 12],
    [70, 90],
  ])
    patch.write(start, end)
  patch.truncate(45)
  expect(patch.within(0, 100)).toEqual([
    [5, 25],
    [40, 45],
  ])
  expect([patch.kept, patch.covers(6, 25), patch.covers(6, 26)]).toEqual([45, true, false])
})
