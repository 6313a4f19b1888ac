/** Which file a path stands for, whatever wrappers it is seen through. It takes no call of the driver. */
import type { Driver } from "./driver.js"

/** From a result of `realPath` to text that is the same for all drivers that reach that name, and for no other name. */
type Origin = (real: string) => string

// A spread carries a symbol along, so a wrapper that keeps paths as they are has nothing to do.
const key: unique symbol = Symbol.for("effect-pathkit/Driver/origin")

let filesystems = 0

/** A driver that says nothing is taken to be on this machine's disk. */
export const originOf = (driver: Driver, real: string): string =>
  (driver as { readonly [key]?: Origin })[key]?.(real) ?? real

/** `driver`, as a wrapper that shows files under other paths than they have below. */
export const withOrigin = (driver: Driver, origin: Origin): Driver => ({ ...driver, ...{ [key]: origin } })

/** `driver`, as a filesystem that shares no file with any other. */
export const standingAlone = (driver: Driver): Driver => {
  const filesystem = ++filesystems
  return withOrigin(driver, (real) => `${filesystem}\0${real}`)
}
