/** Matchers on fixtures. They touch no filesystem, so they are the same on every back end. */
import type { Fixture } from "@pathkit/memory/Fixture"
import { defaultMode } from "@pathkit/memory/fixture/nodes"
import * as Effect from "effect/Effect"
import { showPath } from "../intercept/describe.js"
import { foldedNames } from "../intercept/names.js"
import { flatten, render, showContents, type Tree } from "./tree.js"

export interface Verdict {
  readonly pass: boolean
  readonly message: () => string
  readonly actual?: string
  readonly expected?: string
}

/** Throws rather than fails, so that `.not` cannot turn a misuse into a pass. */
const treeOf = (received: unknown): Tree => {
  if (typeof received !== "object" || received === null || Effect.isEffect(received)) {
    throw new TypeError("this matcher takes a fixture: write expect(yield* Fixture.read(root)), or use MemoryFs.dump")
  }
  const tree = flatten(received as Fixture)
  // A fixture that was read leaves out the modes that are the default.
  for (const node of tree.values()) node.attributes = { mode: defaultMode(node.type, 0o022), ...node.attributes }
  return tree
}

const compare = (received: unknown, fixture: Fixture, whole: boolean): Verdict => {
  const [tree, wanted] = [treeOf(received), flatten(fixture)]
  const actual = render(tree, (whole ? tree : wanted).keys(), wanted)
  const expected = render(wanted, wanted.keys(), wanted)
  const pass = actual === expected
  const message = (): string => {
    const verb = whole ? "equal" : "contain"
    if (pass) return `expected the tree not to ${verb} this one:\n${expected}`
    const differences = [...new Set([...wanted.keys(), ...(whole ? tree.keys() : [])])].sort().flatMap((path) => {
      if (render(tree, [path], wanted) === render(wanted, [path], wanted)) return []
      return `${showPath(path)} ${!tree.has(path) ? "is missing" : wanted.has(path) ? "differs" : "is extra"}`
    })
    const more = differences.length > 5 ? `, and ${differences.length - 5} more` : ""
    return `expected the tree to ${verb} the one given, but ${differences.slice(0, 5).join(", ")}${more}`
  }
  return { pass, message, actual, expected }
}

export const toEqualTree = (received: unknown, expected: Fixture): Verdict => compare(received, expected, true)

export const toContainTree = (received: unknown, expected: Fixture): Verdict => compare(received, expected, false)

export const toHaveFile = (received: unknown, path: string, contents?: string | Uint8Array | RegExp): Verdict => {
  const tree = treeOf(received)
  const node = tree.get(foldedNames(path).join("/"))
  const name = showPath(path)
  if (node?.type !== "File") {
    const files = [...tree].flatMap(([key, { type }]) => (type === "File" ? [showPath(key)] : [])).sort()
    const listed = files.length === 0 ? "no files" : files.slice(0, 10).join(", ") + (files.length > 10 ? ", …" : "")
    const found = node ? `it is a ${node.type === "Directory" ? "directory" : "link"}` : `the tree holds ${listed}`
    return { pass: false, message: () => `expected a file at ${name}, but ${found}` }
  }
  if (contents === undefined) return { pass: true, message: () => `expected no file at ${name}` }
  const actual = showContents(node.contents)
  const expected = contents instanceof RegExp ? String(contents) : showContents(contents)
  const pass = contents instanceof RegExp ? actual.search(contents) >= 0 : actual === expected
  const wish = contents instanceof RegExp ? `match ${expected}` : "hold the given contents"
  return { pass, message: () => `expected ${name} ${pass ? "not " : ""}to ${wish}`, actual, expected }
}
