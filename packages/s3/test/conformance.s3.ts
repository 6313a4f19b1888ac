import { describe, it } from "@effect/vitest"
import { servers, storeOn } from "@pathkit/harness/s3/servers"
import * as Conformance from "@pathkit/testing/Conformance"

describe.each(servers)("on $name", (server) => {
  Conformance.register(it, storeOn(server).layer)
})
