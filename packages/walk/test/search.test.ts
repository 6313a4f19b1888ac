import { expect, it } from "@effect/vitest"
import { seeded } from "@pathkit/harness/random"
import { decodeWhole } from "../src/filter/lenientText.js"
import { makeSearch } from "../src/filter/search.js"

const characters = ["a", "a", "b", "é", "😀", "\ufffd", "\ufeff", "\0"]
const pieces = [
  ...characters.map((text) => [...new TextEncoder().encode(text)]),
  [0xc3],
  [0xa9],
  [0xf0, 0x9f],
  [0xff, 0xfe],
]

it("finds in the bytes, however they are cut, what the decoded text holds", () => {
  const { int, pick } = seeded(1)
  const some = <A>(most: number, choices: ReadonlyArray<A>) => Array.from({ length: int(most) }, () => pick(choices))
  const wrong: Array<unknown> = []
  let found = 0
  for (let round = 0; round < 5000; round++) {
    const text = some(4, [...characters, "\ud83d"]).join("")
    const bytes = Uint8Array.from(some(24, pieces).flat())
    const { inParts, inWhole } = makeSearch(text)
    const parts: Array<Uint8Array> = []
    for (let at = 0; at < bytes.length;) parts.push(bytes.slice(at, (at += 1 + int(7))))
    const holds = decodeWhole(bytes).includes(text)
    if (holds && text.length > 1) found++
    if (inWhole(bytes) !== holds || [...parts, new Uint8Array(0)].some(inParts()) !== holds) wrong.push([text, bytes])
  }
  expect(wrong).toEqual([])
  expect(found).toBeGreaterThan(100)
})
