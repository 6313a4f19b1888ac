/** Writing a stream to a file. */
import * as Sinks from "@pathkit/seam/Sinks"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import * as Sink from "effect/Sink"
import type { Driver } from "../Driver.js"
import type { FileError } from "../FileError.js"
import { holdScoped } from "./held.js"
import { withParents } from "./makeDirectory.js"
import { type Piece, writeAll, writeFlags, type WriteOptions, writePieces } from "./write.js"

export const fileSink = (
  driver: Driver,
  path: string,
  options?: WriteOptions,
): Effect.Effect<Sink.Sink<void, Piece, never, FileError>, FileError, Scope.Scope> =>
  Effect.map(
    holdScoped(driver, path, withParents(driver, path, options, driver.open(path, writeFlags(options)))),
    ({ close, handle }) =>
      Sink.mapEffect(
        Sinks.forEachBatch((pieces: ReadonlyArray<Piece>) =>
          writePieces(path, pieces, (bytes) => writeAll(driver, handle, bytes)),
        ),
        () => close,
      ),
  )
