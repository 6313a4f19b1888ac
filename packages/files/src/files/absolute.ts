/** From located text to a typed path: by its spelling, by what is there, or by where its links end. */
import type { Driver } from "@pathkit/driver/Driver"
import { FileError } from "@pathkit/driver/FileError"
import { asDir, asFile, isRoot, settle } from "@pathkit/driver/paths/locate"
import type * as Path from "@pathkit/path/Path"
import * as Effect from "effect/Effect"

/** The absolute path of the same kind as `P`; either, for text. */
export type Absolute<P> = P extends Path.Dir ? Path.AbsDir : P extends Path.File ? Path.AbsFile : Path.Abs

/** The real path of `P`. What is spelled as a file may be a link to a directory. */
export type Real<P> = P extends Path.Dir ? Path.AbsDir : Path.Abs

const isSpelledAsDirectory = (driver: Driver, written: string): boolean =>
  (driver.rules === "windows" ? /(?:^|[\\/])\.{0,2}$/ : /(?:^|\/)\.{0,2}$/).test(written)

export const absolute = <P extends string>(
  driver: Driver,
  path: string,
  written: P,
): Effect.Effect<Absolute<P>, FileError> =>
  Effect.map(
    settle(driver, path),
    (settled) =>
      (isRoot(settled) || isSpelledAsDirectory(driver, written) ? asDir(settled) : asFile(settled)) as Absolute<P>,
  )

export const classify = (driver: Driver, path: string): Effect.Effect<Path.Abs, FileError> =>
  Effect.gen(function* () {
    const { type } = yield* driver.stat(path)
    const settled = yield* settle(driver, path)
    return type === "Directory" ? asDir(settled) : asFile(settled)
  })

export const realPath = <P extends string>(
  driver: Driver,
  path: string,
  written: P,
): Effect.Effect<Real<P>, FileError> =>
  Effect.gen(function* () {
    const real = yield* classify(driver, yield* driver.realPath(path))
    if (real.endsWith("/") || !isSpelledAsDirectory(driver, written)) return real as Real<P>
    return yield* Effect.fail(FileError.fromCode("ENOTDIR", { operation: "realPath", path }))
  })
