/** Writing a stream to a file. */
import { writeAll } from "@pathkit/driver/contents/write"
import type { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { openScoped } from "@pathkit/driver/handles/scoped"
import { withParents } from "@pathkit/driver/paths/makeDirectories"
import * as Sinks from "@pathkit/seam/Sinks"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import * as Sink from "effect/Sink"
import { type Piece, writeFlags, type WriteOptions, writePieces } from "./write.js"

export const fileSink = (
  driver: Driver,
  path: string,
  options?: WriteOptions,
): Effect.Effect<Sink.Sink<void, Piece, never, FileError>, FileError, Scope.Scope> =>
  Effect.map(
    openScoped(driver, path, withParents(driver, path, options, driver.open(path, writeFlags(options)))),
    ({ close, handle }) =>
      Sink.mapEffect(
        Sinks.forEachBatch((pieces: ReadonlyArray<Piece>) =>
          writePieces(path, pieces, (bytes) => writeAll(driver, handle, bytes)),
        ),
        () => close,
      ),
  )
