/**
 * The ignore rules in force inside one directory. It never changes, so a walk may keep one for each directory and
 * visit them in any order.
 *
 * To start below the top of a repository, begin at the top with `emptyScope()`, add `.git/info/exclude`, and then
 * `add` and `enter` down to the root of the walk. Rules that no ignore file may overrule belong in a scope of their own.
 */
export interface IgnoreScope {
  /**
   * This scope with one more ignore file, which lies in this directory and overrules all that were added before.
   * Any text is accepted, with a byte-order mark and CRLF too. Decode the file with `decodeBytes`.
   */
  add(text: string): IgnoreScope
  /** Whether the child `name` of this directory is ignored. A link to a directory is no directory. */
  ignores(name: string, isDirectory: boolean): boolean
  /** The scope inside the child directory `name`. It does not ask whether that directory is ignored: ask first. */
  enter(name: string): IgnoreScope
}

/** How rules are read. */
export interface Options {
  /** Whether ASCII letters match in either case, as with git's `core.ignoreCase`. Default: `false`. */
  readonly ignoreCase?: boolean | undefined
}

/** A scope that ignores nothing. */
export declare const emptyScope: (options?: Options) => IgnoreScope
