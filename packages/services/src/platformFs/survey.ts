/** What a standard `FileSystem` does not say about itself, learned once by making a temporary directory in it. */
import type * as FileSystem from "@effect/platform/FileSystem"
import type { User } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import * as Effect from "effect/Effect"
import { call } from "./errors.js"
import { toStat } from "./inspect.js"

export interface Survey {
  /** The temporary directory that was made, in the spelling of the `FileSystem`. It is gone again. */
  readonly made: string
  readonly user: User
}

export const survey = (fs: FileSystem.FileSystem): Effect.Effect<Survey, FileError> => {
  let known: Survey | undefined
  const learn = call("find", "the temporary directory", () =>
    Effect.scoped(
      Effect.gen(function* () {
        const made = yield* Effect.flatMap(fs.makeTempDirectoryScoped(), fs.realPath)
        yield* fs.makeDirectory(`${made}/open`, { mode: 0o777 })
        const { gid, mode, uid } = toStat(yield* fs.stat(`${made}/open`), made)
        return (known = { made, user: { uid, gid, groups: [], umask: 0o777 & ~mode } })
      }),
    ),
  )
  return Effect.suspend(() => (known ? Effect.succeed(known) : learn))
}
