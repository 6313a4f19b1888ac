/** Removing files and trees. No link is ever followed. */
import { type Branch, traverse } from "@pathkit/driver/concurrency/pool"
import type { Driver, FileType } from "@pathkit/driver/Driver"
import { ifPresent, recover, unless } from "@pathkit/driver/errors/recover"
import { refuse, restate } from "@pathkit/driver/errors/refusal"
import type { FileError } from "@pathkit/driver/FileError"
import { childOf, settle } from "@pathkit/driver/paths/locate"
import { makeDirectories } from "@pathkit/driver/paths/makeDirectories"
import * as Effect from "effect/Effect"
import { guardRemoval } from "./guards.js"

/** How `remove` treats a directory's contents, and a path with nothing there. */
export interface RemoveOptions {
  /** Remove what a directory holds, too. Default: `false`, and a directory must be empty. */
  readonly recursive?: boolean | undefined
  /** Succeed if nothing is there. Default: `false`. No other failure is hidden. */
  readonly force?: boolean | undefined
}

type Visit = Effect.Effect<Branch<Doomed, FileError, never> | void, FileError>

/** Removing opens nothing, so more can run at once than in a copy, and the threads that do it stay awake. */
const width = 64

interface Doomed {
  readonly path: string
  /** What a listing said, which may be old by now. */
  readonly type?: FileType | undefined
}

const childrenOf = (driver: Driver, path: string): Effect.Effect<ReadonlyArray<Doomed>, FileError> =>
  Effect.map(driver.list(path), (children) => children.map(({ name, type }) => ({ path: childOf(path, name), type })))

/**
 * What another process removes meanwhile is no error. With `unlock`, a directory is first made writable. The paths must
 * be settled: a `..` after a directory that goes would lead nowhere.
 */
const removeAll = (driver: Driver, doomed: ReadonlyArray<Doomed>, unlock = false): Effect.Effect<void, FileError> => {
  const enter = (path: string): Visit =>
    Effect.gen(function* () {
      if (unlock) yield* Effect.ignore(driver.chmod(path, 0o700))
      const leave = unless(["NotFound"], driver.removeDirectory(path))
      // A directory that cannot be read can still be removed, if it is empty.
      return yield* recover(
        Effect.map(childrenOf(driver, path), (children) => ({ children, leave })),
        ["PermissionDenied"],
        (error) => Effect.mapError(Effect.asVoid(leave), () => error),
      )
    })
  const unlink = (path: string): Visit => recover(driver.unlink(path), ["IsADirectory"], () => enter(path))
  // The listing is not trusted to tell a directory from a link to one. It only says which question is the cheaper.
  const visit = ({ path, type }: Doomed): Visit =>
    type === "Directory"
      ? Effect.flatMap(driver.lstat(path), (now) => (now.type === "Directory" ? enter(path) : unlink(path)))
      : unlink(path)
  return traverse(doomed, (one) => unless(["NotFound"], visit(one)), width)
}

/** Removes a tree that this library made, read-only directories and all. */
export const discard = (driver: Driver, path: string): Effect.Effect<void, FileError> =>
  removeAll(driver, [{ path }], true)

/** `written` is the path as the caller gave it. */
export const remove = (
  driver: Driver,
  path: string,
  options?: RemoveOptions,
  written: string = path,
): Effect.Effect<void, FileError> => {
  const removeDirectory = (): Effect.Effect<void, FileError> =>
    options?.recursive
      ? Effect.flatMap(settle(driver, path), (settled) => removeAll(driver, [{ path: settled }]))
      : recover(driver.removeDirectory(path), ["NotEmpty"], (error) =>
          Effect.fail(
            restate(
              error,
              { operation: "remove", path },
              "the directory is not empty; set recursive to remove what it holds",
            ),
          ),
        )
  const removal = recover(driver.unlink(path), ["IsADirectory"], removeDirectory)
  return Effect.flatMap(guardRemoval(driver, "remove", path, written), () =>
    options?.force ? Effect.asVoid(ifPresent(removal)) : removal,
  )
}

export const emptyDirectory = (driver: Driver, path: string, written: string): Effect.Effect<void, FileError> =>
  Effect.gen(function* () {
    yield* guardRemoval(driver, "empty", path, written)
    const stat = yield* ifPresent(driver.lstat(path))
    if (stat === undefined) return yield* makeDirectories(driver, path)
    if (stat.type === "SymbolicLink") {
      const detail = "it is a symbolic link; to empty what it points to, pass the result of Files.realPath"
      return yield* refuse({ operation: "empty", path }, "NotADirectory", detail)
    }
    yield* removeAll(driver, yield* childrenOf(driver, yield* settle(driver, path)))
  })
