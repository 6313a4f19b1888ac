/** Writing a whole file in one step, on a back end that can. */
import { writeAll } from "@pathkit/driver/contents/write"
import type { Driver, UploadOptions } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { thenClose } from "@pathkit/driver/handles/opened"
import { type ParentsOptions, withParents } from "@pathkit/driver/paths/makeDirectories"
import { extensionAt } from "@pathkit/driver/port/abilities"
import { extension } from "@pathkit/driver/port/extensions"
import * as Effect from "effect/Effect"

/** Hands all of a file's bytes to `write`. */
export type Source<E, R> = (write: (bytes: Uint8Array) => Effect.Effect<void, FileError>) => Effect.Effect<void, E, R>

/** Nothing changes unless `source` succeeds and the condition holds. */
export type Upload = <E, R>(
  options: UploadOptions & ParentsOptions,
  source: Source<E, R>,
) => Effect.Effect<void, E | FileError, R>

/** The way to upload to `path`, if its back end has one. */
export const uploadTo = (driver: Driver, path: string): Effect.Effect<Upload | undefined> =>
  Effect.map(extensionAt(driver, "startUpload", path), (start): Upload | undefined => {
    const finish = extension(driver, "finishUpload")
    if (start === undefined || finish === undefined) return undefined
    return ({ exclusive, parents, version }, source) =>
      Effect.uninterruptibleMask((restore) =>
        Effect.flatMap(withParents(driver, path, { parents }, start(path, { exclusive, version })), (handle) => {
          const sent = restore(Effect.suspend(() => source((bytes) => writeAll(driver, handle, bytes))))
          return thenClose(
            driver,
            handle,
            Effect.flatMap(sent, () => Effect.asVoid(finish(handle))),
          )
        }),
      )
  })
