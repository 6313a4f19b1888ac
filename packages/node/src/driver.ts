import type { Driver } from "@pathkit/driver/Driver"
import { extend } from "@pathkit/driver/port/extensions"
import { contents } from "./calls/contents.js"
import { makeDescriptors } from "./calls/descriptors.js"
import { listen } from "./calls/listen.js"
import { listing } from "./calls/listing.js"
import { metadata } from "./calls/metadata.js"
import { names } from "./calls/names.js"
import { posix, windows } from "./calls/spelling.js"
import { traits } from "./calls/traits.js"
import { watch } from "./calls/watch.js"
import { corrected } from "./corrections/corrected.js"
import { type Host, thisHost } from "./host.js"

export const makeDriver = (host: Host = thisHost): Driver => {
  const spelling = host.platform === "win32" ? windows : posix
  const descriptors = makeDescriptors(host)
  const { readMany, statMany, ...calls } = {
    ...contents(host, spelling, descriptors),
    ...metadata(host, spelling, descriptors),
    ...listing(host, spelling),
    ...names(host, spelling),
  }
  const plain: Driver = { ...calls, ...traits(host, calls.realPath), watch: watch(host, spelling, calls) }
  return corrected(extend(plain, { listen: listen(host, spelling), readMany, statMany }), host)
}
