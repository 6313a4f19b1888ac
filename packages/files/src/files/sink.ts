/** Writing a stream to a file. */
import { writeAll } from "@pathkit/driver/contents/write"
import type { Driver, Handle } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { type Closable, openScoped } from "@pathkit/driver/handles/scoped"
import { withParents } from "@pathkit/driver/paths/makeDirectories"
import { extension } from "@pathkit/driver/port/extensions"
import * as Sinks from "@pathkit/seam/Sinks"
import * as Effect from "effect/Effect"
import type * as Scope from "effect/Scope"
import * as Sink from "effect/Sink"
import { type Piece, pieceWriter } from "./pieces.js"
import { writeFlags, type WriteOptions } from "./write.js"

/** A file that is open to be written, and what makes the writing count. */
interface Target extends Closable {
  readonly finish: Effect.Effect<unknown, FileError>
}

/** A store shows an upload only once it is finished, so there a stream that fails leaves the old contents. */
const openTarget = (
  driver: Driver,
  path: string,
  options: WriteOptions | undefined,
): Effect.Effect<Target, FileError, Scope.Scope> => {
  const hold = (open: Effect.Effect<Handle, FileError>): Effect.Effect<Closable, FileError, Scope.Scope> =>
    openScoped(driver, path, withParents(driver, path, options, open))
  const inPlace = (): Effect.Effect<Target, FileError, Scope.Scope> =>
    Effect.map(hold(driver.open(path, writeFlags(options))), (opened) => ({ ...opened, finish: Effect.void }))
  const [start, finish] = [extension(driver, "startUpload"), extension(driver, "finishUpload")]
  if (!start || !finish || options?.append) return inPlace()
  return Effect.matchEffect(hold(start(path, { exclusive: options?.exclusive })), {
    onFailure: (error) => (error.reason === "Unsupported" ? inPlace() : Effect.fail(error)),
    onSuccess: (opened) => Effect.succeed({ ...opened, finish: Effect.suspend(() => finish(opened.handle)) }),
  })
}

export const fileSink = (
  driver: Driver,
  path: string,
  options?: WriteOptions,
): Effect.Effect<Sink.Sink<void, Piece, never, FileError>, FileError, Scope.Scope> =>
  Effect.map(openTarget(driver, path, options), ({ close, finish, handle }) => {
    const { end, write } = pieceWriter(
      () => path,
      (bytes) => writeAll(driver, handle, bytes),
    )
    return Sink.mapEffect(Sinks.forEachBatch(write), () => Effect.asVoid(Effect.all([end, finish, close])))
  })
