import * as NodeFs from "@pathkit/node/NodeFs"
import * as Effect from "effect/Effect"
import * as Conformance from "../src/Conformance.js"

export const passedOnDisk = () =>
  Conformance.run({ directory: "." }).pipe(
    Effect.map(({ passed }) => passed.map((result) => result.name)),
    Effect.provide(NodeFs.layer),
  )
