/** Paths from the top of a tree, as text in which a directory's ends in `/`. */

/** The directory that holds `relative`; empty for the top. */
export const parentKey = (relative: string): string =>
  relative.slice(0, relative.lastIndexOf("/", relative.length - 2) + 1)

/** `relatives`, and every directory on the way to one, each before what it holds. */
export const withAncestors = (relatives: Iterable<string>): Set<string> => {
  const all = new Set<string>()
  for (const relative of relatives) {
    const missing: Array<string> = []
    for (let next = relative; next !== "" && !all.has(next); next = parentKey(next)) missing.push(next)
    for (const next of missing.reverse()) all.add(next)
  }
  return all
}
