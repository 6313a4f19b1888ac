/** Temporary files and directories, named as Node names them. */
import * as Effect from "effect/Effect"
import type { Driver } from "../Driver.js"
import type { FileError } from "../FileError.js"
import { makeDirectories } from "../files/makeDirectory.js"
import { recover } from "../files/recover.js"
import { remove } from "../files/remove.js"
import { writeWhole } from "../files/write.js"
import { childOf } from "../fs/locate.js"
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

const randomName = (length: number): Effect.Effect<string> =>
  Effect.sync(() => Array.from({ length }, () => Math.floor(Math.random() * 36).toString(36)).join(""))

const systemDirectory = (driver: Driver): Effect.Effect<string, FileError> =>
  Effect.flatMap(driver.temporary, (directory) =>
    Effect.as(makeDirectories(driver, directory), native(driver, directory)),
  )

export const discard = (driver: Driver, { directory }: Temporary): Effect.Effect<void, FileError> =>
  remove(driver, directory, { recursive: true, force: true })

export const makeDirectory = (
  driver: Driver,
  options: TemporaryOptions = {},
  attempts = 100,
): Effect.Effect<Temporary, FileError> =>
  Effect.gen(function* () {
    const parent = options.directory ?? (yield* systemDirectory(driver))
    const path = textFunctions(driver.rules, () => "/").join(parent, (options.prefix ?? "") + (yield* randomName(6)))
    const directory = yield* absolute(driver, path)
    return yield* recover(
      Effect.as(driver.makeDirectory(directory, 0o700), { path, directory }),
      attempts > 1 ? ["AlreadyExists"] : [],
      () => makeDirectory(driver, options, attempts - 1),
    )
  })

/** An empty file in a new directory of its own. */
export const makeFile = (driver: Driver, options: TemporaryOptions = {}): Effect.Effect<Temporary, FileError> =>
  Effect.gen(function* () {
    const made = yield* makeDirectory(driver, options)
    const name = (yield* randomName(12)) + (options.suffix ?? "")
    yield* Effect.onError(
      writeWhole(driver, childOf(made.directory, name), new Uint8Array(), {
        write: true,
        create: true,
        exclusive: true,
      }),
      () => Effect.ignore(discard(driver, made)),
    )
    return { ...made, path: made.path + native(driver, "/") + name }
  })
