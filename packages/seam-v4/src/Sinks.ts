import type * as Effect from "effect4/Effect"
import * as Sink from "effect4/Sink"
import * as Stream from "effect4/Stream"

export const isStream: (value: unknown) => boolean = Stream.isStream

export const forEachBatch: <In, E, R>(
  consume: (batch: ReadonlyArray<In>) => Effect.Effect<void, E, R>,
) => Sink.Sink<void, In, never, E, R> = Sink.forEachArray
