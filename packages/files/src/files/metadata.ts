/** Questions about a path, and changes to what is known of it, that take more than one call of the driver. */
import { traverse } from "@pathkit/driver/concurrency/pool"
import type { Access, Driver, FileType, Stat } from "@pathkit/driver/Driver"
import { ifPresent, unless } from "@pathkit/driver/errors/recover"
import { refuse } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { withAnyOpened } from "@pathkit/driver/handles/scoped"
import { childOf } from "@pathkit/driver/paths/locate"
import { extensionAt } from "@pathkit/driver/port/abilities"
import { extension } from "@pathkit/driver/port/extensions"
import { identityOf } from "@pathkit/driver/port/identity"
import type { StatEntry } from "@pathkit/walk/entry"
import * as Effect from "effect/Effect"
import { scan } from "./scan.js"

/** New times. What is left out stays as it is. */
export interface TimesOptions {
  readonly atime?: Date | undefined
  readonly mtime?: Date | undefined
  /** Default: `true`. With `false`, a link's own times are set. */
  readonly followLinks?: boolean | undefined
}

/** Whether something is there, and is of `type` if that is given. */
export const isPresent = (stat: Effect.Effect<Stat, FileError>, type?: FileType): Effect.Effect<boolean, FileError> =>
  Effect.map(ifPresent(stat), (found) => found !== undefined && (type === undefined || found.type === type))

export const permits = (driver: Driver, path: string, access: Access): Effect.Effect<boolean, FileError> =>
  Effect.map(
    unless(
      ["NotFound", "NotADirectory", "PermissionDenied", "ReadOnly", "Busy"],
      Effect.as(driver.access(path, access), true),
    ),
    (permitted) => permitted === true,
  )

export const fileSize = (driver: Driver, path: string): Effect.Effect<number, FileError> =>
  Effect.flatMap(driver.stat(path), ({ size, type }) =>
    type === "Directory"
      ? refuse(
          { operation: "measure", path },
          "IsADirectory",
          "it is a directory; Files.totalSize adds up what it holds",
        )
      : Effect.succeed(size),
  )

export const truncate = (driver: Driver, path: string, size: number): Effect.Effect<void, FileError> =>
  withAnyOpened(driver, path, { write: true }, (handle) => driver.truncate(handle, size))

export const setTimes = (
  driver: Driver,
  path: string,
  { atime, followLinks, mtime }: TimesOptions,
): Effect.Effect<void, FileError> =>
  atime && mtime
    ? driver.utimes(path, { atime, mtime }, { followLinks })
    : Effect.flatMap(followLinks === false ? driver.lstat(path) : driver.stat(path), (old) =>
        driver.utimes(path, { atime: atime ?? old.atime, mtime: mtime ?? old.mtime }, { followLinks }),
      )

export const totalSize = (driver: Driver, root: string): Effect.Effect<number, FileError> =>
  Effect.gen(function* () {
    const top = yield* driver.stat(root)
    const shared = new Set<string>()
    let total = 0
    const add = (stat: Stat | undefined): void => {
      if (stat?.type !== "File" || shared.has(stat.identity)) return
      if (stat.nlink > 1 && identityOf(stat) !== undefined) shared.add(stat.identity)
      total += stat.size
    }
    if (extension(driver, "statMany") ?? (yield* extensionAt(driver, "listTree", root))) {
      yield* scan<never, never, StatEntry>(driver, root, { stat: true }, ({ stat }) => add(stat))
      return total
    }
    // With nothing to batch, these are the calls that recordings hold.
    yield* traverse([root], (path) =>
      Effect.gen(function* () {
        const stat = path === root ? top : yield* ifPresent(driver.lstat(path))
        if (stat?.type !== "Directory") return add(stat)
        const children = (yield* ifPresent(driver.list(path))) ?? []
        return { children: children.map(({ name }) => childOf(path, name)) }
      }),
    )
    return total
  })
