import { describe, expect, it } from "@effect/vitest"
import * as fc from "fast-check"
import * as Path from "../src/Path.js"
import { allRules, anyText, errorOf, holds, outcome, typed } from "./samples.js"

describe("the portability check", () => {
  it("lists every segment that some system refuses, and who does", () => {
    const path = typed<Path.Any>(`/ok/a\tb/aux.c/end./${"é".repeat(128)}/${"a".repeat(255)}/caf\udce9`)
    expect(
      Path.portabilityProblems(path).map(({ reason, refusedBy, segment }) => [segment, reason, ...refusedBy]),
    ).toEqual([
      ["a\tb", "IllegalCharacter", "windows"],
      ["aux.c", "ReservedName", "windows"],
      ["end.", "ReservedName", "windows"],
      ["é".repeat(128), "TooLong", "posix"],
      ["caf\udce9", "IllegalCharacter", "darwin"],
    ])
    expect(errorOf(Path.checkPortable(path))).toMatchObject({ reason: "NotPortable", segments: { length: 5 } })
  })

  it("does not judge a root, but does a name that looks like one", () => {
    expect(outcome(Path.checkPortable(Path.absFile("C:/a")))).toEqual({ path: "C:/a" })
    expect(errorOf(Path.checkPortable(Path.segment("C:a"))).segments).toEqual(["C:a"])
  })
})

describe("safeName", () => {
  it.each([
    ["résumé (2).pdf", "résumé (2).pdf"],
    ["../../etc/passwd", ".._.._etc_passwd"],
    ["C:\\a.txt", "C__a.txt"],
    ["", "_"],
    [".", "_"],
    ["..", "._"],
    ["con.txt", "con_.txt"],
    ["a\u202egpj.exe", "a_gpj.exe"],
    [`${"😀".repeat(100)}.png`, `${"😀".repeat(62)}.png`],
    [`con${" ".repeat(300)}x.txt`, `con_${" ".repeat(247)}.txt`],
    ["a".repeat(1_000_000), "a".repeat(255)],
  ])("makes a name of text (%#)", (text, expected) => expect(Path.safeName(text)).toBe(expected))

  it("gives a name that all rules accept, and then leaves it alone", () =>
    holds([anyText, fc.constantFrom(1, 40, 300), anyText], (start, times, end) => {
      const name = Path.safeName(start.repeat(times) + end)
      expect([Path.portabilityProblems(name), Path.safeName(name)]).toEqual([[], name])
      for (const rules of allRules) expect(outcome(Path.validate("Name", name, rules))).toEqual({ path: name })
    }))
})
