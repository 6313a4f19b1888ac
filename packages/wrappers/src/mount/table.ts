/** Which filesystem holds a real path, by its text alone. */
import type { Driver } from "@pathkit/driver/Driver"
import { childOf, isRoot, nameOf, parentOf } from "@pathkit/driver/paths/locate"
import { foldName } from "@pathkit/path/path/names"
import type { Target } from "../redirect/redirect.js"

export interface Mounted {
  readonly driver: Driver
  /** Its real path in the joined tree. Empty for the driver below, which holds all that no other does. */
  readonly point: string
  /** The directory of `driver` that shows at `point`, with a final `/`. */
  readonly top: string
}

export interface MountedTarget extends Target {
  readonly mounted: Mounted
  /** In the joined tree, with no final `/`, `.` or `..`. */
  readonly real: string
}

export class Table {
  readonly below: Mounted
  private readonly points = new Map<string, Mounted>()
  /** For each directory above a mount point, its names that lead to one. */
  private readonly leading = new Map<string, Map<string, string>>()

  constructor(driver: Driver) {
    this.below = { driver, point: "", top: "" }
  }

  get mounts(): Array<Mounted> {
    return [...this.points.values()]
  }

  add(mounted: Mounted): void {
    this.points.set(this.keyOf(mounted.point), mounted)
    for (let at = mounted.point; !isRoot(at); at = parentOf(at)) {
      const parent = this.keyOf(parentOf(at))
      this.leading.set(parent, (this.leading.get(parent) ?? new Map()).set(this.keyOf(at), nameOf(at)))
    }
  }

  isPoint(real: string): boolean {
    return this.points.has(this.keyOf(real))
  }

  isAbovePoint(real: string): boolean {
    return this.leading.has(this.keyOf(real))
  }

  /** Whether it is a directory whatever its back end says, and stays one. */
  isFixed(real: string): boolean {
    return this.isPoint(real) || this.isAbovePoint(real)
  }

  fixedNamesIn(real: string): Array<string> {
    return [...(this.leading.get(this.keyOf(real))?.values() ?? [])]
  }

  mountsUnder(real: string): Array<Mounted> {
    return this.mounts.filter(({ point }) => this.keyOf(parentOf(point)).startsWith(this.keyOf(real)) && !isRoot(point))
  }

  /** `resolved` holds no link, and may end in `/`, `/.` or `/..`. That ending is left to a back end that can judge it. */
  targetOf(resolved: string): MountedTarget {
    const last = nameOf(resolved)
    const named = last === "" || last === "." || last === ".." ? parentOf(resolved) : resolved
    const real = last === ".." ? parentOf(named) : named
    const text = this.isFixed(named) ? real : resolved
    for (let at = text; ; at = parentOf(at)) {
      const mounted = this.points.get(this.keyOf(at))
      if (mounted) return { mounted, real, path: mounted.top + text.slice(childOf(at, "").length) }
      if (parentOf(at) === at) return { mounted: this.below, real, path: text }
    }
  }

  private keyOf(real: string): string {
    return foldName(childOf(real, ""), this.below.driver.rules)
  }
}
