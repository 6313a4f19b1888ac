import type { Driver } from "@pathkit/core/Driver"
import { contents } from "./contents.js"
import { forDarwin } from "./corrections/darwin.js"
import { forWindows } from "./corrections/windows.js"
import { makeDescriptors } from "./descriptors.js"
import { type Host, thisHost } from "./host.js"
import { listing } from "./listing.js"
import { metadata } from "./metadata.js"
import { names } from "./names.js"
import { posix, windows } from "./spelling.js"
import { traits } from "./traits.js"
import { watch } from "./watch.js"

export const makeDriver = (host: Host = thisHost): Driver => {
  const spelling = host.platform === "win32" ? windows : posix
  const descriptors = makeDescriptors(host)
  const calls = {
    ...contents(host, spelling, descriptors),
    ...metadata(host, spelling, descriptors),
    ...listing(host, spelling),
    ...names(host, spelling),
  }
  const driver: Driver = { ...calls, ...traits(host, calls.realPath), watch: watch(host, spelling, calls) }
  return host.platform === "win32" ? forWindows(driver) : host.platform === "darwin" ? forDarwin(driver) : driver
}
