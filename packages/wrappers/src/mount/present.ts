/** What one filesystem answers, as a fact about the joined tree. */
import type { Child, Stat, TreePage } from "@pathkit/driver/Driver"
import { childOf } from "@pathkit/driver/paths/locate"
import type { Name } from "@pathkit/driver/port/calls"
import { identityOf } from "@pathkit/driver/port/identity"
import { originOf } from "@pathkit/driver/port/origin"
import type { Mounted, MountedTarget, Table } from "./table.js"

// Far above the numbers that a system gives out, and shared, since one table may be mounted in another.
let lastDevice = 2 ** 48

export type Present = (operation: Name, target: MountedTarget, result: unknown) => unknown

export const makePresent = (table: Table): Present => {
  const { below } = table

  /** A driver that does not say is taken for the disk below only if it is that very driver, or a confined part of it. */
  const filesystemOf = ({ driver, point, top }: Mounted): string => {
    const origin = originOf(driver, top)
    if (origin.includes("\0")) return origin.slice(0, origin.lastIndexOf("\0"))
    return driver.boundary !== undefined || driver.user === below.driver.user ? "" : `\0${point}`
  }

  const marks = new Map<Mounted, { readonly prefix: string; readonly devices: Map<number, number> }>()

  // A file that shows at two paths keeps one identity, or a move from one to the other would destroy it.
  const markOf = (mounted: Mounted) => {
    if (!marks.has(mounted)) {
      const { point } = [below, ...table.mounts].find((other) => filesystemOf(other) === filesystemOf(mounted))!
      marks.set(mounted, { prefix: point && `${point}:`, devices: new Map() })
    }
    return marks.get(mounted)!
  }

  const stat = (mounted: Mounted, own: Stat): Stat => {
    if (mounted === below) return own
    const { devices, prefix } = markOf(mounted)
    if (!devices.has(own.dev)) devices.set(own.dev, ++lastDevice)
    const identity = identityOf(own) === undefined ? own.identity : prefix + own.identity
    return { ...own, dev: devices.get(own.dev)!, identity }
  }

  const listing = ({ mounted, real }: MountedTarget, own: ReadonlyArray<Child>): ReadonlyArray<Child> => {
    const children = own.map((child) => (child.stat ? { ...child, stat: stat(mounted, child.stat) } : child))
    if (!table.isAbovePoint(real)) return children
    return [
      ...children.filter(({ name }) => !table.isFixed(childOf(real, name))),
      ...table.fixedNamesIn(real).map((name): Child => ({ name, type: "Directory" })),
    ]
  }

  return (operation, target, result) => {
    const { mounted } = target
    switch (operation) {
      case "stat":
      case "lstat":
      case "statMany":
        return stat(mounted, result as Stat)
      case "list":
      case "listMany":
        return listing(target, result as ReadonlyArray<Child>)
      case "listTree": {
        const page = result as TreePage
        return { ...page, entries: page.entries.map((entry) => ({ ...entry, stat: stat(mounted, entry.stat) })) }
      }
      case "realPath": {
        const rest = (result as string).slice(mounted.top.length)
        return mounted === below ? result : rest === "" ? mounted.point : childOf(mounted.point, rest)
      }
      case "readLink": {
        const isForeign = mounted.driver.rules === "windows" && below.driver.rules !== "windows"
        return isForeign ? (result as string).replaceAll("\\", "/") : result
      }
      default:
        return result
    }
  }
}
