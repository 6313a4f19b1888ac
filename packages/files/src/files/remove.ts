/** Removing files and trees. No link is ever followed. */
import { type Branch, pooled, traverse } from "@pathkit/driver/concurrency/pool"
import type { Driver, FileType } from "@pathkit/driver/Driver"
import { ifPresent, recover, unless } from "@pathkit/driver/errors/recover"
import { refuse, restate } from "@pathkit/driver/errors/refusal"
import { FileError } from "@pathkit/driver/FileError"
import { childOf, settle } from "@pathkit/driver/paths/locate"
import { makeDirectories } from "@pathkit/driver/paths/makeDirectories"
import { extensionAt } from "@pathkit/driver/port/abilities"
import * as Effect from "effect/Effect"
import { endsInSeparator, guardRemoval, passesAsDirectory } from "./guards.js"
import { ifAnswered } from "./unchanged.js"

/** How `remove` treats a directory's contents, and a path with nothing there. */
export interface RemoveOptions {
  /** Remove what a directory holds, too. Default: `false`, and a directory must be empty. */
  readonly recursive?: boolean | undefined
  /** Succeed if nothing is there. Default: `false`. No other failure is hidden. */
  readonly force?: boolean | undefined
  /** What it must be: the other is `IsADirectory` or `NotADirectory`. A link counts as a file too. Default: either. */
  readonly type?: "File" | "Directory" | undefined
}

type Visit = Effect.Effect<Branch<Doomed, FileError, never> | void, FileError>

/** Removing opens nothing, so more can run at once than in a copy, and the threads that do it stay awake. */
const width = 64

interface Doomed {
  readonly path: string
  /** What a listing said, which may be old by now. */
  readonly type?: FileType | undefined
  /** Whether it has only just been found to be a directory. */
  readonly isDirectory?: boolean | undefined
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
  const visit = ({ isDirectory, path, type }: Doomed): Visit => {
    if (type !== "Directory") return isDirectory ? enter(path) : unlink(path)
    return Effect.flatMap(driver.lstat(path), (now) => (now.type === "Directory" ? enter(path) : unlink(path)))
  }
  return traverse(doomed, (one) => unless(["NotFound"], visit(one)), width)
}

/** Removes a tree that this library made, read-only directories and all. */
export const discard = (driver: Driver, path: string): Effect.Effect<void, FileError> =>
  removeAll(driver, [{ path }], true)

/** Unlinks what a listing has shown under `directory`, in batches where the back end has them. */
export const unlinkAll = (
  driver: Driver,
  directory: string,
  relatives: ReadonlyArray<string>,
): Effect.Effect<void, FileError> =>
  Effect.gen(function* () {
    const paths = relatives.map((relative) => childOf(directory, relative))
    const unlinkMany = paths.length > 0 && (yield* extensionAt(driver, "unlinkMany", directory))
    if (!unlinkMany) return void (yield* pooled(paths, (path) => ifPresent(driver.unlink(path)), width))
    const failure = (yield* unlinkMany(paths)).find(
      (result) => result instanceof FileError && result.reason !== "NotFound",
    )
    if (failure) yield* Effect.fail(failure)
  })

/** Empties a directory of a store, a page of its flat listing at a time, and says whether it is one. */
const emptyByPages = (driver: Driver, path: string): Effect.Effect<boolean, FileError> =>
  Effect.gen(function* () {
    const listTree = yield* extensionAt(driver, "listTree", path)
    if (!listTree || !(yield* extensionAt(driver, "unlinkMany", path))) return false
    const directories = new Set<string>()
    let token: string | undefined
    do {
      const { entries, next } = yield* listTree(path, { token })
      for (const { relative } of entries) if (relative.endsWith("/")) directories.add(relative)
      yield* unlinkAll(
        driver,
        path,
        entries.map(({ relative }) => relative).filter((relative) => !relative.endsWith("/")),
      )
      token = next
    } while (token !== undefined)
    yield* unlinkAll(driver, path, [...directories].sort().reverse())
    return true
  })

/** `written` is the path as the caller gave it. */
export const remove = (
  driver: Driver,
  path: string,
  { force, recursive, type }: RemoveOptions,
  written: string = path,
): Effect.Effect<void, FileError> =>
  Effect.gen(function* () {
    const subject = { operation: "remove", path }
    yield* guardRemoval(driver, "remove", path, written)
    const mustBeDirectory = type === "Directory" || endsInSeparator(driver, written)
    const stat = mustBeDirectory ? yield* ifAnswered(ifPresent(driver.lstat(path))) : undefined
    if (stat && !(yield* passesAsDirectory(driver, path, stat))) {
      const why = type === "Directory" ? 'type is "Directory"' : 'its path ends in "/"'
      yield* Effect.fail(FileError.fromCode("ENOTDIR", { ...subject, detail: `it is no directory, though ${why}` }))
    }

    const removeDirectory = Effect.gen(function* () {
      if (type === "File") {
        yield* Effect.fail(
          FileError.fromCode("EISDIR", { ...subject, detail: 'it is a directory, though type is "File"' }),
        )
      } else if (recursive) {
        const settled = yield* settle(driver, path)
        if (yield* emptyByPages(driver, settled)) yield* unless(["NotFound"], driver.removeDirectory(settled))
        else yield* removeAll(driver, [{ path: settled, isDirectory: stat?.type === "Directory" }])
      } else {
        yield* recover(driver.removeDirectory(path), ["NotEmpty"], (error) =>
          Effect.fail(restate(error, subject, "the directory is not empty; set recursive to remove what it holds")),
        )
      }
    })
    const removal =
      stat?.type === "Directory"
        ? removeDirectory
        : recover(driver.unlink(path), ["IsADirectory"], () => removeDirectory)
    yield* force ? ifPresent(removal) : removal
  })

export const emptyDirectory = (driver: Driver, path: string, written: string): Effect.Effect<void, FileError> =>
  Effect.gen(function* () {
    yield* guardRemoval(driver, "empty", path, written)
    const stat = yield* ifPresent(driver.lstat(path))
    if (stat === undefined) return yield* makeDirectories(driver, path)
    if (stat.type === "SymbolicLink") {
      const detail = "it is a symbolic link; to empty what it points to, pass the result of Files.realPath"
      return yield* refuse({ operation: "empty", path }, "NotADirectory", detail)
    }
    const settled = yield* settle(driver, path)
    if (stat.type === "Directory") yield* emptyByPages(driver, settled)
    yield* removeAll(driver, yield* childrenOf(driver, settled))
  })
