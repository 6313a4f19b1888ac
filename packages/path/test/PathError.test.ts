import { describe, expect, it } from "@effect/vitest"
import { Effect } from "effect"
import * as Path from "../src/Path.js"
import { PathError } from "../src/PathError.js"
import { errorOf } from "./samples.js"

describe("PathError", () => {
  it("names the input, the cause and the way out", () => {
    expect(errorOf(Path.validate("RelDir", "../data")).message).toBe(
      '"../data" is not a relative directory: it holds "..". Use Path.resolveDir(base, text) to allow that.',
    )
  })

  it("lists every offending segment, and takes its reason from the first", () => {
    expect(errorOf(Path.validate("RelFile", "ok/a?/nul/../b.", "windows"))).toMatchObject({
      reason: "IllegalCharacter",
      segments: ["a?", "nul", "..", "b."],
      message: expect.stringContaining('"a?" holds "?", which Windows refuses (and 3 more at fault)'),
    })
  })

  it.each(["a".repeat(1_000_000), "\0".repeat(30_000), "a\nb\u001b[2J\u2028\ud800\0", "😀".repeat(500) + "a\0"])(
    "keeps its message to one short line, and its input whole (%#)",
    (input) => {
      const error = errorOf(Path.validate("RelFile", input, "posix"))
      expect(error.input).toBe(input)
      expect(error.message).toMatch(/^[^\p{Cc}\p{Cs}\u2028]{20,400}$/u)
    },
  )

  it("carries another module's explanation", () => {
    const error = new PathError({ reason: "InvalidPattern", input: "[a", detail: "it\nis open." })
    expect([error.message, error.segments]).toEqual(['"[a" is not a valid pattern: it\\nis open.', []])
  })

  it.effect("is caught by its tag", () =>
    Effect.gen(function* () {
      const reason = yield* Path.parseName("").pipe(
        Effect.catchTag("PathError", (error) => Effect.succeed(error.reason)),
      )
      expect(reason).toBe("Empty")
    }),
  )
})
