import type { Driver } from "@pathkit/driver/Driver"
import { type Code, FileError } from "@pathkit/driver/FileError"
import { foldName } from "@pathkit/path/path/names"
import * as Effect from "effect/Effect"
import { win32 } from "node:path"
import { type Call, typeAt } from "./common.js"

/** Windows folds `..` as text. */
const keyOf = (path: string): string => foldName(win32.join(path, "."), "windows")

/** Windows lets a directory replace a file, and lets nothing replace a directory. */
export const rename = (driver: Driver, from: string, to: string): Call<void> =>
  Effect.gen(function* () {
    const refuse = (code: Code): Call<never> =>
      Effect.fail(FileError.fromCode(code, { operation: "rename", path: from, destination: to }))
    const source = yield* typeAt(driver, from)
    const target = yield* typeAt(driver, to)
    const [fromKey, toKey] = [keyOf(from), keyOf(to)]
    if (source === "Directory" && toKey.startsWith(`${fromKey}\\`)) return yield* refuse("EINVAL")
    if (source === undefined || target === undefined || fromKey === toKey) {
      return yield* driver.rename(from, to)
    }
    if (source !== "Directory") {
      return yield* target === "Directory" ? refuse("EISDIR") : driver.rename(from, to)
    }
    if (target !== "Directory") return yield* refuse("ENOTDIR")
    yield* Effect.catchAll(driver.removeDirectory(to), (error) => refuse(error.code as Code))
    yield* Effect.onError(driver.rename(from, to), () => Effect.ignore(driver.makeDirectory(to)))
  }).pipe(Effect.uninterruptible)
