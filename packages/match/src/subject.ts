/** A path as a pattern sees it. */
export interface Subject {
  /** The names of the directories on the way. */
  readonly parents: ReadonlyArray<string>
  readonly name: string
  readonly isDirectory: boolean
}

/** The names in `path`, or `undefined` if it is the root or may leave it. */
export const subjectOf = (path: string): Subject | undefined => {
  const parents = path.split("/").filter((name) => name !== "" && name !== ".")
  if (parents.includes("..")) return undefined
  const name = parents.pop()
  return name === undefined ? undefined : { parents, name, isDirectory: path.endsWith("/") || path.endsWith("/.") }
}
