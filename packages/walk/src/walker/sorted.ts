import type { Child } from "@pathkit/driver/Driver"
import { compareNames } from "@pathkit/path/path/order"

/** A listing with its names in byte order. Most arrive so, and checking costs less than sorting. */
export const sorted = <C extends Child>(children: ReadonlyArray<C>): ReadonlyArray<C> => {
  for (let index = 1; index < children.length; index++) {
    if (compareNames(children[index - 1].name, children[index].name) > 0) {
      return children.slice().sort((left, right) => compareNames(left.name, right.name))
    }
  }
  return children
}
