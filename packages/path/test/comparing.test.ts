import { describe, expect, it } from "@effect/vitest"
import * as Path from "../src/Path.js"
import { compareNames } from "../src/path/order.js"
import { allRules, anyPath, holds, typed } from "./samples.js"

describe("Order", () => {
  it("is that of a walk", () => {
    const sorted = [
      "/",
      "/z",
      "./",
      "-",
      "B",
      "./C:/x",
      "a",
      "a/",
      "a/z",
      "a-b",
      "a.txt",
      "\udc80",
      "é",
      "\uffff",
      "😀",
    ]
    expect(
      sorted
        .map((text) => typed<Path.Any>(text))
        .reverse()
        .sort(Path.Order),
    ).toEqual(sorted)
  })

  it("puts names in the order of their bytes", () =>
    holds(
      [anyPath("Name", "posix"), anyPath("Name", "posix")],
      (a, b) => expect(compareNames(a, b)).toBe(Buffer.compare(Path.toBytes(a), Path.toBytes(b))),
      2000,
    ))

  it("ties only equal paths, and turns round with its arguments", () =>
    holds([anyPath("Any", "posix"), anyPath("Any", "posix")], (a, b) => {
      expect(Path.Order(a, b) === 0).toBe(Path.Equivalence(a, b))
      expect(Path.Order(a, b) + Path.Order(b, a)).toBe(0)
    }))
})

describe("equivalence", () => {
  it.each([
    ["\u00e9", "e\u0301", ["darwin"]],
    ["A", "a", ["windows", "darwin"]],
    ["É", "é", ["windows", "darwin"]],
    ["ß", "ss", ["darwin"]],
    ["\u212a", "k", ["darwin"]],
    ["ΑΣ", "ασ", ["windows", "darwin"]],
    ["ı", "i", []],
    ["a", "a/", []],
    ["./C:/a", "C:/a", []],
  ])("holds %j and %j the same under %j", (a, b, expected) => {
    expect(allRules.filter((rules) => Path.equivalenceUnder(rules)(typed(a), typed(b)))).toEqual(expected)
    expect(allRules.filter((rules) => Path.orderUnder(rules)(typed(a), typed(b)) === 0)).toEqual(expected)
  })
})
