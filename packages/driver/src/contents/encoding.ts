import { loadEncoding } from "@pathkit/text/legacy/codec"
import * as Effect from "effect/Effect"

/** Runs `use` once the encoding `label` can be decoded and encoded. */
export const withEncoding = <A, E, R>(
  label: string | undefined,
  use: Effect.Effect<A, E, R>,
): Effect.Effect<A, E, R> =>
  label === undefined
    ? use
    : Effect.suspend(() => {
        const loading = loadEncoding(label)
        return loading === undefined
          ? use
          : Effect.flatMap(
              Effect.promise(() => loading),
              () => use,
            )
      })
