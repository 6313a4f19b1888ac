import { type Effect, ManagedRuntime } from "effect"
import type { Fs } from "effect-pathkit"
import { NodeFs } from "effect-pathkit/node"

export type Run = <A, E>(effect: Effect.Effect<A, E, Fs.Services>) => Promise<A>

const [pooled, direct] = [ManagedRuntime.make(NodeFs.layer), ManagedRuntime.make(NodeFs.layerBlocking)]

/** Runs an effect as a server would: on a layer that was built once. */
export const onDisk: Run = (effect) => pooled.runPromise(effect)

/** Runs an effect as a command-line tool would. */
export const blocking: Run = (effect) => direct.runPromise(effect)
