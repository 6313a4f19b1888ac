import type { Driver } from "@pathkit/driver/Driver"
import { type Code, FileError } from "@pathkit/driver/FileError"
import { foldName } from "@pathkit/path/path/names"
import * as Effect from "effect/Effect"
import { type Call, typeAt } from "./common.js"

/** The pauses, in milliseconds, between tries of a rename. A virus scanner or an indexer holds a new file briefly. */
const pauses = [10, 20, 40, 80, 160, 320, 640]

// Real time, not the `Clock`: what is waited for is another process, which a test clock does not move.
const pause = (milliseconds: number): Effect.Effect<void> =>
  Effect.async((resume) => void setTimeout(() => resume(Effect.void), milliseconds))

const persistently = (call: Call<void>, tries = 0): Call<void> =>
  Effect.catchIf(
    call,
    (error) => tries < pauses.length && (error.code === "EPERM" || error.code === "EACCES" || error.code === "EBUSY"),
    () => Effect.flatMap(pause(pauses[tries]), () => persistently(call, tries + 1)),
  )

/** Windows lets a directory replace a file, and lets nothing replace a directory. */
export const rename = (driver: Driver, from: string, to: string): Call<void> =>
  Effect.gen(function* () {
    const refuse = (code: Code): Call<never> =>
      Effect.fail(FileError.fromCode(code, { operation: "rename", path: from, destination: to }))
    const source = yield* typeAt(driver, from)
    const target = yield* typeAt(driver, to)
    const [fromKey, toKey] = [foldName(from, "windows"), foldName(to, "windows")]
    if (source === "Directory" && toKey.startsWith(`${fromKey}/`)) return yield* refuse("EINVAL")
    if (source === undefined || target === undefined || fromKey === toKey) {
      return yield* persistently(driver.rename(from, to))
    }
    if (source !== "Directory") {
      return yield* target === "Directory" ? refuse("EISDIR") : persistently(driver.rename(from, to))
    }
    if (target !== "Directory") return yield* refuse("ENOTDIR")
    yield* Effect.catchAll(driver.removeDirectory(to), (error) => refuse(error.code as Code))
    yield* Effect.onError(persistently(driver.rename(from, to)), () => Effect.ignore(driver.makeDirectory(to)))
  }).pipe(Effect.uninterruptible)
