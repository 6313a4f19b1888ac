/** Bytes on their way from one fiber to another, with room for about as many as a pipe of the system holds. */
import { encodeText } from "@pathkit/path/path/bytes"
import * as Batches from "@pathkit/seam/Batches"
import * as Effect from "effect/Effect"
import * as Sink from "effect/Sink"
import type * as Stream from "effect/Stream"

export interface Pipe<E = never> {
  /** Adds `data` and waits for room. Once the pipe has ended it drops `data`, and gives `false`. */
  readonly write: (data: Uint8Array | string) => Effect.Effect<boolean>
  /** Ends the pipe, unless it has ended. A reader gets what it holds, and then `error` if there is one. */
  readonly end: (error?: E) => Effect.Effect<void>
  /** Each run goes on where the last one stopped. */
  readonly stream: Stream.Stream<Uint8Array, E>
  /** Writes until its input or the pipe ends, and then ends the pipe. An input that fails leaves it open. */
  readonly sink: Sink.Sink<void, Uint8Array | string>
}

const room = 1 << 16

export const makePipe = <E = never>(): Pipe<E> => {
  const held: Array<Uint8Array> = []
  let size = 0
  let ending: { readonly error: E | undefined } | undefined
  const waiting = new Set<() => void>()

  const wake = (): void => {
    const woken = [...waiting]
    waiting.clear()
    for (const resume of woken) resume()
  }

  const when = <A, E2>(isReady: () => boolean, then: () => Effect.Effect<A, E2>): Effect.Effect<A, E2> =>
    Effect.suspend(() => {
      if (isReady()) return then()
      const change = Effect.async<void>((resume) => {
        const waiter = (): void => resume(Effect.void)
        // The fiber may have yielded since it looked.
        if (isReady()) waiter()
        else waiting.add(waiter)
        return Effect.sync(() => void waiting.delete(waiter))
      })
      return Effect.flatMap(change, () => when(isReady, then))
    })

  const write: Pipe<E>["write"] = (data) =>
    Effect.suspend(() => {
      if (ending) return Effect.succeed(false)
      const bytes = typeof data === "string" ? encodeText(data) : data
      if (bytes.length > 0) held.push(bytes)
      size += bytes.length
      wake()
      return when(
        () => size <= room || ending !== undefined,
        () => Effect.succeed(true),
      )
    })

  const end: Pipe<E>["end"] = (error) =>
    Effect.sync(() => {
      ending ??= { error }
      wake()
    })

  const take = when(
    () => held.length > 0 || ending !== undefined,
    (): Effect.Effect<ReadonlyArray<Uint8Array> | undefined, E> => {
      // One piece at a time, so that a reader who stops early leaves the rest for the next.
      const bytes = held.shift()
      if (!bytes) return ending?.error === undefined ? Effect.succeed(undefined) : Effect.fail(ending.error)
      size -= bytes.length
      wake()
      return Effect.succeed([bytes])
    },
  )

  const sink = Sink.mapEffect(Sink.ignoreLeftover(Sink.forEachWhile(write)), () => end())
  return { write, end, stream: Batches.stream(take), sink }
}
