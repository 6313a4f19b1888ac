import { parseRules, type Rule } from "./syntax.js"
import { Table } from "./table.js"
import { toUnits } from "./wildcard.js"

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
  add(text: string, options?: Options): IgnoreScope
  /** Whether the child `name` of this directory is ignored. A link to a directory is no directory. */
  ignores(name: string, isDirectory: boolean): boolean
  /** The scope inside the child directory `name`. It does not ask whether that directory is ignored: ask first. */
  enter(name: string): IgnoreScope
}

/** How rules are read. */
export interface Options {
  /** Whether ASCII letters match in either case, as with git's `core.ignoreCase`. Default: `false`. */
  readonly ignoreCase?: boolean | undefined
  /** Whether all other rules overrule these, as they do git's `core.excludesFile`. Default: `false`. */
  readonly weakest?: boolean | undefined
}

/** Below the rank of any line, however many there are. */
const lowestRank = -(2 ** 30)

class Scope implements IgnoreScope {
  /** The scope inside every child directory that no step matches. */
  private plainChild: Scope | undefined

  constructor(
    /** Tables that hold here and in every directory below. */
    private readonly floating: ReadonlyArray<Table>,
    /** Tables that hold in this directory alone. */
    private readonly anchored: ReadonlyArray<Table>,
    private readonly nextRank: number,
  ) {}

  add(text: string, { ignoreCase, weakest }: Options = {}): IgnoreScope {
    const steps = parseRules(text, weakest ? lowestRank : this.nextRank, ignoreCase === true)
    if (steps.length === 0) return this
    const table = new Table(ignoreCase === true)
    for (const step of steps) table.add(step)
    return this.with([table], this.anchored, Math.max(this.nextRank, steps[steps.length - 1].rule.rank + 1))
  }

  ignores(name: string, isDirectory: boolean): boolean {
    const { floating, anchored } = this
    if (floating.length === 0 && anchored.length === 0) return false
    const units = toUnits(name)
    let rule: Rule | undefined
    for (let index = 0; index < floating.length; index++) rule = floating[index].decide(units, isDirectory, rule)
    for (let index = 0; index < anchored.length; index++) rule = anchored[index].decide(units, isDirectory, rule)
    return rule !== undefined && !rule.negated
  }

  enter(name: string): IgnoreScope {
    const units = toUnits(name)
    const found: Array<Table> = []
    for (const table of this.floating) table.follow(units, found)
    for (const table of this.anchored) table.follow(units, found)
    if (found.length > 0) return this.with(found, [], this.nextRank)
    return this.anchored.length === 0 ? this : (this.plainChild ??= new Scope(this.floating, [], this.nextRank))
  }

  private with(tables: ReadonlyArray<Table>, anchored: ReadonlyArray<Table>, nextRank: number): Scope {
    const floats = tables.flatMap((table) => table.floating ?? [])
    // A floating table that is reached again is in force already. Kept twice, tables would pile up with depth.
    const floating = floats.length === 0 ? this.floating : [...new Set([...this.floating, ...floats])]
    return new Scope(floating, [...anchored, ...tables.filter((table) => !table.isEmpty)], nextRank)
  }
}

/** A scope that ignores nothing. */
export const emptyScope = (): IgnoreScope => new Scope([], [], 0)
