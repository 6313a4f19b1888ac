import type { FileType } from "@pathkit/driver/Driver"
import type { Entry } from "../entry.js"

/** A node and all that is below it, as plain data. */
export interface Tree<A = Entry> {
  /** A directory's name ends in `/`. The root has its whole path here, and a collapsed chain `a/b/c/`. */
  readonly name: string
  readonly type: FileType
  /** Where a link points, as it is written. */
  readonly target?: string | undefined
  /** The node's entry, until `map` changes it. */
  readonly value: A
  /** In byte order of their names. */
  readonly children: ReadonlyArray<Tree<A>>
}

/** How a tree is drawn. */
export interface RenderOptions<A = Entry> {
  /** The text of a node's line. `plain` is what it would be by default. */
  readonly label?: ((node: Tree<A>, plain: string) => string) | undefined
  /** Whether a directory's name keeps its final `/`. Default: `false`. */
  readonly slashes?: boolean | undefined
  /** Whether to draw with ASCII alone. Default: `false`. */
  readonly ascii?: boolean | undefined
}
