import { parsePath } from "./syntax.js"
import { lowerAscii, matchesWildcard, toUnits } from "./wildcard.js"

/** Whether one of git's patterns matches the whole of `path`, as the conditions in its configuration are matched. */
export const matchesPath = (pattern: string, path: string, ignoreCase: boolean): boolean => {
  const names = (ignoreCase ? lowerAscii(toUnits(path)) : toUnits(path)).split("/")
  /** For each count of names, whether the steps so far can take that many. */
  let taken = [true, ...names.map(() => false)]
  for (let step = parsePath(pattern, ignoreCase); step; step = step.next) {
    const { floats, wildcard } = step
    const least = floats && taken.includes(true) ? taken.indexOf(true) : Infinity
    taken = [false, ...names.map((name, index) => (taken[index] || index > least) && matchesWildcard(wildcard, name))]
  }
  return taken[names.length]
}
