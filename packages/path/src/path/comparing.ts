/** When two paths are the same, and which comes first. */
import type * as Equivalences from "effect/Equivalence"
import type * as Orders from "effect/Order"
import { foldName } from "./names.js"
import { compareNames } from "./order.js"
import { isRooted } from "./spelling.js"
import type { Any, Rules } from "./types.js"

// No name holds NUL, so in place of "/" it puts a directory's contents before any longer name.
const sortKey = (path: string, rules: Rules): string =>
  foldName(path.startsWith("./") ? path.slice(2) : path, rules).replaceAll("/", "\0")

const compare = (a: string, b: string, rules: Rules): -1 | 0 | 1 => {
  if (isRooted(a) !== isRooted(b)) return isRooted(a) ? -1 : 1
  return compareNames(sortKey(a, rules), sortKey(b, rules))
}

/**
 * The order of a walk: depth first, a directory before its contents, and names in the order of their bytes. Absolute
 * paths come before relative ones.
 *
 * @example
 * const paths = [Path.relFile("a.txt"), Path.relFile("a/z"), Path.relDir("a/")]
 * paths.sort(Path.Order) // ["a/", "a/z", "a.txt"]
 */
export const Order: Orders.Order<Any> = (a, b) => compare(a, b, "posix")

/** As `Order`, but paths that are equivalent under `rules` tie. */
export const orderUnder =
  (rules: Rules): Orders.Order<Any> =>
  (a, b) =>
    compare(a, b, rules)

/** The same spelling, as `===` has it. */
export const Equivalence: Equivalences.Equivalence<Any> = (a, b) => a === b

/**
 * The same place on a filesystem with `rules`: Windows ignores case, and darwin case and Unicode form. Neither path is
 * rewritten.
 *
 * @example
 * Path.equivalenceUnder("darwin")(Path.relFile("Caf\u00e9"), Path.relFile("cafe\u0301")) // true
 */
export const equivalenceUnder =
  (rules: Rules): Equivalences.Equivalence<Any> =>
  (a, b) =>
    a === b || compare(a, b, rules) === 0
