/** The system's rename. */
import type { Driver } from "@pathkit/driver/Driver"
import { ifPresent } from "@pathkit/driver/errors/recover"
import type { FileError } from "@pathkit/driver/FileError"
import * as Effect from "effect/Effect"
import { endsInSeparator } from "./guards.js"
import { checkSpelling, type Written } from "./transfer.js"
import { ifAnswered } from "./unchanged.js"

export const rename = (driver: Driver, from: string, to: string, written: Written): Effect.Effect<void, FileError> =>
  Effect.gen(function* () {
    if (endsInSeparator(driver, written.from) || endsInSeparator(driver, written.to)) {
      const source = yield* ifAnswered(ifPresent(driver.lstat(from)))
      if (source) yield* checkSpelling(driver, { operation: "rename", path: from, destination: to }, source, written)
    }
    yield* driver.rename(from, to)
  })
