/** Searching a directory and those above it. */
import type { Driver } from "@pathkit/driver/Driver"
import { ifPresent, unless } from "@pathkit/driver/errors/recover"
import type { FileError } from "@pathkit/driver/FileError"
import type { DirInput } from "@pathkit/driver/paths/input"
import { asDir, asFile, childOf, locate, parentOf, settle } from "@pathkit/driver/paths/locate"
import * as Path from "@pathkit/path/Path"
import type { PathError } from "@pathkit/path/PathError"
import * as Batches from "@pathkit/seam/Batches"
import * as Effect from "effect/Effect"
import * as Either from "effect/Either"
import * as Stream from "effect/Stream"
import { refusal } from "./options.js"
import { visibleParent } from "./visibleParent.js"

/** What `findUp` looks for, and how far. */
export interface FindUpOptions<Type extends "File" | "Directory" = "File" | "Directory"> {
  /** The last directory that is searched, which must exist. One not above the start stops nothing. Default: none. */
  readonly stopAt?: DirInput | undefined
  /** What a match must be, once links are followed. Default: anything. */
  readonly type?: Type | undefined
}

type Failure = FileError | PathError

const parseWanted = (driver: Driver, text: string): Effect.Effect<Path.Rel, PathError> => {
  const parsed: Either.Either<Path.Rel, PathError> = (driver.rules === "windows" ? /[\\/]$/ : /\/$/).test(text)
    ? Path.validate("RelDir", text, driver.rules)
    : Path.validate("RelFile", text, driver.rules)
  return Either.match(parsed, { onLeft: Effect.fail, onRight: Effect.succeed })
}

const match = (
  driver: Driver,
  directory: string,
  wanted: Path.Rel,
  type: FindUpOptions["type"],
): Effect.Effect<Path.Abs | undefined, FileError> => {
  const path = childOf(directory, wanted.replace(/^\.\//, ""))
  return Effect.map(ifPresent(driver.stat(path)), (stat) => {
    if (stat === undefined || (type !== undefined && stat.type !== type)) return undefined
    return stat.type === "Directory" ? asDir(path) : wanted.endsWith("/") ? undefined : asFile(path)
  })
}

/** Each match, nearest first. A name is asked of the disk only when the consumer wants another match. */
export const findUpAll = (
  driver: Driver,
  start: string,
  names: string | ReadonlyArray<string>,
  { stopAt, type }: FindUpOptions = {},
): Stream.Stream<Path.Abs, Failure> =>
  Stream.unwrap(
    Effect.gen(function* () {
      if (type !== undefined && type !== "File" && type !== "Directory") {
        return yield* Effect.fail(refusal("search above", start, `type is "${type}"; give "File" or "Directory"`))
      }
      const wanted = yield* Effect.forEach([names].flat(), (name) => parseWanted(driver, name))
      const settled = yield* settle(driver, yield* locate(driver, "search above", start))
      let directory: string | undefined =
        (yield* driver.stat(settled)).type === "Directory" ? settled : parentOf(settled)
      // By identity, since another case or a link spells the same directory differently. A confined search ends at
      // its edge, so one that is to stop beyond it needs no stop.
      const stop =
        stopAt === undefined
          ? undefined
          : yield* unless(["Escape"], driver.stat(yield* locate(driver, "stop at", stopAt)))
      let index = 0
      return Batches.stream(
        Effect.gen(function* () {
          while (directory !== undefined) {
            while (index < wanted.length) {
              const found = yield* match(driver, directory, wanted[index++], type)
              if (found !== undefined) return [found]
            }
            const isLast: boolean = stop !== undefined && (yield* driver.stat(directory)).identity === stop.identity
            directory = isLast ? undefined : yield* visibleParent(driver, directory)
            index = 0
          }
          return undefined
        }),
      )
    }),
  )
