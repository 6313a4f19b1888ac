import * as Clock from "effect/Clock"
import * as Context from "effect/Context"
import * as Effect from "effect/Effect"

export const provide = <A, E, R>(effect: Effect.Effect<A, E, R>, clock: Clock.Clock): Effect.Effect<A, E, R> =>
  Effect.withClock(effect, clock)

/** `Clock.currentTimeMillis` and then `use`, in one step of the fiber where those take several. */
export const withNow = <A, E>(use: (now: number) => Effect.Effect<A, E>): Effect.Effect<A, E> =>
  Effect.withFiberRuntime((fiber) =>
    use(Context.get(fiber.currentDefaultServices, Clock.Clock).unsafeCurrentTimeMillis()),
  )
