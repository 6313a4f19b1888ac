/** Windows refuses to move, replace or remove a file that is held open, as by a virus scanner or by our own read. */
import { foldName } from "@pathkit/path/path/names"
import * as Effect from "effect/Effect"
import type { FileError } from "../FileError.js"
import { nameOf } from "../paths/locate.js"
import { makeTurns, type Turns } from "./turns.js"

type Call<A> = Effect.Effect<A, FileError>

/** The pauses between tries, in milliseconds. */
const pauses = [10, 20, 40, 80, 160, 320, 640]

const isHeld = ({ code }: FileError): Effect.Effect<boolean> =>
  Effect.succeed(code === "EPERM" || code === "EACCES" || code === "EBUSY")

export interface Sharing {
  /** Tries `call` again, for a while, as long as its failure may be that of a held file. */
  readonly persistently: (call: Call<void>, mayPass?: typeof isHeld) => Call<void>
  /** A call that opens `path`. It waits while that is being replaced, so that readers cannot starve a writer. */
  readonly opening: <A>(path: string, call: Call<A>) => Call<A>
  /** A rename onto `path`, tried persistently once the calls that are opening it have ended. */
  readonly replacing: (path: string, call: Call<void>) => Call<void>
}

export const makeSharing = (pause: (milliseconds: number) => Effect.Effect<void>): Sharing => {
  // By the last name alone, since links and short names give one directory many spellings.
  const turns = new Map<string, { readonly turns: Turns; users: number }>()

  const inTurn = <A>(path: string, how: "alone" | "shared", call: Call<A>): Call<A> =>
    Effect.uninterruptibleMask((restore) => {
      const key = foldName(nameOf(path), "windows")
      const entry = turns.get(key) ?? { turns: makeTurns(), users: 0 }
      turns.set(key, entry)
      entry.users++
      const leave = Effect.sync(() => --entry.users === 0 && turns.delete(key))
      return Effect.ensuring(restore(entry.turns[how](call)), leave)
    })

  const persistently: Sharing["persistently"] = (call, mayPass = isHeld) => {
    const attempt = (tries: number): Call<void> =>
      Effect.catchAll(call, (error) =>
        Effect.flatMap(tries < pauses.length ? mayPass(error) : Effect.succeed(false), (again) =>
          again ? Effect.flatMap(pause(pauses[tries]), () => attempt(tries + 1)) : Effect.fail(error),
        ),
      )
    return Effect.uninterruptible(attempt(0))
  }

  return {
    persistently,
    opening: (path, call) => inTurn(path, "shared", call),
    replacing: (path, call) => inTurn(path, "alone", persistently(call)),
  }
}
