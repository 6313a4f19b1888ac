import type { Driver, WatchEvent } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import type { Use } from "@pathkit/driver/port/calls"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { respellEvent } from "../redirect/redirect.js"
import { resolve } from "../redirect/resolve.js"
import { escape, type Root } from "../redirect/root.js"
import { restateInside } from "./guard.js"
import type { Lock } from "./lock.js"

/** `watch` for a confined driver. */
export const guardWatch =
  (below: Driver, root: Root, lock: Lock): Driver["watch"] =>
  (path, options) => {
    const escapes = (real: string, use: Use): Effect.Effect<boolean> =>
      Effect.match(resolve(below, root, real, use), {
        onFailure: (error) => error.reason === "Escape",
        onSuccess: () => false,
      })

    // A system's watcher may look through links, and an update of a link is then news of its target.
    const isInside = (event: WatchEvent): Effect.Effect<boolean> =>
      Effect.map(lock.shared(escapes(event.path, event.type === "Update" ? "follow" : "inspect")), (out) => !out)

    const start = Effect.gen(function* () {
      const lost = yield* Deferred.make<never, FileError>()
      let real = ""
      let isLost = false
      // No lock is held while the watcher below starts, nor while it runs. So the watch ends if its path
      // ever comes to lead outside.
      const inspector = Effect.suspend(() =>
        Effect.flatMap(escapes(real, "follow"), (out) => {
          isLost ||= out
          return out ? Effect.asVoid(Deferred.fail(lost, escape(root, "watch", path))) : Effect.void
        }),
      )
      yield* Effect.addFinalizer(() => Effect.sync(() => lock.inspectors.delete(inspector)))
      yield* lock.shared(
        Effect.map(resolve(below, root, path, "follow"), (found) => {
          real = found
          lock.inspectors.add(inspector)
        }),
      )
      return below.watch(real, options).pipe(
        Stream.filterEffect((event) => Effect.map(isInside(event), (inside) => inside && !isLost)),
        Stream.map((event) => respellEvent(event, real, path)),
        Stream.interruptWhen(Deferred.await(lost)),
      )
    })
    return Stream.mapError(Stream.unwrapScoped(start), (error) =>
      restateInside(root)(error, { operation: "watch", path }),
    )
  }
