/**
 * Ignore rules, as git reads them. Nothing here touches a filesystem: `Walker`'s `gitignore` option finds the files.
 *
 * @module
 */
import { dual } from "effect/Function"
import { emptyScope, type IgnoreScope } from "./ignore/scope.js"
import { subjectOf } from "./subject.js"

const root: unique symbol = Symbol.for("effect-pathkit/Ignore")

/** The rules of one or more ignore files. */
export interface Ignore {
  readonly [root]: unknown
}

/** How rules are read. */
export interface Options {
  /** Whether ASCII letters match in either case, as with git's `core.ignoreCase`. Default: `false`. */
  readonly ignoreCase?: boolean | undefined
}

/** A directory that holds an ignore file, or lies on the way to one. */
interface Directory {
  readonly texts: Array<string>
  readonly options: Options | undefined
  readonly children: Map<string, Directory>
  /** Made when a path first comes this way. */
  scope?: IgnoreScope
}

const emptyDirectory = (options: Options | undefined): Directory => ({ texts: [], options, children: new Map() })

const scopeOf = (directory: Directory, inherited: () => IgnoreScope): IgnoreScope =>
  (directory.scope ??= directory.texts.reduce((scope, text) => scope.add(text, directory.options), inherited()))

/**
 * The rules of several ignore files, each under its path from the root. A file governs its own directory and all below.
 * A deeper file overrules a higher one, and in one directory a later file overrules an earlier one. A file whose path
 * holds `..` governs nothing.
 *
 * @example
 * const rules = Ignore.fromFiles({ ".gitignore": "vendor/", "a/.gitignore": "!vendor" })
 * Ignore.ignores(rules, "vendor/f") // true
 * Ignore.ignores(rules, "a/vendor/f") // false
 */
export const fromFiles = (files: Readonly<Record<string, string>>, options?: Options): Ignore => {
  const top = emptyDirectory(options)
  for (const [path, text] of Object.entries(files)) {
    const directory = subjectOf(path)?.parents.reduce((parent, name) => {
      const child = parent.children.get(name) ?? emptyDirectory(options)
      parent.children.set(name, child)
      return child
    }, top)
    directory?.texts.push(text)
  }
  scopeOf(top, emptyScope)
  return { [root]: top }
}

/**
 * The rules of one ignore file at the root, from its text or its lines. It cannot fail: as in git, a faulty line
 * matches nothing.
 *
 * @example
 * Ignore.ignores(Ignore.parse(["*.log", "!keep.log"]), "logs/keep.log") // false
 */
export const parse = (text: string | ReadonlyArray<string>, options?: Options): Ignore =>
  fromFiles({ ".gitignore": typeof text === "string" ? text : text.join("\n") }, options)

/**
 * Whether `path`, or a directory above it, is ignored: no rule brings back what an ignored directory holds. The
 * separator is `/`, and `path` is a directory if it ends in one. It is read from the root of the rules, also if it
 * starts with `/`. The root itself is never ignored, nor is a path that holds `..`.
 *
 * @example
 * const rules = Ignore.parse("build/")
 * Ignore.ignores(rules, "app/build/main.js") // true
 * Ignore.ignores(rules, "app/build") // false: it is a file
 */
export const ignores: {
  (path: string): (self: Ignore) => boolean
  (self: Ignore, path: string): boolean
} = dual(2, (self: Ignore, path: string): boolean => {
  const subject = subjectOf(path)
  if (subject === undefined) return false
  let directory = self[root] as Directory | undefined
  let scope = directory!.scope!
  for (const name of subject.parents) {
    if (scope.ignores(name, true)) return true
    directory = directory?.children.get(name)
    scope = directory ? scopeOf(directory, () => scope.enter(name)) : scope.enter(name)
  }
  return scope.ignores(subject.name, subject.isDirectory)
})

/**
 * Text for a rule that stands for `text` itself. Slashes stay separators, so put one first to tie a lone name to the
 * root. A line break becomes a bracket that matches it, so the text can never start a second rule.
 *
 * Law: for a relative path, `parse("/" + escape(path))` ignores `path`.
 *
 * @example
 * Ignore.escape("#1 [draft].txt") // "\\#1 \\[draft].txt"
 */
export const escape = (text: string): string =>
  text
    .replace(/[\\*?[]|^[#!\ufeff]| $/g, "\\$&")
    .replaceAll("\r", "[\r]")
    .replaceAll("\n", "[!\x01-\t\v-\u{10ffff}]")
