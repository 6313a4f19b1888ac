import { parseRules, type Rule, type Step } from "./syntax.js"
import { Table } from "./table.js"
import { lowerAscii, toUnits } from "./wildcard.js"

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

const withTable = (tables: ReadonlyArray<Table>, steps: ReadonlyArray<Step>): ReadonlyArray<Table> =>
  steps.length === 0 ? tables : [...tables, new Table(steps)]

class Scope implements IgnoreScope {
  /** The scope inside every child directory that no step matches. */
  private plainChild: Scope | undefined

  constructor(
    private readonly ignoreCase: boolean,
    /** Steps that hold here and in every directory below. */
    private readonly floating: ReadonlyArray<Table>,
    /** Steps that hold in this directory alone. */
    private readonly anchored: ReadonlyArray<Table>,
    private readonly nextRank: number,
    /** The floating steps that earlier steps have led to. */
    private readonly reached: ReadonlySet<Step>,
  ) {}

  add(text: string): IgnoreScope {
    const steps = parseRules(text, this.nextRank, this.ignoreCase)
    return steps.length === 0 ? this : this.with(steps, this.anchored, steps[steps.length - 1].rule.rank + 1)
  }

  ignores(name: string, isDirectory: boolean): boolean {
    const { floating, anchored } = this
    if (floating.length === 0 && anchored.length === 0) return false
    const units = this.unitsOf(name)
    let rule: Rule | undefined
    for (let index = 0; index < floating.length; index++) rule = floating[index].decide(units, isDirectory, rule)
    for (let index = 0; index < anchored.length; index++) rule = anchored[index].decide(units, isDirectory, rule)
    return rule !== undefined && !rule.negated
  }

  enter(name: string): IgnoreScope {
    const units = this.unitsOf(name)
    const found: Array<Step> = []
    for (const table of this.floating) table.follow(units, found)
    for (const table of this.anchored) table.follow(units, found)
    // A floating step that is reached again is in force already. Filing it twice would let tables pile up with depth.
    const steps = found.filter((step) => !this.reached.has(step))
    if (steps.length > 0) {
      const floats = steps.filter((step) => step.floats)
      return this.with(steps, [], this.nextRank, floats.length > 0 ? new Set([...this.reached, ...floats]) : undefined)
    }
    return this.anchored.length === 0 ? this : (this.plainChild ??= this.with([], [], this.nextRank))
  }

  private with(
    steps: ReadonlyArray<Step>,
    anchored: ReadonlyArray<Table>,
    nextRank: number,
    reached = this.reached,
  ): Scope {
    const floats = steps.filter((step) => step.floats)
    const stays = steps.filter((step) => !step.floats)
    return new Scope(this.ignoreCase, withTable(this.floating, floats), withTable(anchored, stays), nextRank, reached)
  }

  private unitsOf(name: string): string {
    return this.ignoreCase ? lowerAscii(toUnits(name)) : toUnits(name)
  }
}

/** A scope that ignores nothing. */
export const emptyScope = (options?: Options): IgnoreScope =>
  new Scope(options?.ignoreCase === true, [], [], 0, new Set())
