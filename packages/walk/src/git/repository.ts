/** Where a repository keeps its own files, and how a file of rules or settings is read. */
import { readWhole } from "@pathkit/driver/contents/read"
import type { Driver } from "@pathkit/driver/Driver"
import { ifPresent, recover } from "@pathkit/driver/errors/recover"
import { FileError } from "@pathkit/driver/FileError"
import { childOf, rootOf } from "@pathkit/driver/paths/locate"
import { decodeBytes } from "@pathkit/path/path/bytes"
import * as Effect from "effect/Effect"

/** Rules take from 30 to 200 times the memory of their text, so git's own limit of 100 MiB would exhaust the heap. */
const largestFile = 8 * 1024 * 1024

export type Text = Effect.Effect<string | undefined, FileError>

export const readText = (driver: Driver, path: string): Text =>
  ifPresent(
    recover(Effect.map(readWhole(driver, path, largestFile), decodeBytes), ["TooLarge"], () => {
      const detail = "an ignore file may hold at most 8 MiB; shorten it, or go on without it with onError"
      return Effect.fail(new FileError({ reason: "TooLarge", operation: "read", path, detail }))
    }),
  )

/** Follows links, but opens only a regular file: a FIFO would never answer. */
export const readIfRegular = (driver: Driver, path: string): Text =>
  Effect.flatMap(ifPresent(driver.stat(path)), (stat) =>
    stat?.type === "File" ? readText(driver, path) : Effect.succeed(undefined),
  )

/** Where a path that one of git's files holds leads from `directory`. */
export const pathFrom = (directory: string, path: string): string =>
  rootOf(path) === "" ? childOf(directory, path) : path

const firstLine = (text: string): string => text.replace(/\r?\n[^]*/, "")

export interface Repository {
  /** What `.git` stands for. */
  readonly own: string
  /** The same, but for a worktree, which shares most files with another. */
  readonly common: string
}

/** A submodule's `.git` is a file that names its repository, and a worktree's repository names the one it shares. */
export const findRepository = (driver: Driver, top: string): Effect.Effect<Repository | undefined, FileError> =>
  Effect.gen(function* () {
    const pointer = yield* readIfRegular(driver, `${top}.git`)
    if (pointer === undefined) return { own: `${top}.git`, common: `${top}.git` }
    if (!pointer.startsWith("gitdir: ") || pointer.includes("\0")) return undefined
    const own = pathFrom(top, firstLine(pointer.slice("gitdir: ".length)))
    const shared = yield* readIfRegular(driver, childOf(own, "commondir"))
    return { own, common: shared === undefined ? own : pathFrom(own, firstLine(shared)) }
  })
