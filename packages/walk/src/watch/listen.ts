/** The system's events for one directory. */
import type { Driver } from "@pathkit/driver/Driver"
import { recover } from "@pathkit/driver/errors/recover"
import { FileError } from "@pathkit/driver/FileError"
import { isRoot } from "@pathkit/driver/paths/locate"
import { extension, type Extensions } from "@pathkit/driver/port/extensions"
import * as Deferred from "effect/Deferred"
import * as Effect from "effect/Effect"
import * as Fiber from "effect/Fiber"
import type * as Scope from "effect/Scope"
import * as Stream from "effect/Stream"

type Listener = Parameters<Extensions["listen"]>[1]

/** Returns once `listener` will hear of every change in `directory`, which ends in `/`, and gives what stops that. */
export const listen = (
  driver: Driver,
  directory: string,
  listener: Listener,
  scope: Scope.Scope,
): Effect.Effect<Effect.Effect<unknown>, FileError> => {
  const path = isRoot(directory) ? directory : directory.slice(0, -1)
  const direct = extension(driver, "listen")
  const byStream = Effect.gen(function* () {
    const ready = yield* Deferred.make<void, FileError>()
    const onReady = (): void => void Effect.runSync(Deferred.succeed(ready, undefined))
    const events = Stream.runForEach(driver.watch(path, { onReady }), (event) =>
      Effect.sync(() => listener(event.path.slice(directory.length) || undefined, event.type !== "Update")),
    )
    const ended = Effect.suspend(() => Effect.fail(FileError.fromCode("ENOTSUP", { operation: "watch", path })))
    // A stream that ends before it is ready is this call's failure. One that ends later has the directory watched anew.
    const running = Effect.catchAllCause(
      Effect.flatMap(events, () => ended),
      (cause) => Effect.map(Deferred.failCause(ready, cause), (early) => early || listener()),
    )
    const fiber = yield* Effect.forkIn(Effect.interruptible(running), scope)
    yield* Effect.interruptible(Deferred.await(ready))
    return Fiber.interrupt(fiber)
  })
  return direct ? recover(Effect.map(direct(path, listener), Effect.sync), ["Unsupported"], () => byStream) : byStream
}
