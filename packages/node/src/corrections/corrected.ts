import type { Driver } from "@pathkit/driver/Driver"
import type { Host } from "../host.js"
import { forDarwin } from "./darwin.js"
import { forDeno } from "./deno.js"
import { forWindows } from "./windows.js"

/** `base`, made to answer on `host` as it does on Node and Linux. An extension lapses with a call that is corrected. */
export const corrected = (base: Driver, host: Host): Driver => {
  const driver = process.versions.deno === undefined ? base : forDeno(base)
  return host.platform === "win32" ? forWindows(driver) : host.platform === "darwin" ? forDarwin(driver) : driver
}
