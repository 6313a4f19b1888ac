import { Effect } from "effect"
import { MemoryFs } from "effect-pathkit/memory"
import { NodeFs } from "effect-pathkit/node"
import { Conformance } from "effect-pathkit/testing"

Conformance.run().pipe(
  Effect.provide(process.argv[2] === "disk" ? NodeFs.layer : MemoryFs.layer()),
  Effect.match({
    onSuccess: ({ passed }) => ({ passed: passed.length, failed: [] }),
    onFailure: ({ failed }) => ({ failed }),
  }),
  Effect.map((report) => console.log(JSON.stringify(report))),
  Effect.runPromise,
)
