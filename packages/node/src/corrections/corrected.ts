import type { Driver } from "@pathkit/driver/Driver"
import type { Host } from "../host.js"
import { forDarwin } from "./darwin.js"
import { forWindows } from "./windows.js"

/** `driver`, made to answer on `host` as it does on Node and Linux. An extension lapses with a call that is corrected. */
export const corrected = (driver: Driver, host: Host): Driver =>
  host.platform === "win32" ? forWindows(driver) : host.platform === "darwin" ? forDarwin(driver) : driver
