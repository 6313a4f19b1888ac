/** Temporary files and directories, laid out as Node lays them out. */
import { writeWhole } from "@pathkit/driver/contents/write"
import type { Driver } from "@pathkit/driver/Driver"
import type { FileError } from "@pathkit/driver/FileError"
import { nameOf } from "@pathkit/driver/paths/locate"
import { makeDirectories } from "@pathkit/driver/paths/makeDirectories"
import { discard } from "@pathkit/files/files/remove"
import { claimName } from "@pathkit/files/files/temporary"
import * as Effect from "effect/Effect"
import { absolute, native } from "./arguments.js"
import { textFunctions } from "./text.js"

export interface TemporaryOptions {
  readonly directory?: string | undefined
  readonly prefix?: string | undefined
  readonly suffix?: string | undefined
}

export interface Temporary {
  /** For the caller: relative, if the directory that it asked for was. */
  readonly path: string
  /** The directory that was made for it, as the driver knows it. */
  readonly directory: string
}

const systemDirectory = (driver: Driver): Effect.Effect<string, FileError> =>
  Effect.flatMap(driver.temporary, (directory) =>
    Effect.as(makeDirectories(driver, directory), native(driver, directory)),
  )

export const makeDirectory = (
  driver: Driver,
  { directory, prefix }: TemporaryOptions,
): Effect.Effect<Temporary, FileError> =>
  Effect.flatMap(directory === undefined ? systemDirectory(driver) : Effect.succeed(directory || "."), (parent) =>
    claimName(parent, { prefix }, (text) => {
      const path = textFunctions(driver.rules, () => "/").normalize(text)
      return Effect.flatMap(absolute(driver, path), (directory) =>
        Effect.as(driver.makeDirectory(directory, 0o700), { path, directory }),
      )
    }),
  )

/** An empty file in a new directory of its own. */
export const makeFile = (driver: Driver, options: TemporaryOptions): Effect.Effect<Temporary, FileError> =>
  Effect.flatMap(makeDirectory(driver, options), ({ directory, path }) =>
    claimName(directory, { suffix: options.suffix }, (file) =>
      Effect.as(writeWhole(driver, file, new Uint8Array(), { write: true, create: true, exclusive: true }), {
        directory,
        path: path + native(driver, `/${nameOf(file)}`),
      }),
    ).pipe(Effect.onError(() => Effect.ignore(discard(driver, directory)))),
  )
