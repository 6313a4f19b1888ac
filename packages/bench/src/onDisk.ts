import { type Effect, ManagedRuntime } from "effect"
import type { Fs } from "effect-pathkit"
import { NodeFs } from "effect-pathkit/node"

const runtime = ManagedRuntime.make(NodeFs.layer)

/** Runs an effect as a server would: on a layer that was built once. */
export const onDisk = <A, E>(effect: Effect.Effect<A, E, Fs.Services>): Promise<A> => runtime.runPromise(effect)
