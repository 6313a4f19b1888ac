import type { PathError } from "@pathkit/path/PathError"
import type * as Either from "effect/Either"

/**
 * What is left of a list of patterns inside one directory. It never changes, so a walk may keep one for each
 * directory and visit them in any order.
 */
export interface Cursor {
  /** Whether the child `name` of this directory matches the list. */
  matches(name: string, isDirectory: boolean): boolean
  /** The cursor inside the child directory `name`, or `undefined` if nothing below it could match. */
  enter(name: string): Cursor | undefined
}

/** How patterns are read. */
export interface Options {
  /** Whether wildcards match a dot at the start of a name. Default: `false`. */
  readonly hidden?: boolean | undefined
  /** Whether letters match in either case. Default: `false`. */
  readonly ignoreCase?: boolean | undefined
}

/** The cursor at the root, or `InvalidPattern`. The root itself never matches. */
export declare const compileCursor: (
  patterns: string | ReadonlyArray<string>,
  options?: Options,
) => Either.Either<Cursor, PathError>
