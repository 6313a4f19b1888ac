import * as Files from "@pathkit/files/Files"
import { differential } from "@pathkit/harness/model/differential"
import { overlaid } from "@pathkit/harness/model/overlaid"
import { twin } from "@pathkit/harness/model/twin"
import * as NodeFs from "@pathkit/node/NodeFs"
import * as Effect from "effect/Effect"
import * as Fixture from "../src/Fixture.js"

const codeOf = (call) => Effect.match(call, { onFailure: (error) => error.code, onSuccess: () => "none" })

export const lockedCodes = Effect.flatMap(Fixture.write(".", { d: Fixture.directory({ f: "" }, { mode: 0 }) }), () =>
  Effect.all({ list: codeOf(Files.list("d")), inside: codeOf(Files.stat("d/f")), itself: codeOf(Files.stat("d")) }),
)

export const lockedOnDisk = () => Effect.provide(lockedCodes, NodeFs.layer)

export const differentials = (budget) =>
  Effect.all([differential(twin(), budget), differential(overlaid({}), { ...budget, sequences: 1 })])
